// The steps of an import. The server keeps nothing between them, so each sends the file and the choices again.
import { button, make, on, page } from "./dom.js";
import { refresh } from "./live.js";
import { newRequestId, send } from "./outbox.js";

const LAYOUT = ["kind", "header_row", "header_rows", "columns", "rows"];
/** What has to be guessed afresh when a choice changes. */
const RESETS = { sheet: LAYOUT, encoding: ["columns"], kind: ["columns"], header_row: ["columns"], header_rows: ["columns"] };

let file, choices, latest;

const preview = () => document.getElementById("import-preview");

function say(className, ...parts) {
  Object.assign(document.getElementById("import-status"), { className: `lines ${className}` }).replaceChildren(...parts);
}

async function step(confirmed = "") {
  const mine = (latest = newRequestId());
  const body = new FormData();
  for (const [name, value] of Object.entries({ choices: JSON.stringify(choices), confirmed, request_id: mine, file })) body.append(name, value);
  const focused = document.activeElement.id;
  preview().inert = true;
  say("muted", confirmed ? "Importing…" : "Reading…");
  let response, text;
  try {
    response = await fetch(`${page().dataset.draft}/exchange/import`, { method: "POST", body, headers: { Accept: "application/json" } });
    text = await response.text();
  } catch {}
  if (mine !== latest) return;
  preview().inert = false;
  const type = response?.headers.get("Content-Type") ?? "";
  if (text !== undefined && response.ok) return type.includes("html") ? show(text, focused) : done(JSON.parse(text));
  if (response?.status === 422 && text?.includes("mapping")) delete choices.mapping;
  // The preview on show is no longer what the choices say.
  preview().querySelector("#import-now")?.setAttribute("disabled", "");
  const lost = confirmed ? "The server did not answer. Look in the history to see whether it was imported." : "The server did not answer.";
  const { message, place = [], uses = [] } = text && type.includes("json") ? JSON.parse(text) : { message: lost };
  say("problem", [[...place, message].join(": "), ...uses].join("\n"), " ", button("Try again", () => step()));
}

function show(html, focused) {
  const { scrollLeft = 0, scrollTop = 0 } = preview().querySelector("#import-rows")?.parentElement ?? {};
  preview().innerHTML = html;
  preview().querySelector("#import-rows")?.parentElement.scrollTo(scrollLeft, scrollTop);
  document.getElementById(focused)?.focus({ preventScroll: true });
  say("muted", `Preview of ${file.name}. Nothing has been imported yet.`);
}

function done({ entry, summary }) {
  const undo = () => send(() => ({ op: "undo", entry }), (answer) => answer.cancelled || say(answer.ok ? "" : "problem", answer.summary ?? answer.message));
  preview().replaceChildren();
  const links = [["See the hazards", "/hazards"], ["See the SIFs", ""]].flatMap(([words, path]) => [" ", make("a", { className: "button small", href: page().dataset.draft + path }, words)]);
  say("good", summary, ...links, " ", button("Undo the import", undo));
  refresh();
}

on("change", "#sheet-file", async (input) => {
  const [chosen] = input.files;
  if (!chosen) return;
  const most = Number(input.closest("#importer").dataset.mostBytes);
  latest = null;
  preview().replaceChildren();
  // A copy, since a browser will not send a file that has been saved again meanwhile.
  file = chosen.size <= most && new File([await chosen.arrayBuffer()], chosen.name);
  // So that choosing the same file, once corrected, is a change too.
  input.value = "";
  choices = {};
  if (file) step();
  else say("problem", `${chosen.name} is larger than the limit of ${most / 2 ** 20} MB.`);
});

on("change", "#importer [data-choice]", (control) => {
  const name = control.dataset.choice;
  if (!control.reportValidity()) return;
  for (const other of RESETS[name] ?? []) delete choices[other];
  choices[name] = control.type === "checkbox" ? control.checked : control.value;
  if (choices[name] === "") delete choices[name];
  step();
});

on("change", "#importer [data-column]", ({ dataset, value }) => {
  choices.kind = document.getElementById("choice-kind").value;
  choices.columns = { ...choices.columns, [dataset.column]: value };
  step();
});

on("change", "#importer [data-credit]", ({ dataset, value }) => {
  choices.credits = { ...choices.credits, [dataset.credit]: value === "yes" };
  step();
});

on("change", "#mapping-file", async (input) => {
  const [chosen] = input.files;
  if (!chosen) return;
  // The server refuses a mapping of this size, with its own message.
  const mapping = await chosen.slice(0, 250_000).text();
  input.value = "";
  for (const name of ["kind", "columns", "credits"]) delete choices[name];
  choices.mapping = mapping;
  step();
});

on("click", "#import-now", ({ value }) => step(value));
