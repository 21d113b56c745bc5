// The page's state, and what each key and button does to it.

import { focusCard, hideCard, placeCard, showCard } from "./card.js";
import { area, chosenWord, markOf, replace, spanAtPoint, underline } from "./editor.js";
import { byId, difference, element, ofCheck, percent, update } from "./elements.js";
import * as server from "./server.js";

const PAUSE_MS = 300;
const MOST_LISTED = 200;
const EXAMPLE = [
  "毎朝、コーヒーが飲みながら新聞を読みます。毎日がとても楽しいでです。",
  "Last spring I moved to a small town near the mountains. At the begining I didnt know " +
    "anybody, and their was only one shop. My neighbour teached me how to grow tomatoes. " +
    "There was a strong rain in May, and I did many mistakes in the garden.",
].join("\n\n");

let text = "";
let findings = [];
let open = null; // The finding or word whose card shows.
let undoable = []; // Fixes as {start, end, was}, and ignored findings as {key}.
let applying = null;
let composing = false;
let timer = 0;
let request = new AbortController();
const ignored = new Set();

const before = ({ start }) => text.slice(Math.max(start - 8, 0), start).match(/.{0,4}$/u)[0];
const after = ({ end }) => text.slice(end, end + 8).match(/^.{0,4}/u)[0];
// An ignored spelling is ignored everywhere, and any other finding only among the same neighbours.
const keyOf = (f) => (f.rule === "typo" ? f.text : [f.rule, before(f), f.text, after(f)].join("|"));
const shown = () => findings.filter((finding) => !ignored.has(keyOf(finding)));

function say(message, failed = false) {
  byId("status").textContent = message;
  byId("status").classList.toggle("failed", failed);
}

function draw() {
  const visible = shown();
  const word = open && !visible.includes(open) ? [open] : [];
  const clear = visible.filter((f) => !word.some((w) => f.start <= w.end && w.start <= f.end));
  underline([...clear, ...word].sort((a, b) => a.start - b.start), open);

  update(byId("findings"), visible.slice(0, MOST_LISTED).map(summary), row);
  const unlisted = visible.length - MOST_LISTED;
  byId("more").textContent =
    unlisted > 0 ? `and ${unlisted} more` : text.trim() ? "" : "They appear here as you write.";
  byId("undo").disabled = !undoable.length;
  byId("example").hidden = text !== "";
}

function summary(finding) {
  const { check, text: typed, message, confidence } = finding;
  // A particle alone does not tell which one is meant.
  const around = /[a-z]/i.test(typed) ? ["", ""] : [`${before(finding)} `, ` ${after(finding)}`];
  const best = finding.suggestions[0]?.text;
  return { check, typed, message, confidence, around, best, isOpen: finding === open };
}

function row({ check, typed, message, confidence, around, best, isOpen }) {
  const change = [element(best === undefined ? "span" : "del", {}, typed)];
  if (best) change.push(typed && " → ", element("ins", {}, best));
  const button = element(
    "button",
    { className: isOpen ? "open" : "", ariaLabel: `${typed} (${check}): ${message}` },
    element("span", {}, around[0], ...change, around[1]),
    element("span", { className: "percent" }, percent(confidence)),
  );
  const item = element("li", {}, ofCheck(check, button));
  button.onclick = () => explain(shown()[[...item.parentNode.children].indexOf(item)], true);
  return item;
}

function count() {
  const n = shown().length;
  say(!text.trim() ? "" : n ? `${n} finding${n > 1 ? "s" : ""}` : "Nothing found");
}

function stopChecking() {
  clearTimeout(timer);
  request.abort();
}

async function check() {
  stopChecking();
  const { signal } = (request = new AbortController());
  const boxes = [...byId("checks").querySelectorAll("input")];
  const checks = boxes.length ? boxes.filter((b) => b.checked).map((b) => b.value) : null;
  const slow = setTimeout(() => say("Checking…"), PAUSE_MS);
  const options = { lang: byId("lang").value, checks };
  try {
    for await (const [found, reach] of server.check(text, options, signal)) {
      const same = (f) => open?.rule && f.start === open.start && keyOf(f) === keyOf(open);
      const later = findings.filter((finding) => finding.start >= reach);
      findings = [...found.map((f) => (same(f) ? open : f)), ...later];
      draw();
    }
    count();
  } catch (error) {
    if (!signal.aborted) say(error.message, true);
  } finally {
    clearTimeout(slow);
  }
}

function edited() {
  const edit = applying ?? difference(text, area.value);
  // What the edit touches is stale. The rest moves with its text until the next answer.
  const follow = (span) =>
    span.key || span.end < edit.start
      ? [span]
      : span.start > edit.end
        ? [server.moved(span, edit.growth)]
        : [];
  if (area.value !== text) {
    findings = findings.flatMap(follow);
    undoable = undoable.flatMap(follow);
    text = area.value;
  }
  close();
  stopChecking();
  if (!composing) timer = setTimeout(check, PAUSE_MS);
}

