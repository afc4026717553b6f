// Writes the key map into the help dialog.
import { make } from "./dom.js";
import { helpRows } from "./key-bindings.js";

/** @import { Binding } from "./key-bindings.js" */

/**
 * @param {Binding[]} bindings
 * @param {string[]} headings
 */
export function fillKeyHelp(bindings, headings) {
  const table = document.getElementById("help-keys");
  for (const heading of headings) {
    table?.append(make("tr", {}, make("th", { colSpan: 2 }, heading)));
    for (const [words, keys] of helpRows(bindings, heading)) {
      const caps = keys.flatMap((key) => [make("kbd", {}, key), " "]);
      table?.append(make("tr", {}, make("td", { className: "tight" }, ...caps), make("td", {}, words)));
    }
  }
}
