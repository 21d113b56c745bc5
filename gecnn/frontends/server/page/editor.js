// The text and its underlines. The textarea is left to the browser, so input methods just work.

import { byId, element, ofCheck } from "./elements.js";

export const area = byId("text");
const underlines = byId("underlines");
const JAPANESE = /[ぁ-ヿ]/;
let marks = new Map();

/** Draw spans ({start, end, check}, in order). An empty one marks the character beside it. */
export function underline(spans, open) {
  const text = area.value;
  const parts = document.createDocumentFragment();
  let done = 0;
  marks = new Map();
  for (const span of spans) {
    let { start, end } = span;
    const mark = ofCheck(span.check, element("mark", { className: span === open ? "open" : "" }));
    if (start === end) {
      const before = text.slice(Math.max(done, start - 8), start).match(/\P{M}\p{M}*$/u)?.[0];
      if (before?.trim()) start -= before.length;
      else end += text.slice(end, end + 8).match(/^.\p{M}*/u)?.[0].length ?? 0;
      mark.classList.add(start < span.start ? "gap-after" : "gap-before");
    }
    start = Math.max(start, done);
    mark.textContent = text.slice(start, end);
    parts.append(text.slice(done, start), mark);
    marks.set(span, mark);
    done = Math.max(done, end);
  }
  // A final line break takes no room unless something follows it.
  parts.append(`${text.slice(done)}\u200b`);
  underlines.replaceChildren(parts);
  byId("editor").lang = JAPANESE.test(text) ? "ja" : "en";
  area.scrollTop = 0;
}

export const markOf = (span) => marks.get(span);

export function spanAtPoint(x, y) {
  const holds = (box) => x >= box.left && x <= box.right + 3 && y >= box.top && y <= box.bottom + 6;
  return [...marks].find(([, mark]) => [...mark.getClientRects()].some(holds))?.[0];
}

/** The selection within its line, or else the word at the cursor. */
export function chosenWord() {
  const { value, selectionStart: start, selectionEnd: end } = area;
  const selected = value.slice(start, end).match(/\S(?:.*\S)?/);
  if (selected) {
    return { start: start + selected.index, end: start + selected.index + selected[0].length };
  }
  const words = new Intl.Segmenter("en", { granularity: "word" }).segment(value);
  const word = [start, start - 1].map((at) => words.containing(at)).find((w) => w?.isWordLike);
  return word && { start: word.index, end: word.index + word.segment.length };
}

export function replace(start, end, text) {
  area.focus({ preventScroll: true });
  area.setSelectionRange(start, end);
  // Deprecated, but the only edit that the browser's own undo can take back.
  if (!document.execCommand(text ? "insertText" : "delete", false, text)) {
    area.setRangeText(text, start, end, "end");
    area.dispatchEvent(new Event("input"));
  }
}

/** The part of `before` that was replaced to give `after`, and the change in length. */
export function difference(before, after) {
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  let tail = 0;
  while (head < shorter && before[head] === after[head]) head++;
  while (tail < shorter - head && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return { start: head, end: before.length - tail, growth: after.length - before.length };
}
