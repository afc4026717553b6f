// Fields save themselves on Enter or on leaving them. The blank line of a table adds a row.
import { on } from "./dom.js";
import { changed, discard, drafts, record } from "./drafts.js";
import { morphing } from "./live.js";
import { send } from "./outbox.js";
import { toast } from "./toasts.js";
import { setParams } from "./view.js";

export function commit(field) {
  const draft = drafts.get(field.id);
  if (!draft || draft.savedAt || !field.dataset.path) return;
  let sent;
  const build = () => {
    if (drafts.get(field.id) !== draft || draft.savedAt) return null;
    if (draft.text === draft.base) return discard(field);
    sent = draft.text;
    return { op: "set", path: JSON.parse(field.dataset.path), value: sent, base: draft.base };
  };
  send(build, (answer) => {
    if (answer.cancelled) return discard(field);
    if (answer.ok) draft.base = sent;
    if (draft.text === sent) Object.assign(draft, answer.ok ? { savedAt: answer.version, problem: null } : { problem: answer });
    changed();
  });
}

export function keepMine(field) {
  const draft = drafts.get(field.id);
  Object.assign(draft, { base: draft.problem.theirs, problem: null });
  commit(field);
}

const fieldsOf = (line) => [...line.querySelectorAll("[data-key]")];

/** The line is cleared at once, so that the next row can be typed while this one is on its way. */
export function addRow(line) {
  const fields = fieldsOf(line);
  const values = Object.fromEntries(fields.map((field) => [field.dataset.key, field.value.trim()]));
  if (!Object.values(values).some(Boolean)) return;
  fields.forEach(discard);
  send(() => ({ op: "add", path: JSON.parse(line.dataset.add), values }), (answer) => {
    if (answer.ok && line.dataset.thenShow) setParams({ search: "", page: "999999" });
    if (answer.ok) return;
    const giveBack = () => {
      for (const field of fields) {
        field.value = values[field.dataset.key];
        if (field.value) record(field);
      }
      const culprit = fields.find((field) => answer.place?.slice(-2).includes(field.dataset.key)) ?? fields[0];
      record(culprit).problem = answer;
      if (line.popover) line.togglePopover(true);
      changed();
      return culprit;
    };
    if (line.isConnected && fields.every((field) => !field.value)) {
      const culprit = giveBack();
      if (line.contains(document.activeElement)) culprit.focus();
    } else {
      const typed = Object.values(values).filter(Boolean).join(", ");
      const action = line.isConnected && { words: "Correct it", run: () => { addRow(line); giveBack().focus(); } };
      toast(typed, `“${typed}” was not added. ${answer.message}`, { trouble: true, action });
    }
  });
}

on("input", "[data-path], [data-key]", record);
on("change", "select[data-path]", commit);

on("focusout", "[data-path], [data-key]", (field, { relatedTarget }) => {
  // Neither a morph nor a switch to another window means that the typing is finished.
  if (morphing || document.activeElement === field) return;
  const line = field.closest("[data-add]");
  if (!line) return drafts.get(field.id)?.problem || commit(field);
  const isRefused = fieldsOf(line).some(({ id }) => drafts.get(id)?.problem);
  if (!line.contains(relatedTarget) && !isRefused) addRow(line);
});

on("click", "[data-submit]", (submit) => {
  const line = submit.closest("[data-add]");
  addRow(line);
  fieldsOf(line)[0].focus();
});

on("keydown", "[data-path], [data-key]", (field, event) => {
  if (event.defaultPrevented || event.isComposing) return;
  const line = field.closest("[data-add]");
  if (event.key === "Escape" && drafts.has(field.id) && !drafts.get(field.id).savedAt) {
    event.preventDefault();
    discard(field);
  } else if (event.key === "Enter" && field.matches(".cell")) {
    if (line) {
      event.preventDefault();
      addRow(line);
      fieldsOf(line)[0].focus();
    } else {
      commit(field);
      const flyout = field.closest("[popover]");
      // Otherwise this Enter would press the button that gets the focus back.
      if (flyout) event.preventDefault();
      flyout?.hidePopover();
    }
  }
});
