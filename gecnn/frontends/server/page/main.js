// The page's state, and what each key and button does to it.

import { focusCard, hideCard, placeCard, showCard } from "./card.js";
import { area, chosenWord, markOf, replace, spanAtPoint, underline } from "./editor.js";
import { byId, difference, element, ofCheck, percent, update } from "./elements.js";
import "./files.js";
import * as preferences from "./preferences.js";
import * as server from "./server.js";
import { keepDraft, readDraft } from "./storage.js";
import { asCount, counted, drawCounts, lengthOf, uncheckedNote } from "./summary.js";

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
let unchecked = []; // The language of each sentence that is in another.
let undoable = []; // Fixes as {start, end, text, step}, and other steps as {revert}.
let applying = null;
let unsaved = false;
let notKept = false;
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
  drawCounts(byId("rules"), visible.map(asCount));
  byId("fix-all").disabled = !visible.some((finding) => finding.safe);
  byId("copy").disabled = byId("clear").disabled = text === "";
  byId("undo").disabled = !undoable.length;
  byId("example").hidden = text !== "";
}

/** A particle or a comma alone does not tell which one is meant. English words stay whole. */
function neighbours(finding) {
  const { start, end } = finding;
  const left = text.slice(Math.max(start - 24, 0), start).match(/[a-z'’]+ ?$/i)?.[0];
  const right = text.slice(end, end + 24).match(/^ ?[a-z'’]+/i)?.[0];
  return [`${left ?? before(finding)} `, ` ${right ?? after(finding)}`];
}

function summary(finding) {
  const { check, text: typed, message, confidence } = finding;
  const around = /[a-z]/i.test(typed) ? ["", ""] : neighbours(finding);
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
  const notes = [n ? counted(n, "finding") : "Nothing found", uncheckedNote(unchecked)];
  if (notKept) notes.push("this browser keeps no draft");
  say(text.trim() ? notes.filter(Boolean).join(" · ") : "");
}

/** Only after a change, or an idle tab would replace the draft of one that is in use. */
function save() {
  if (!unsaved) return;
  notKept = !keepDraft({ text, lang: byId("lang").value, off: preferences.checksOff() });
  unsaved = false;
}

function stopChecking() {
  clearTimeout(timer);
  request.abort();
}

async function check() {
  stopChecking();
  const { signal } = (request = new AbortController());
  save();
  byId("length").textContent = lengthOf(text);
  preferences.drawKept(check);
  const slow = setTimeout(() => say("Checking…"), PAUSE_MS);
  const options = preferences.options();
  try {
    for await (const [found, reach, languages] of server.check(text, options, signal)) {
      const same = (f) => open?.rule && f.start === open.start && keyOf(f) === keyOf(open);
      const later = findings.filter((finding) => finding.start >= reach);
      findings = [...found.map((f) => (same(f) ? open : f)), ...later];
      unchecked = languages;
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
  const edits = applying ?? [difference(text, area.value)];
  // What an edit touches is stale. The rest moves with its text until the next answer.
  const follow = (span) => {
    if (span.revert) return [span];
    const passed = edits.filter((edit) => edit.start <= span.end);
    if (passed.some((edit) => edit.end >= span.start)) return [];
    return [server.moved(span, passed.reduce((sum, edit) => sum + edit.growth, 0))];
  };
  if (area.value !== text) {
    findings = findings.flatMap(follow);
    undoable = undoable.flatMap(follow);
    text = area.value;
    unsaved = true;
  }
  close();
  stopChecking();
  if (!composing) timer = setTimeout(check, PAUSE_MS);
}

/** Make changes ({start, end, text}, in order) as one edit. Gives those that take them back. */
function put(changes) {
  let done = changes[0].start;
  let made = "";
  const back = changes.map(({ start, end, text: meant }) => {
    made += text.slice(done, start) + meant;
    done = end;
    const reach = changes[0].start + made.length;
    return { start: reach - meant.length, end: reach, text: text.slice(start, end) };
  });
  applying = changes.map((c) => ({ ...c, growth: c.text.length - (c.end - c.start) }));
  replace(changes[0].start, done, made);
  applying = null;
  return back;
}

function apply(changes) {
  const step = Symbol();
  const back = put(changes); // It replaces `undoable`.
  undoable.push(...back.map((change) => ({ ...change, step })));
  draw();
}

function applySafe() {
  const safe = shown().filter((finding) => finding.safe);
  apply(safe.map(({ start, end, suggestions }) => ({ start, end, text: suggestions[0].text })));
}

/** Put a value into a set that hides findings: the ignored, the dictionary or the rules. */
function silence(set, value) {
  set.add(value);
  undoable.push({ revert: () => set.delete(value) });
  backToText();
  check();
}

function undo() {
  const last = undoable.at(-1);
  const own = last.revert ? [last] : undoable.filter(({ step }) => step === last.step);
  undoable = undoable.slice(0, -own.length);
  if (last.revert) last.revert();
  else put(own);
  backToText();
  check();
}

function clear() {
  apply([{ start: 0, end: text.length, text: "" }]);
  check();
}

async function copy() {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // A page from another machine has no such clipboard without HTTPS.
    area.select();
    if (!document.execCommand("copy")) return say("Press Ctrl+C to copy.");
  }
  say("Copied");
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
    run: () => apply([{ start: span.start, end: span.end, text: s.text }]),
  }));
}

function explain(finding, focus) {
  if (focus) area.setSelectionRange(finding.end, finding.end);
  const actions = { Ignore: () => silence(ignored, keyOf(finding)) };
  const word = preferences.unknownWord(finding, text);
  if (word) actions["Add to dictionary"] = () => silence(preferences.words, word);
  actions["Switch off rule"] = () => silence(preferences.rulesOff, asCount(finding).rule);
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
byId("fix-all").onclick = applySafe;
byId("copy").onclick = copy;
byId("clear").onclick = clear;
byId("lang").onchange = byId("checks").onchange = () => {
  unsaved = true;
  check();
};
addEventListener("pagehide", save);
document.addEventListener("visibilitychange", save); // A phone may end a hidden page unannounced.

const draft = readDraft();
text = area.value ||= draft?.text ?? "";
draw();
try {
  preferences.offer(await server.health(), draft);
  edited();
} catch (error) {
  say(error.message, true);
}
