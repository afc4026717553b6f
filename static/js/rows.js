// The blank line at the foot of a table, which adds a row.
import { blockIn, optionFor } from "./clipboard.js";
import { on } from "./dom.js";
import { changed, discard, record } from "./drafts.js";
import { foreshadow, isForeshadowed, reuse, settleForeshadowed, unforeshadow } from "./foreshadowing.js";
import { morphing } from "./live.js";
import { newRequestId, send } from "./outbox.js";
import { toast } from "./toasts.js";
import { hold } from "./typeahead.js";
import { keep } from "./unsent-store.js";
import { setParams } from "./view.js";

/** Rows that have left their line but are not in the project: on their way, or refused with a `problem`. */
export const unsent = new Set();

/** By line, whether its latest row was added, once the page shows it. */
const arriving = new Map();
const ORPHANED = { message: "It will be, once the line that it belongs to has been corrected.", isOrphaned: true };

const fieldsOf = (line) => [...line.querySelectorAll("[data-key]")];

const refusedIn = (lineId) => [...unsent].filter((row) => row.problem && row.line === lineId);
const nameOf = (row) => row.words.split(", ")[0];

/** The rows typed under this one, which wait for it. */
export const orphansOf = (row) => [...unsent].filter(({ problem, edit }) => problem?.isOrphaned && edit.path.includes(row.edit.id));

function store() {
  keep("rows", [...unsent]);
  changed();
}

export function forget(row) {
  if (row.problem) unforeshadow(row.edit.id);
  unsent.delete(row);
  const stranded = row.problem ? orphansOf(row).filter(({ line }) => !isForeshadowed(line)) : [];
  for (const orphan of stranded) unsent.delete(orphan);
  if (stranded.length) toast(row.id, `Not added, along with “${row.words}”:\n${stranded.map(({ words }) => words).join("\n")}`, { trouble: true });
  store();
}

/** An option can bring more values with it: a select's replace what is typed, a suggestion's only fill blanks. */
function valuesOf(line, typed) {
  let values = Object.fromEntries(Object.entries(typed).filter(([, text]) => text));
  for (const field of fieldsOf(line)) {
    const option = [...(field.list ?? field).options ?? []].find(({ value }) => value === typed[field.dataset.key]);
    const fill = JSON.parse(option?.dataset.fill ?? "{}");
    values = field.list ? { ...fill, ...values } : { ...values, ...fill };
  }
  for (const key of Object.keys(values).filter((key) => key.endsWith(".source"))) {
    const { [key]: source, ...rest } = values;
    const [number] = key.split(".");
    values = { ...rest, [number]: { value: rest[number]?.value ?? rest[number] ?? null, source } };
  }
  return values;
}

export const rowEdit = (line, typed) => ({ op: line.dataset.op ?? "add", path: JSON.parse(line.dataset.add), values: valuesOf(line, typed) });

/** A row of pasted cells, laid on a line from one of its columns. `spare` is the first text that has no field. */
export function typedFrom(line, column, texts) {
  const fields = fieldsOf(line);
  const typed = Object.fromEntries(fields.map((field) => [field.dataset.key, ""]));
  const byColumn = line.cells ? [...line.cells].flatMap((td) => [td.querySelector("[data-key]"), ...Array(td.colSpan - 1)]) : fields;
  let places = byColumn.slice(column);
  // A block may have the table's columns, or only those that can be typed in.
  if (texts.length <= places.filter(Boolean).length) places = places.filter(Boolean);
  let spare;
  texts.forEach((text, along) => {
    const field = places[along];
    const value = field?.options && text ? optionFor(field, text)?.value : text;
    if (field && value !== undefined) typed[field.dataset.key] = value;
    else spare ||= text;
  });
  return { typed, spare };
}

function add(line, typed) {
  if (!Object.values(typed).some(Boolean)) return;
  const words = fieldsOf(line).map((field) => {
    const text = typed[field.dataset.key];
    return text && field.options ? [...field.options].find(({ value }) => value === text)?.text ?? text : text;
  }).filter(Boolean).join(", ");
  // A refused row that is typed again keeps what was typed under it.
  const retyped = refusedIn(line.id).find((old) => old.edit.id && nameOf(old) === nameOf({ words }));
  if (retyped) {
    reuse(retyped.edit.id);
    forget(retyped);
  }
  const edit = { ...rowEdit(line, typed), ...foreshadow(line) };
  const row = { id: newRequestId(), line: line.id, typed, words, edit, show: line.dataset.thenShow };
  unsent.add(row);
  deliver(row);
}

