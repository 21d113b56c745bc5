// The text and its underlines. The textarea is left to the browser, so input methods just work.

import { byId, element, ofCheck, update } from "./elements.js";

export const area = byId("text");
const underlines = byId("underlines");
const JAPANESE = /[ぁ-ヿ]/;
const MOST_TYPED_LINES = 100; // Chromium lays the text out again for each line that it inserts.
let marks = new Map();

/** Draw spans ({start, end, check}, in order), none of which crosses a blank line. */
export function underline(spans, open) {
  let at = 0;
  let next = 0;
  const paragraphs = area.value.split(/\n(?=\n)/).map((text) => {
    const own = [];
    for (; spans[next]?.start <= at + text.length; next++) {
      const { start, end, check } = spans[next];
      own.push({ start: start - at, end: end - at, check, isOpen: spans[next] === open });
    }
    at += text.length + 1;
    return { text, own };
  });
  update(underlines, paragraphs, paragraph);
  marks = new Map(Array.from(underlines.querySelectorAll("mark"), (mark, i) => [spans[i], mark]));
  const lang = JAPANESE.test(area.value) ? "ja" : "en";
  if (byId("editor").lang !== lang) byId("editor").lang = lang; // Setting it restyles everything.
  area.scrollTop = 0;
}

function paragraph({ text, own }) {
  const block = element("div");
  let done = 0;
  for (let { start, end, check, isOpen } of own) {
    const mark = ofCheck(check, element("mark", { className: isOpen ? "open" : "" }));
    if (start === end) {
      // An insertion marks the character beside it.
      const before = text.slice(Math.max(done, start - 8), start).match(/\P{M}\p{M}*$/u)?.[0];
      mark.classList.add(before?.trim() ? "gap-after" : "gap-before");
      if (before?.trim()) start -= before.length;
      else end += text.slice(end, end + 8).match(/^.\p{M}*/u)?.[0].length ?? 0;
    }
    start = Math.max(start, done);
    mark.textContent = text.slice(start, end);
    block.append(text.slice(done, start), mark);
    done = Math.max(done, end);
  }
  // A block's last line break takes no room, and an empty block has none without it.
  block.append(`${text.slice(done)}\n`);
  return block;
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
  const isLong = text.split("\n").length > MOST_TYPED_LINES;
  if (isLong || !document.execCommand(text ? "insertText" : "delete", false, text)) {
    area.setRangeText(text, start, end, "end");
    area.dispatchEvent(new Event("input"));
  }
}
