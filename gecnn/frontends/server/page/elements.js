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

// As on the command line, nothing is shown as certain.
export const percent = (p) => (p < 0.005 ? "<1%" : `${Math.round(Math.min(p, 0.99) * 100)}%`);