function deliver(row, answered) {
  store();
  setTimeout(() => { row.isLate = true; changed(); }, 1500);
  const arrival = send(() => row.edit, (answer) => {
    answered?.(answer);
    settleForeshadowed(row.edit.id, answer);
    if (!answer.ok) row.problem = isForeshadowed(row.line) ? ORPHANED : answer;
    else if (row.show) setParams(row.show === "created" ? { show: answer.created } : { page: "last" }, true);
    // Typing a refused row again is a way to correct it.
    for (const old of answer.ok ? refusedIn(row.line) : []) if (nameOf(old) === nameOf(row)) forget(old);
    answer.ok ? forget(row) : store();
    for (const orphan of answer.ok ? orphansOf(row) : []) deliver(Object.assign(orphan, { problem: null }));
  }, { request_id: row.id }).then(() => !row.problem);
  arriving.set(row.line, arrival);
  arrival.finally(() => arriving.get(row.line) === arrival && arriving.delete(row.line));
}

// Going up before the last row has arrived would skip it, and the typing would land on the one before.
export function waitForRow(field, event) {
  const line = field.closest("[data-add]");
  const isGoingUp = event.key === "ArrowUp" || (event.key === "Tab" && event.shiftKey && field === fieldsOf(line)[0]);
  if (isGoingUp && arriving.has(line.id) && !line.querySelector("template")) hold(event, arriving.get(line.id));
}

// As in a spreadsheet, Enter goes back to the cell where the tabbing began.
let begunIn, isTabbing;
export const noteTabbing = ({ key }) => (isTabbing = key === "Tab");
on("focusin", "[data-key]", (field, { relatedTarget }) => {
  const isAlong = field.closest("[data-add]").contains(relatedTarget) && (isTabbing || field.closest(".number > [popover]"));
  if (!morphing && !isAlong) begunIn = field.id;
});

/** The line is cleared at once and never refilled unasked, so that the next row can be typed straight away. */
function submit(line) {
  const fields = fieldsOf(line);
  const typed = Object.fromEntries(fields.map((field) => [field.dataset.key, field.value.trim()]));
  const first = fields.find((field) => field.value || field.id === begunIn) ?? fields[0];
  line.querySelector(":popover-open")?.hidePopover();
  fields.forEach(discard);
  add(line, typed);
  return first;
}

export function correct(row) {
  const line = document.getElementById(row.line);
  submit(line);
  reuse(row.edit.id);
  forget(row);
  if (line.popover) line.togglePopover(true);
  for (const field of fieldsOf(line)) {
    field.value = row.typed[field.dataset.key] ?? "";
    if (field.value) record(field);
  }
  const culprit = fieldsOf(line).findLast(({ dataset }) => row.problem.place?.slice(-2).includes(dataset.key)) ?? fieldsOf(line)[0];
  culprit.focus();
  culprit.select?.();
}

on("focusout", "[data-add]:not([popover]) [data-key]", (field, { relatedTarget }) => {
  const line = field.closest("[data-add]");
  // Neither a morph nor a switch to another window means that the typing is finished.
  if (!morphing && document.activeElement !== field && !line.contains(relatedTarget)) submit(line);
});

on("click", "[data-submit]", (button) => submit(button.closest("[data-add]")).focus());

const refusedOn = (line) => (fieldsOf(line).some(({ value }) => value) ? null : refusedIn(line.id).at(-1));

export function discardRefusedRow(field) {
  const refused = refusedOn(field.closest("[data-add]"));
  if (refused) forget(refused);
}

export function addRow(field, event) {
  const line = field.closest("[data-add]");
  const refused = refusedOn(line);
  event.preventDefault();
  refused ? correct(refused) : submit(line).focus();
}

// A block from a spreadsheet becomes one row for each of its lines, starting at this column. paste.js has the F matrix.
on("paste", "input[data-key], .wrapping[data-key]", (field, event) => {
  const block = blockIn(event.clipboardData);
  if (!block || field.closest("#matrix")) return;
  event.preventDefault();
  const line = field.closest("[data-add]");
  const rows = block.map((texts) => typedFrom(line, line.cells ? field.closest("td, th").cellIndex : fieldsOf(line).indexOf(field), texts));
  const misfit = rows.findIndex(({ spare }) => spare);
  if (misfit < 0) rows.forEach(({ typed }) => add(line, typed));
  else toast("action", `Nothing was pasted. Row ${misfit + 1} of the block: a new row has no field for “${rows[misfit].spare}”.`, { trouble: true });
});

/** After a reload. Each keeps its request id, so one that had arrived is not added twice. `resendOutbox` gives each its turn. */
export function resendRows(found, resendOutbox) {
  for (const row of found) unsent.add(row);
  const waiting = new Map(found.filter(({ problem }) => !problem).map((row) => [row.id, row]));
  resendOutbox((id, answered) => {
    if (waiting.has(id)) deliver(waiting.get(id), answered);
    return waiting.delete(id);
  });
  for (const row of waiting.values()) deliver(row);
  store();
}
