// Strings become text nodes here and nowhere become markup, so a user's text stays text.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function ofCheck(check, node) {
  node.dataset.check = check;
  return node;
}

const drawn = new WeakMap();

/** Give `parent` a child for each item. Those that are as before stay, so typing stays quick. */
export function update(parent, items, make) {
  const keys = items.map((item) => JSON.stringify(item));
  const { start, end, growth } = difference(drawn.get(parent) ?? [], keys);
  drawn.set(parent, keys);
  for (const stale of [...parent.children].slice(start, end)) stale.remove();
  const following = parent.children[start] ?? null;
  for (const item of items.slice(start, end + growth)) parent.insertBefore(make(item), following);
}

/** The part of a string or array that was replaced to give another, and the change in length. */
export function difference(before, after) {
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  let tail = 0;
  while (head < shorter && before[head] === after[head]) head++;
  while (tail < shorter - head && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return { start: head, end: before.length - tail, growth: after.length - before.length };
}

// As on the command line, nothing is shown as certain.
export const percent = (p) => (p < 0.005 ? "<1%" : `${Math.round(Math.min(p, 0.99) * 100)}%`);
