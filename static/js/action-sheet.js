// Previews a returned action sheet, and imports it. The server keeps nothing between the two, so both send the file.
import { act } from "./actions.js";
import { button, make, on, page } from "./dom.js";
import { refresh } from "./live.js";

/** @type {File} */
let file;

/** @param {Record<string, string>} fields */
async function send(fields) {
  const preview = /** @type {HTMLElement} */ (document.getElementById("answers-preview"));
  /** @type {(look: string, ...parts: (string | Node)[]) => void} */
  const say = (look, ...parts) => preview.replaceChildren(make("p", { className: `padded ${look}` }, ...parts));
  const body = new FormData();
  for (const [name, value] of Object.entries({ ...fields, file })) body.append(name, value);
  say("muted", "Reading…");
  try {
    const address = `${page()?.dataset.draft}/action-sheet/import`;
    const response = await fetch(address, { method: "POST", body, headers: { Accept: "application/json" } });
    if (response.ok && response.headers.get("Content-Type")?.includes("html")) {
      preview.innerHTML = await response.text();
      return;
    }
    const { message, summary, entry } = await response.json();
    if (!response.ok) return say("problem", message);
    const undo = () => act({ op: "undo", entry }, () => preview.replaceChildren());
    say("good", summary, " ", button("Undo the import", undo));
    refresh();
  } catch {
    say("problem", "The server did not answer. Choose the file again. No answer is added twice.");
  }
}

on("change", "#answers-file", async (/** @type {HTMLInputElement} */ input) => {
  const chosen = input.files?.[0];
  if (!chosen) return;
  // A copy, since a browser will not send a file that has been saved again meanwhile.
  file = new File([await chosen.arrayBuffer()], chosen.name);
  input.value = "";
  send({});
});

on("click", "[data-confirm-answers]", (/** @type {HTMLButtonElement} */ { dataset, value }) =>
  send({ confirmed: dataset.confirmAnswers ?? "", with_clashes: value }),
);
