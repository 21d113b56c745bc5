// What the user has chosen: the language, the checks, their own words and the rules that are off.

import { byId, element, ofCheck } from "./elements.js";
import { KeptSet } from "./storage.js";

const WORD = /^[\p{L}\p{M}\p{N}_]+(?:['’-][\p{L}\p{M}\p{N}_]+)*$/u;
const KATAKANA = /[ァ-ヺーｦ-ﾟ]/;
const LONGEST_WORD = 100;

export const words = new KeptSet("words");
export const rulesOff = new KeptSet("rules-off");
let served = null; // The server's rules. One that was kept from another server would be refused.

const boxes = () => [...byId("checks").querySelectorAll("input")];
export const checksOff = () => boxes().filter((box) => !box.checked).map((box) => box.value);

/** Fill the controls from the server's health, and from the draft if there is one. */
export function offer({ lang, checks, rules }, draft) {
  served = rules;
  byId("lang").value = draft?.lang;
  byId("lang").value ||= lang;
  for (const value of checks) {
    const box = element("input", { type: "checkbox", checked: !draft?.off.includes(value), value });
    byId("checks").append(ofCheck(value, element("label", {}, box, value)));
  }
}

/** The options of a request. */
export function options() {
  return {
    lang: byId("lang").value,
    checks: served && boxes().filter((box) => box.checked).map((box) => box.value),
    ignore: rulesOff.values.filter((rule) => served?.includes(rule)),
    words: words.values,
  };
}

/** The word to offer for the dictionary, as the language server chooses it. */
export function unknownWord({ check, rule, start, end }, text) {
  if (check === "mistype") {
    if ([...text.slice(start, end)].every((letter) => KATAKANA.test(letter))) {
      while (KATAKANA.test(text.charAt(start - 1))) start--;
      while (KATAKANA.test(text.charAt(end))) end++;
    }
    if (/^(?:.?|[ぁ-ゖ]{2})$/u.test(text.slice(start, end))) return null;
  } else if (check !== "spelling" || ["real-word", "derivation"].includes(rule)) return null;
  const word = text.slice(start, end);
  return word.length <= LONGEST_WORD && WORD.test(word) ? word : null;
}

/** List the words and the rules, each as a button that takes it back and then calls `changed`. */
export function drawKept(changed) {
  for (const [id, set, label] of [
    ["words", words, (word) => `Remove “${word}” from the dictionary`],
    ["rules-off", rulesOff, (rule) => `Switch ${rule} on`],
  ]) {
    const buttons = set.values.map((value) => {
      const onclick = () => {
        set.delete(value);
        changed();
      };
      return element("button", { ariaLabel: label(value), title: label(value), onclick }, value);
    });
    byId(id).hidden = !buttons.length;
    byId(id).querySelector("div").replaceChildren(...buttons);
  }
}
