// Figures about a text: its findings by rule, its length, and what was not checked.

import { element, ofCheck, update } from "./elements.js";

const MOST_EXAMPLES = 3;
const JAPANESE = /[々ぁ-ゖァ-ヺー㐀-鿿ｦ-ﾟ\u{20000}-\u{3ffff}]/gu;

export const counted = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;

/** Japanese has no spaces, and is measured in characters. */
export function lengthOf(text) {
  const chunks = text.replace(JAPANESE, " ").split(/[\s—]+/);
  const n = chunks.filter((chunk) => /[\p{L}\p{N}]/u.test(chunk)).length;
  if (!text.match(JAPANESE)) return counted(n, "word");
  const characters = counted([...text.replace(/\s/g, "")].length, "character");
  return n ? `${counted(n, "word")}, ${characters}` : characters;
}

/** `languages` has the name of its language for each sentence that was not checked. */
export function uncheckedNote(languages) {
  const names = [...new Set(languages)].join(", ");
  return names && `${counted(languages.length, "sentence")} in ${names} not checked`;
}

/** A finding as the count of its rule, in the form that the server gives for a file. */
export function asCount({ check, rule, text, suggestions }) {
  const sides = [text, ...suggestions.slice(0, 1).map((best) => best.text)];
  const example = sides.map((side) => side.trim() || "∅").join(" → ");
  return { rule: `${check}/${rule}`, count: 1, examples: [example] };
}

/** Add up counts ({rule, count, examples}), and list them in `section`, the commonest first. */
export function drawCounts(section, counts) {
  const sums = new Map();
  for (const { rule, count, examples } of counts) {
    const sum = sums.get(rule) ?? { rule, count: 0, examples: [] };
    sum.count += count;
    sum.examples = [...new Set([...sum.examples, ...examples])].slice(0, MOST_EXAMPLES);
    sums.set(rule, sum);
  }
  const rows = [...sums.values()].sort((a, b) => b.count - a.count || a.rule.localeCompare(b.rule));
  section.hidden = !rows.length;
  update(section.querySelector("ol"), rows, row);
}

function row({ rule, count, examples }) {
  const cells = [
    element("b", {}, String(count)),
    element("span", {}, rule),
    element("small", {}, examples.join(", ")),
  ];
  return ofCheck(rule.split("/")[0], element("li", {}, ...cells));
}
