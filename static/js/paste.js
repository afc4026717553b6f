// A block of cells pasted over a table, from the focused cell down and to the right. It is one change, or none.
import { blockIn, optionFor, tickIn } from "./clipboard.js";
import { discard, drafts, servedValue } from "./drafts.js";
import { fillEdits } from "./fields.js";
import { send } from "./outbox.js";
import { rowEdit, typedFrom } from "./rows.js";
import { toast } from "./toasts.js";

class Misfit extends Error {}

const SHARE = 3;
const FIRST_TICK = 4;

const where = (row, column) => `Row ${row + 1}${column === undefined ? "" : `, column ${column + 1}`} of the block`;

const fieldIn = (td) => [...(td?.querySelectorAll("[data-path]") ?? [])].find((field) => !field.closest("[popover]"));

function setCell(paste, td, text, place, field = fieldIn(td)) {
  if (!field || field.disabled || field.readOnly) {
    if (text && text !== td?.textContent.trim()) throw new Misfit(`${place}: there is no field here for “${text}”.`);
    return;
  }
  const option = field.options && optionFor(field, text);
  if (field.options && !option) throw new Misfit(`${place}: “${text}” is not a choice of ${field.ariaLabel}.`);
  const [path, value, base] = [JSON.parse(field.dataset.path), option ? option.value : text, servedValue(field)];
  const edits = option?.dataset.fill ? fillEdits(path, option) : [{ op: "set", path, value, base }];
  paste.fields.push(field);
  if (value !== base) paste.cells.push(...edits.map((edit) => ({ where: place, edit })));
}

/** Rows past the last one go to the table's blank line. */
function intoTable(paste, block, field) {
  const start = field.closest("td, th");
  let row = start.parentElement;
  block.forEach((texts, down) => {
    const line = row?.matches("[data-add]") && !document.querySelector(".pager") ? row : null;
    if (!row || (row.matches("[data-add]") && !line)) {
      if (texts.some(Boolean)) throw new Misfit(`${where(down)} lies below the table.`);
    } else if (line) {
      if (!texts.some(Boolean)) return;
      const { typed, spare } = typedFrom(line, start.cellIndex, texts);
      if (spare) throw new Misfit(`${where(down)}: a new row has no field for “${spare}”.`);
      paste.cells.push({ where: where(down), edit: rowEdit(line, typed) });
    } else {
      // Where a cell has a tag and a name, the block goes down the one that has the focus.
      const like = (td) => [...td.querySelectorAll("[data-path]")].find((one) => JSON.parse(one.dataset.path).at(-1) === JSON.parse(field.dataset.path).at(-1));
      texts.forEach((text, along) => {
        const td = row.cells[start.cellIndex + along];
        setCell(paste, td, text, where(down, along), (along === 0 && td && like(td)) || fieldIn(td));
      });
      row = row.nextElementSibling;
    }
  });
}

/** A sheet's F matrix mostly lacks the method's own column, which stands between the PFD and the ticks. */
function matrixColumns(table, first, block) {
  const width = Math.max(...block.map((texts) => texts.length));
  const last = table.rows[0].cells.length - 2;
  const there = block.map((texts) => texts[SHARE - first] ?? "");
  const isOwn = first >= SHARE || (last > SHARE && first + width - 1 === last) || there.some((text) => tickIn(text) === undefined);
  return Array.from({ length: width }, (_, along) => first + along + (!isOwn && first + along >= SHARE));
}

/** Without its Name column, a block would put its PFDs in the names and its first ticks in the PFDs. */
function refuseShifted(block) {
  const isNumber = (text) => /^[\d.,]+(e[+-]?\d+|%)?$/i.test(text ?? "");
  const rows = block.filter((texts) => texts.some(Boolean));
  const lacksNames = /^pfd/i.test(block[0][1] ?? "") || rows.every(([, name, pfd]) => isNumber(name) && tickIn(pfd ?? "") !== undefined);
  if (lacksNames && rows.length) throw new Misfit("The block's second column seems to hold PFDs. The matrix has tag, name, PFD, then ticks. Add a column for the names, or import the sheet.");
}

