// Requests to gecnn. The server counts code points, and the page UTF-16 units.

const REQUEST_UNITS = 10000;
const PARAGRAPH = /\S[^\n]*(?:\n[^\S\n]*\S[^\n]*)*/g;
const CODE = /`[^`\n]{1,200}`|(?<![\w/\\@])\w*(?:(?:[/\\@]+|\.)\w+)+|(?<!\w)[^\W_]*_\w*/g;

async function ask(route, body, signal) {
  const post = { method: "POST", headers: { "Content-Type": "application/json" }, signal };
  const response = await fetch(route, body && { ...post, body: JSON.stringify(body) }).catch(() => {
    throw new Error("Cannot reach gecnn. Is “gecnn serve” running?");
  });
  const answer = await response.json().catch(() => ({}));
  if (!response.ok) throw new Error(answer.error ?? `The server answered ${response.status}.`);
  return answer;
}

let mostBytes = Infinity;

export async function health() {
  const answer = await ask("health");
  mostBytes = answer.max_request_bytes;
  return answer;
}

/** What `/api/fix` makes of a file, with its content as `bytes`. */
export async function fix(file, options) {
  // A browser that is refused while it sends may never show the server's reason.
  if ((file.size * 4) / 3 > mostBytes) {
    const most = `${(mostBytes * 3) / 4e6} MB`;
    throw new Error(`The file is over ${most}. Use “gecnn check”, or raise --max-request.`);
  }
  const content = await new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(";base64,")[1] ?? "");
    reader.onerror = () => reject(new Error("It cannot be read. Of a folder, drop the files."));
    reader.readAsDataURL(file);
  });
  const answer = await ask("api/fix", { name: file.name, content, ...options });
  return { ...answer, bytes: Uint8Array.from(atob(answer.content), (byte) => byte.charCodeAt()) };
}

export async function suggest(text, start, end) {
  const paragraph = paragraphs(text).findLast(({ at }) => at <= start);
  const points = (offset) => [...text.slice(paragraph.at, offset)].length;
  const body = { text: paragraph.text, start: points(start), end: points(end), top: 8 };
  return (await ask("api/suggest", body)).suggestions;
}

let known = new Map();
let knownFor = "";

/**
 * Yields the findings so far, the offset that they reach, and the language of each sentence that
 * was not checked. Only new paragraphs are sent.
 */
export async function* check(text, options, signal) {
  const all = paragraphs(text);
  const kept = knownFor === JSON.stringify(options) ? known : new Map();
  // A term is reported at its first use. Where that has gone, its other uses are asked about again.
  const present = new Set(all.map((p) => p.text));
  const lost = [...kept].flatMap(([old, spans]) => (present.has(old) ? [] : spans));
  const terms = lost.filter((span) => span.unknown).map((span) => span.text.toLowerCase());
  const holds = (p) => kept.has(p.text) && !terms.some((term) => p.text.toLowerCase().includes(term));
  known = new Map(all.filter(holds).map((p) => [p.text, kept.get(p.text)]));
  knownFor = JSON.stringify(options);
  for (;;) {
    const missing = all.filter((p) => !known.has(p.text));
    const reach = missing[0]?.at ?? Infinity;
    const ready = all.filter((p) => p.at < reach);
    const spans = ready.flatMap((p) => known.get(p.text).map((span) => moved(span, p.at)));
    const settled = settle(spans.filter((span) => span.rule), text);
    yield [settled, reach, spans.flatMap((span) => span.language ?? [])];
    if (!missing.length) return;

    let size = 0;
    const batch = missing.filter((p, i) => (size += p.text.length) <= REQUEST_UNITS || i === 0);
    const joined = batch.map((p) => p.text).join("\n\n");
    const { findings, unchecked } = await ask("api/check", { text: joined, ...options }, signal);
    signal.throwIfAborted();
    const units = [0];
    for (const character of joined) units.push(units.at(-1) + character.length);
    const inUnits = (span) => ({ ...span, start: units[span.start], end: units[span.end] });
    const found = [...findings, ...unchecked].map(inUnits);
    for (const p of paragraphs(joined)) {
      const own = found.filter((f) => f.start >= p.at && f.end <= p.at + p.text.length);
      known.set(p.text, own.map((f) => moved(f, -p.at)));
    }
  }
}

/** As the server would for the whole text: a recurring unknown word is shown once, and not fixed. */
function settle(findings, text) {
  const code = Array.from(text.matchAll(CODE), (found) => [found.index, found.index + found[0].length]);
  return findings.flatMap((finding) => {
    if (isJapaneseTerm(finding, text)) {
      const shown = text.indexOf(finding.text) === finding.start || finding.confidence >= 0.9;
      return shown ? [{ ...finding, safe: false }] : [];
    }
    if (!finding.unknown || !/^[a-z]+$/i.test(finding.text)) return [finding];
    const uses = [...text.matchAll(new RegExp(`(?<![a-z])${finding.text}(?![a-z])`, "gi"))];
    if (uses.length < 2) return [finding];
    const inProse = uses.filter((use) => !code.some(([from, to]) => from <= use.index && use.index < to));
    const sure = inProse.length === uses.length || finding.confidence >= 0.98;
    const first = inProse.length < 2 || inProse[0].index === finding.start;
    return first && sure ? [{ ...finding, safe: false }] : [];
  });
}

/** Whether the text often has the word, and never its suggestion. */
function isJapaneseTerm({ rule, text: typed, suggestions: [first] }, text) {
  if (!["conversion", "missing", "extra", "wrong", "swapped"].includes(rule) || !first?.text) return false;
  if (!/^(?:[ァ-ヴー]{3,}|[々一-鿿]{2,})$/.test(typed)) return false;
  const parts = text.split(typed);
  const others = typed.includes(first.text) ? parts : [text];
  return parts.length > 3 && !others.some((other) => other.includes(first.text));
}

export const moved = (span, by) => ({ ...span, start: span.start + by, end: span.end + by });

function paragraphs(text) {
  return Array.from(text.matchAll(PARAGRAPH), (found) => ({ text: found[0], at: found.index }));
}
