// A new cause has a blank line of its own, for its layers. It is drawn at once, from the adding line's template:
// a quick typist who goes up to it must not land in the previous cause's.
import { page } from "./dom.js";

/** By the new row's id: its `line`, the id of the line that it goes `above`, and the version that will have it. */
const awaited = new Map();

/** What to add to the line's edit, so that the row gets the id that its blank line was drawn with. */
export function foreshadow(adding) {
  const template = adding.querySelector("template");
  if (!template) return {};
  const id = [...crypto.getRandomValues(new Uint8Array(6))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  const copy = document.createElement("template");
  copy.innerHTML = template.innerHTML.replace(/(?<=["-]|&quot;)NEW(?=["-]|&quot;)/g, id);
  const line = copy.content.firstElementChild;
  awaited.set(id, { html: line.outerHTML, line: line.id, above: adding.id, version: Infinity });
  adding.before(line);
  return { id };
}

export function settleForeshadowed(id, answer) {
  if (awaited.has(id)) awaited.get(id).version = answer.ok ? answer.version : 0;
}

// In the capture phase, so that the line is back before the drafts look for their fields.
document.addEventListener("page:morphed", () => {
  for (const [id, { html, line, above, version }] of awaited) {
    if (version <= Number(page().dataset.version)) awaited.delete(id);
    else if (!document.getElementById(line)) document.getElementById(above)?.insertAdjacentHTML("beforebegin", html);
  }
}, true);