function intoMatrix(paste, block, field) {
  const table = field.closest("table");
  const start = field.closest("td, th");
  if (start.cellIndex === 0) refuseShifted(block);
  const functions = [...table.rows[0].cells].map((th) => th.querySelector("[data-function] [data-path]")?.defaultValue);
  // With its headings, a block says itself which function each column is.
  const headings = start.cellIndex === 0 && /^pfd/i.test(block[0][2] ?? "") ? block[0] : null;
  const columns = headings ? headings.map((text, along) => along + (along >= SHARE && !/^share/i.test(headings[SHARE]))) : matrixColumns(table, start.cellIndex, block);
  const tags = columns.map((column, along) => (column < FIRST_TICK ? "" : headings ? headings[along] : functions[column]));
  paste.hazard = table.dataset.hazard;
  paste.new_functions = tags.filter((tag) => tag && !functions.some((known) => known?.toLowerCase() === tag.toLowerCase()));
  let row = start.parentElement;
  block.forEach((texts, down) => {
    const { subsystem } = row.dataset;
    if ((headings && down === 0) || (!subsystem && !texts.some(Boolean))) return;
    if (!subsystem && start.cellIndex > 0) throw new Misfit(`${where(down)} lies below the last subsystem.`);
    const entry = { subsystem, values: {}, needs: {} };
    texts.forEach((text, along) => {
      const [column, place] = [columns[along], where(down, along)];
      if (tags[along] && tickIn(text) === undefined) throw new Misfit(`${place}: “${text}” is not a tick. Use x, ✓ or 1; or 0 or nothing.`);
      if (tags[along]) entry.needs[tags[along]] = tickIn(text);
      else if (column < FIRST_TICK && subsystem) setCell(paste, row.cells[column], text, place);
      else if (column < SHARE) entry.values[["tag", "name", "pfd"][column]] = text;
      else if (text) throw new Misfit(`${place}: there is no ${column === SHARE ? "field" : "function"} here for “${text}”.`);
    });
    paste.rows.push(entry);
    if (subsystem) row = row.nextElementSibling;
  });
}

async function deliver({ fields, ...paste }, text) {
  const overwritten = fields.filter(({ id }) => drafts.has(id)).map((field) => [field, drafts.get(field.id).text]);
  if (document.body.classList.contains("out-of-touch")) toast("action", "The block is kept, and will be pasted when the connection is back.", { stays: true });
  let answer;
  await send(() => ({ op: "paste", paste, text: text.slice(0, 300) }), (given) => {
    answer = given;
    // What was typed after the paste stays.
    for (const [field, typed] of answer.ok ? overwritten : []) if (drafts.get(field.id)?.text === typed) discard(field);
  });
  if (!answer.ok) return toast("action", `Nothing was pasted. ${answer.message}`, { trouble: true });
  const undo = () => send(() => ({ op: "undo", entry: answer.entry }), ({ ok, message }) => ok || !message || toast("action", message, { trouble: true }));
  if (answer.entry) toast("action", "Pasted the block.", { action: { words: "Undo", run: undo } });
  else toast("action", "The table holds that already.");
}

// A tick is a button, and a paste on one is sent to wherever the caret last was.
document.addEventListener("paste", (event) => {
  const field = document.activeElement;
  const isMatrix = field.matches("#matrix:not([data-locked]) tbody .cell:not(.more)");
  if (!(isMatrix || field.matches("[data-grid] [data-path]:not([readonly])")) || field.closest("[popover]")) return;
  const text = event.clipboardData.getData("text/plain");
  const isProse = field.tagName === "TEXTAREA" && !text.includes("\t") && !event.clipboardData.getData("text/html").includes("<table");
  const block = blockIn(event.clipboardData) ?? (field.matches(".tick") && text.trim() ? [[text.trim()]] : null);
  if (!block || isProse) return;
  event.preventDefault();
  const paste = { cells: [], rows: [], fields: [] };
  try {
    (isMatrix ? intoMatrix : intoTable)(paste, block, field);
  } catch (error) {
    if (!(error instanceof Misfit)) throw error;
    return toast("action", `Nothing was pasted. ${error.message}`, { trouble: true });
  }
  deliver(paste, text);
});
