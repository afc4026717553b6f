// Fields save themselves on Enter or on leaving them.
import { on } from "./dom.js";
import { changed, discard, drafts, record } from "./drafts.js";
import { morphing } from "./live.js";
import { newRequestId, send } from "./outbox.js";
import { toast } from "./toasts.js";
import { hold } from "./typeahead.js";

/** The edits for an element whose `data-fill` sets several fields under one path. */
export const fillEdits = (path, element) =>
  Object.entries(JSON.parse(element.dataset.fill)).map(([key, value]) => ({ op: "set", path: [...path, key], value }));

/** By draft, the last text that is waiting in the outbox. */
const queued = new WeakMap();

function editsFor(field, value, base) {
  const path = JSON.parse(field.dataset.path);
  const option = [...field.options ?? []].find((one) => one.value === value && one.dataset.fill);
  if (field.dataset.op) return { op: field.dataset.op, path, value };
  return option ? fillEdits(path, option) : { op: "set", path, value, base };
}

function commit(field) {
  const draft = drafts.get(field.id);
  if (!draft || draft.savedAt) return;
  // The token tells this typing from another tab's in the same field.
  const typed = { id: field.id, text: draft.text, token: (draft.token ??= newRequestId()) };
  const ahead = queued.get(draft);
  const isWanted = () => drafts.get(field.id) === draft && !draft.savedAt;
  const foresee = () => (isWanted() && typed.text !== (ahead ?? draft.base) ? editsFor(field, typed.text, ahead ?? draft.base) : null);
  const build = () => {
    if (!isWanted()) return null;
    if (draft.text === draft.base) return discard(field);
    typed.text = draft.text;
    return editsFor(field, typed.text, draft.base);
  };
  queued.set(draft, draft.text);
  changed();
  const answered = (answer) => {
    settle(draft, typed, answer);
    if (answer.ok && field.dataset.op) toast("action", answer.summary);
  };
  return send(build, answered, { foresee, field: typed }).finally(() => queued.delete(draft));
}

function settle(draft, { id, text }, answer) {
  if (answer.cancelled) return document.getElementById(id) && discard(document.getElementById(id));
  if (answer.ok) draft.base = text;
  if (draft.text === text) Object.assign(draft, answer.ok ? { savedAt: answer.version, problem: null } : { problem: answer });
  changed();
}

/** The answer to an edit from before a reload. False if its field is not on this page. */
export function settleField(typed, answer) {
  const draft = drafts.get(typed.id);
  if (!draft || draft.token !== typed.token) return false;
  settle(draft, typed, answer);
  return true;
}

export function keepMine(field) {
  const draft = drafts.get(field.id);
  Object.assign(draft, { base: draft.problem.theirs, problem: null });
  commit(field);
}

// Typing "Mod" in a list passes through "Major", which nobody chose: that waits for Enter like any typing.
let isSpelling = false;
export const noteSpelling = ({ key }) => (isSpelling = key.length === 1 && key !== " ");
for (const type of ["keyup", "pointerdown"]) document.addEventListener(type, () => (isSpelling = false), true);

on("input", "[data-path], [data-key], [data-keep]", record);
on("change", "select[data-path]", (field) => isSpelling || commit(field));

on("focusout", "[data-path]", (field) => {
  // Neither a morph nor a switch to another window means that the typing is finished.
  if (!morphing && document.activeElement !== field && !drafts.get(field.id)?.problem) commit(field);
});

// Swapping a layer changes what the rest of its line edits, so the focus stays until that has happened.
export function waitForSwap(field, event) {
  const draft = drafts.get(field.id);
  if (!draft || draft.savedAt || draft.text === draft.base) return;
  if (event.key === "ArrowRight" && field.selectionEnd < field.value.length) return;
  const [table, { rowIndex }] = [field.closest("table"), field.closest("tr")];
  hold(event, commit(field).then(() => {
    if (draft.problem) return false;
    const swapped = table.rows[rowIndex]?.querySelector("[data-op]");
    swapped?.focus();
    swapped?.select();
    return Boolean(swapped);
  }));
}

export function discardTyping(field, event) {
  if (!drafts.has(field.id) || drafts.get(field.id).savedAt) return;
  const line = field.closest("[data-add]");
  (line ? line.querySelectorAll("[data-key]") : [field]).forEach(discard);
  if (!line?.popover) event.preventDefault();
  // As on arriving in the cell, or the next key would be added to the old value.
  field.select?.();
}

export function saveField(field, event) {
  const flyout = field.closest("[popover]");
  // Otherwise this Enter would open the list, or press the button that gets the focus back. A table takes it to move on.
  if (flyout || (field.options && drafts.has(field.id) && !field.closest("[data-grid]"))) event.preventDefault();
  commit(field);
  flyout?.hidePopover();
}
