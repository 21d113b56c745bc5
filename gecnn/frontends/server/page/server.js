// Requests to gecnn. The server counts code points, and the page UTF-16 units.

const REQUEST_UNITS = 10000;
const PARAGRAPH = /\S[^\n]*(?:\n[^\S\n]*\S[^\n]*)*/g;

async function ask(route, body, signal) {
  const post = { method: "POST", headers: { "Content-Type": "application/json" }, signal };
  const response = await fetch(route, body && { ...post, body: JSON.stringify(body) }).catch(() => {
    throw new Error("Cannot reach gecnn. Is “gecnn serve” running?");
  });
  const answer = await response.json().catch(() => ({}));
  if (!response.ok) throw new Error(answer.error ?? `The server answered ${response.status}.`);
  return answer;
}

export const health = () => ask("health");

export async function suggest(text, start, end) {
  const paragraph = paragraphs(text).findLast(({ at }) => at <= start);
  const points = (offset) => [...text.slice(paragraph.at, offset)].length;
  const body = { text: paragraph.text, start: points(start), end: points(end), top: 8 };
  return (await ask("api/suggest", body)).suggestions;
}

let known = new Map();
let knownFor = "";

/** Yields the findings so far, and the offset that they reach. Only new paragraphs are sent. */
export async function* check(text, options, signal) {
  const all = paragraphs(text);
  const kept = knownFor === JSON.stringify(options) ? known : new Map();
  known = new Map(all.filter((p) => kept.has(p.text)).map((p) => [p.text, kept.get(p.text)]));
  knownFor = JSON.stringify(options);
  for (;;) {
    const missing = all.filter((p) => !known.has(p.text));
    const reach = missing[0]?.at ?? Infinity;
    const ready = all.filter((p) => p.at < reach);
    yield [ready.flatMap((p) => known.get(p.text).map((f) => moved(f, p.at))), reach];
    if (!missing.length) return;

    let size = 0;
    const batch = missing.filter((p, i) => (size += p.text.length) <= REQUEST_UNITS || i === 0);
    const joined = batch.map((p) => p.text).join("\n\n");
    const { findings } = await ask("api/check", { text: joined, ...options }, signal);
    signal.throwIfAborted();
    const units = [0];
    for (const character of joined) units.push(units.at(-1) + character.length);
    const found = findings.map((f) => ({ ...f, start: units[f.start], end: units[f.end] }));
    for (const p of paragraphs(joined)) {
      const own = found.filter((f) => f.start >= p.at && f.end <= p.at + p.text.length);
      known.set(p.text, own.map((f) => moved(f, -p.at)));
    }
  }
}

export const moved = (span, by) => ({ ...span, start: span.start + by, end: span.end + by });

function paragraphs(text) {
  return Array.from(text.matchAll(PARAGRAPH), (found) => ({ text: found[0], at: found.index }));
}