function put({ start, end }, replacement) {
  applying = { start, end, growth: replacement.length - (end - start) };
  replace(start, end, replacement);
  applying = null;
}

function apply(span, replacement) {
  const was = text.slice(span.start, span.end);
  put(span, replacement);
  undoable.push({ start: span.start, end: span.start + replacement.length, was });
  draw();
}

function ignore(finding) {
  ignored.add(keyOf(finding));
  undoable.push({ key: keyOf(finding) });
  backToText();
  count();
}

function undo() {
  const last = undoable.pop();
  if (last.key) ignored.delete(last.key);
  else put(last, last.was);
  backToText();
  count();
}

function close() {
  open = null;
  hideCard();
  draw();
}

function backToText() {
  close();
  area.focus({ preventScroll: true });
}

function openAt(span, content, focus) {
  open = span;
  draw();
  showCard({ ...content, actions: { ...content.actions, Close: backToText } });
  placeCard(markOf(span));
  if (focus) focusCard();
}

function choices(span, suggestions) {
  return suggestions.map((s) => ({
    label: s.text || `Remove “${text.slice(span.start, span.end)}”`,
    score: s.score,
    run: () => apply(span, s.text),
  }));
}

function explain(finding, focus) {
  if (focus) area.setSelectionRange(finding.end, finding.end);
  const actions = { Ignore: () => ignore(finding) };
  if (/[a-z]/i.test(finding.text)) actions.Alternatives = () => alternatives(finding);
  const content = {
    check: finding.check,
    kind: `${finding.check} · ${finding.rule}`,
    note: `${percent(finding.confidence)} sure`,
    message: finding.message,
    choices: choices(finding, finding.suggestions.filter((s, i) => i < 3 || s.score >= 0.01)),
    actions,
  };
  openAt(finding, content, focus);
}

async function alternatives(place) {
  if (!place) {
    say("Put the cursor in a word first.");
    return backToText();
  }
  const word = { start: place.start, end: place.end, check: "" };
  const written = text.slice(word.start, word.end);
  const show = (message, found = []) =>
    openAt(word, { check: "", kind: "alternatives", message, choices: choices(word, found) }, true);
  show("Looking…");
  try {
    const found = await server.suggest(text, word.start, word.end);
    if (open === word) show(`${found.length ? "In place of" : "None for"} “${written}”`, found);
  } catch (error) {
    if (open === word) show(error.message);
  }
}

function step(backwards) {
  const all = shown();
  const at = area.selectionEnd;
  const others = all.filter((finding) => finding !== open);
  const next = backwards
    ? (others.findLast((finding) => finding.start < at) ?? all.at(-1))
    : (others.find((finding) => finding.end >= at) ?? all[0]);
  if (next) explain(next, true);
}

function atCursor() {
  const { selectionStart: start, selectionEnd: end } = area;
  const finding = shown().find((f) => f.start <= start && end <= f.end);
  if (finding) explain(finding, true);
  else alternatives(chosenWord());
}

area.addEventListener("input", edited);
area.addEventListener("compositionstart", () => {
  composing = true;
  stopChecking();
});
area.addEventListener("compositionend", () => {
  composing = false;
  edited();
});
area.addEventListener("click", (event) => {
  const finding = spanAtPoint(event.clientX, event.clientY);
  const selecting = area.selectionStart !== area.selectionEnd;
  if (finding?.rule && !selecting && !composing) explain(finding, false);
});
document.addEventListener("mousedown", (event) => {
  if (open && !event.target.closest("#card, #findings")) close();
});
document.addEventListener("keydown", (event) => {
  // An input method has its own use for these keys. Safari marks its last one only with 229.
  if (event.isComposing || event.keyCode === 229) return;
  if (event.key === "Escape") backToText();
  else if (event.key === "F8") step(event.shiftKey);
  else if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) atCursor();
  else return;
  event.preventDefault();
});
addEventListener("resize", () => markOf(open) && placeCard(markOf(open)));
byId("alternatives").onclick = () => alternatives(chosenWord());
byId("undo").onclick = undo;
byId("example").onclick = () => replace(0, 0, EXAMPLE);
byId("lang").onchange = byId("checks").onchange = check;

try {
  const { lang, checks } = await server.health();
  byId("lang").value = lang;
  for (const value of checks) {
    const box = element("input", { type: "checkbox", checked: true, value });
    byId("checks").append(ofCheck(value, element("label", {}, box, value)));
  }
  edited();
} catch (error) {
  say(error.message, true);
}
