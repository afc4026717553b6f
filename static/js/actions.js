// Buttons and forms that make a change, and undo and redo.
import { on } from "./dom.js";
import { discard, drafts, unsaved } from "./drafts.js";
import { fillEdits } from "./fields.js";
import { open } from "./notes.js";
import { drained, send } from "./outbox.js";
import { toast } from "./toasts.js";
import { setParams } from "./view.js";

const undoOf = (answer, words) => ({ words, run: () => act({ op: "undo", entry: answer.entry }) });

export const complain = (answer) => toast("action", answer.message, { trouble: true });

/** The entries of this page's own undos, the latest last. */
const redoable = [];

/** `wanted` is an edit, or a function that gives it when its turn comes. */
export function act(wanted, then = () => {}, otherwise = complain) {
  let edit;
  return send(() => (edit = wanted instanceof Function ? wanted() : wanted), (answer) => {
    if (answer.cancelled) return;
    if (!answer.ok) return otherwise(answer);
    if (answer.entry && ["undo", "remove", "restore", "allocate", "merge-layers", "merge-hazards", "make-modifier", "share", "recredit", "apply", "close"].includes(edit.op)) {
      toast("action", answer.summary, { action: undoOf(answer, answer.is_undo ? "Redo" : "Undo") });
    }
    if (edit.op === "undo" && !edit.entry) redoable.push(answer.entry);
    else if (edit.entry && edit.entry === redoable.at(-1)) redoable.pop();
    then(answer);
  });
}

on("click", "button[data-edit]", ({ dataset }) => {
  const edit = JSON.parse(dataset.edit);
  if ("dated" in dataset) edit.date = new Date().toLocaleDateString("sv");
  act(edit, ({ created }) => dataset.thenShow && setParams({ show: created }));
});

on("click", "[data-pick] [data-fill]", (choice) => act(fillEdits(JSON.parse(choice.closest("[data-pick]").dataset.pick), choice)));

on("submit", "form[data-edit]", (form, event) => {
  event.preventDefault();
  const edit = { ...JSON.parse(form.dataset.edit), ...Object.fromEntries(new FormData(form, event.submitter)) };
  const problem = form.querySelector(".problem");
  problem?.replaceChildren();
  const unanswered = form.querySelector("select:has([data-unanswered]:checked)");
  if (unanswered) {
    problem.replaceChildren("Choose one first.");
    return unanswered.focus();
  }
  const done = ({ created }) => {
    if (form.dataset.thenOpen) return open(form.dataset.thenOpen + created);
    form.reset();
    if (form.popover) form.togglePopover(false);
  };
  act(edit, done, (answer) => (problem ? problem.replaceChildren(answer.message) : complain(answer)));
});

function isTyping(field) {
  const draft = drafts.get(field.id);
  return (draft && !draft.savedAt && !isRefused(field)) || field.matches("[type=search], form :is(textarea, input)");
}

const isRefused = (field) => drafts.get(field.id)?.problem && field.matches("input");

export function redo(field, event) {
  if (isTyping(field)) return;
  event.preventDefault();
  drained().then(() => redoable.length || toast("action", "There is nothing to redo here. The history can undo any undo."));
  act(() => (redoable.length ? { op: "undo", entry: redoable.at(-1) } : null));
}

export function undo(field, event) {
  if (isTyping(field)) return;
  event.preventDefault();
  // The last thing done may be a value that was refused, and so is not in the history.
  const wasRefused = isRefused(field);
  const [refused] = wasRefused ? [field.id] : unsaved().findLast(([, { problem }]) => problem) ?? [];
  refused ? discard(document.getElementById(refused)) : document.getElementById("undo")?.click();
  if (wasRefused) field.select();
}
