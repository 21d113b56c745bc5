// Files that are dropped on the page or chosen. Each comes back with its fixes and a report.

import { byId, element } from "./elements.js";
import { options } from "./preferences.js";
import * as server from "./server.js";
import { drawCounts, uncheckedNote } from "./summary.js";

let counts = [];
let turn = Promise.resolve(); // One at a time, so that a class's essays do not fill the queue.

function take(files) {
  const chosen = options();
  for (const file of files) {
    const state = element("span", {}, "Checking…");
    const item = element("li", {}, element("b", {}, file.name), state);
    byId("file-list").append(item);
    turn = turn.then(() => item.isConnected && send(file, chosen, item, state));
  }
  byId("files").hidden = !byId("file-list").children.length;
  byId("files").scrollIntoView({ block: "nearest" });
}

async function send(file, chosen, item, state) {
  try {
    const { name, bytes, tracked, fixed, left, rules, unchecked, report } = await server.fix(
      file,
      chosen,
    );
    if (!item.isConnected) return;
    const done = `${fixed} fixed${tracked && fixed ? " as tracked changes" : ""}, ${left} left`;
    const languages = Object.entries(unchecked).flatMap(([own, n]) => Array(n).fill(own));
    const notes = [fixed + left ? done : "Nothing found", uncheckedNote(languages)];
    state.textContent = notes.filter(Boolean).join(" · ");
    if (fixed) item.append(link("Fixed copy", name, bytes));
    item.append(link("Report", `${file.name}.html`, report));
    counts.push(...rules);
    drawCounts(byId("file-rules"), counts);
  } catch (error) {
    state.textContent = error.message;
    state.className = "failed";
  }
}

/** Of this type a browser only saves the content, so a user's HTML never runs as this page. */
function link(label, download, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  return element("a", { href, download }, label);
}

function clear() {
  for (const { href } of byId("file-list").querySelectorAll("a")) URL.revokeObjectURL(href);
  byId("file-list").replaceChildren();
  drawCounts(byId("file-rules"), (counts = []));
  byId("files").hidden = true;
}

// Dragged text is left to the browser. A dropped file would replace the page, draft and all.
for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop") take([...event.dataTransfer.files]);
  });
}
byId("open").onclick = () => byId("chooser").click();
byId("chooser").onchange = ({ target }) => {
  take([...target.files]);
  target.value = ""; // So that the same file can be chosen again.
};
byId("close-files").onclick = clear;
