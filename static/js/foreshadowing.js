// A new cause has a blank line of its own, for its layers. It is drawn at once, from the adding line's template:
// a quick typist who goes up to it must not land in the previous cause's.
import { page } from "./dom.js";

/** By the new row's id: its `line`, the id of the line that it goes `above`, and the version that will have it. */
const awaited = new Map();

/** What to add to the line's edit, so that the row gets the id that its blank line was drawn with. */
export function foreshadow(adding) {
  const template = adding.querySelector("template");
  if (!template) return {};
  for (const [id, one] of awaited) {
    if (!one.isBeingCorrected || one.above !== adding.id) continue;
    one.isBeingCorrected = false;
    return { id };
  }
  const id = [...crypto.getRandomValues(new Uint8Array(6))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  const copy = document.createElement("template");
  copy.innerHTML = template.innerHTML.replace(/(?<=["-]|&quot;)NEW(?=["-]|&quot;)/g, id);
  const line = copy.content.firstElementChild;
  awaited.set(id, { html: line.outerHTML, line: line.id, above: adding.id, version: Infinity });
  adding.before(line);
  return { id };
}

/** A refused row keeps its blank line, or what is typed for it would go to the row before. */
export function settleForeshadowed(id, answer) {
  if (answer.ok && awaited.has(id)) awaited.get(id).version = answer.version;
}

export const isForeshadowed = (lineId) => [...awaited.values()].some(({ line, version }) => line === lineId && version === Infinity);

/** The next row from its line is this one, corrected. */
export function reuse(id) {
  if (awaited.has(id)) awaited.get(id).isBeingCorrected = true;
}

export function unforeshadow(id) {
  if (!awaited.has(id) || awaited.get(id).isBeingCorrected) return;
  document.getElementById(awaited.get(id).line)?.remove();
  awaited.delete(id);
}

// In the capture phase, so that the line is back before the drafts look for their fields.
document.addEventListener("page:morphed", () => {
  for (const [id, { html, line, above, version }] of awaited) {
    if (version <= Number(page().dataset.version)) awaited.delete(id);
    else if (!document.getElementById(line)) document.getElementById(above)?.insertAdjacentHTML("beforebegin", html);
  }
}, true);
