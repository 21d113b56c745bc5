// What the browser keeps between visits: the draft, the dictionary and the rules that are off.

const PREFIX = "gecnn.";

/** A browser may forbid storage or run out of it, and the page must work without. */
function attempt(work) {
  try {
    return work();
  } catch {
    return undefined;
  }
}

const read = (store, key) => attempt(() => JSON.parse(window[store].getItem(PREFIX + key)));

function write(store, key, value) {
  return attempt(() => {
    window[store].removeItem(PREFIX + key); // If the new value does not fit, no stale one stays.
    if (value !== null) window[store].setItem(PREFIX + key, JSON.stringify(value));
    return true;
  });
}

/** {text, lang, off}. A tab's own comes first, so that two tabs do not swap texts on a reload. */
export function readDraft() {
  const draft = read("sessionStorage", "draft") ?? read("localStorage", "draft");
  return typeof draft?.text === "string" && Array.isArray(draft.off) ? draft : null;
}

/** False if the browser did not take it. */
export function keepDraft(draft) {
  write("localStorage", "draft", draft.text ? draft : null);
  return write("sessionStorage", "draft", draft) ?? false;
}

/** A set of strings that all tabs share. */
export class KeptSet {
  #key;
  #unkept = null;

  constructor(key) {
    this.#key = key;
  }

  get values() {
    const kept = this.#unkept ?? read("localStorage", this.#key);
    return Array.isArray(kept) ? kept.filter((value) => typeof value === "string") : [];
  }

  add(value) {
    this.#keep([...new Set([...this.values, value])].sort());
  }

  delete(value) {
    this.#keep(this.values.filter((other) => other !== value));
  }

  #keep(values) {
    this.#unkept = write("localStorage", this.#key, values.length ? values : null) ? null : values;
  }
}
