// The card that opens at a word, with its suggestions.

import { byId, element, ofCheck, percent } from "./elements.js";

const MARGIN = 8;
const card = byId("card");
card.tabIndex = -1;

/** `choices` are {label, score, run}; `actions` maps a button's label to what it does. */
export function showCard({ check, kind, note = "", message, choices = [], actions }) {
  ofCheck(check, card).hidden = false;
  byId("card-kind").replaceChildren(kind, element("span", { className: "percent" }, note));
  byId("card-message").textContent = message;
  byId("card-choices").replaceChildren(...choices.map(choiceButton));
  byId("card-actions").replaceChildren(
    ...Object.entries(actions).map(([label, onclick]) => element("button", { onclick }, label)),
  );
}

function choiceButton({ label, score, run }) {
  const bar = element("span", { className: "bar" });
  bar.style.setProperty("--score", `${score * 100}%`);
  const figure = element("span", { className: "percent" }, percent(score));
  return element("button", { onclick: run }, element("span", {}, label), bar, figure);
}

export function hideCard() {
  card.hidden = true;
}

export function focusCard() {
  (byId("card-choices").firstChild ?? card).focus({ preventScroll: true });
}

/** Put the card under a mark, and scroll so that both are in sight. */
export function placeCard(mark) {
  const word = mark.getBoundingClientRect();
  const docked = getComputedStyle(card).position === "fixed";
  const right = byId("sheet").getBoundingClientRect().right - card.offsetWidth - MARGIN;
  card.style.left = docked ? "" : `${Math.max(MARGIN, Math.min(word.left - MARGIN, right))}px`;
  card.style.top = docked ? "" : `${word.bottom + scrollY + MARGIN}px`;
  const below = word.bottom + card.offsetHeight + 2 * MARGIN - innerHeight;
  const above = word.top - byId("tools").offsetHeight - MARGIN;
  scrollBy(0, Math.min(Math.max(below, 0), above));
}

card.addEventListener("keydown", (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1, Tab: event.shiftKey ? -1 : 1 }[event.key];
  if (!step) return;
  event.preventDefault();
  const buttons = [...card.querySelectorAll("button")];
  buttons.at((buttons.indexOf(document.activeElement) + step) % buttons.length).focus();
});
