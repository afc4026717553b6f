// What has been typed but is not yet in the page that the server sends. It outlives morphs and the tab.
import { page } from "./dom.js";
import { toast } from "./toasts.js";
import { keep } from "./unsent-store.js";

/** By field id: `text`, the `base` that it started from, a `problem` if refused, and `savedAt` once accepted. */
export const drafts = new Map();

export const unsaved = () => [...drafts].filter(([, draft]) => !draft.savedAt);

export function servedValue(field) {
  if (field.tagName !== "SELECT") return field.defaultValue;
  return ([...field.options].find((option) => option.defaultSelected) ?? field.options[0])?.value ?? "";
}

/** The base is taken at the first keystroke. A morph may change the served value later, and that is a conflict. */
export function record(field) {
  const base = drafts.get(field.id)?.base ?? servedValue(field);
  const draft = drafts.get(field.id) ?? { base };
  drafts.set(field.id, Object.assign(draft, { text: field.value, label: field.ariaLabel ?? "The form", savedAt: null, problem: null }));
  changed();
  return draft;
}

export function discard(field) {
  drafts.delete(field.id);
  field.value = servedValue(field);
  field.dispatchEvent(new Event("draft:set", { bubbles: true }));
  changed();
}

export function changed() {
  keep("drafts", unsaved());
  document.dispatchEvent(new Event("drafts:changed"));
}

function reapply() {
  for (const [id, draft] of drafts) {
    const isShown = draft.savedAt && draft.savedAt <= Number(page().dataset.version);
    const isOrphan = !document.getElementById(id);
    if (isOrphan && !draft.savedAt && draft.text) {
      toast(id, `${draft.label} is no longer on this page, so your text was not saved:\n${draft.text}`, { trouble: true });
    }
    // Another tab may have sent it.
    const isSavedElsewhere = draft.problem?.isEarlier && !isOrphan && servedValue(document.getElementById(id)) === draft.text;
    if (isShown || isOrphan || isSavedElsewhere) drafts.delete(id);
  }
  for (const field of page().querySelectorAll("[data-path], [data-key], [data-keep]")) {
    const value = drafts.get(field.id)?.text ?? servedValue(field);
    if (field.value !== value) field.value = value;
    if (drafts.has(field.id)) field.dispatchEvent(new Event("draft:set", { bubbles: true }));
  }
  changed();
}

export function restoreDrafts(found, changes) {
  for (const [id, draft] of found) {
    const field = document.getElementById(id);
    const isWaiting = changes.some((change) => change.field?.id === id && change.field.text === draft.text);
    // Its field may be on another page of the list. The outbox sends it all the same.
    if (!field && isWaiting) continue;
    drafts.set(id, draft);
    if (field && servedValue(field) === draft.text) drafts.delete(id);
    else if (field?.dataset.path && !isWaiting) draft.problem ??= { message: "Typed earlier, and not saved yet. Press Enter in the field to save it.", isEarlier: true };
  }
  reapply();
  const [id] = unsaved().at(-1) ?? [];
  const field = found.length && id && document.activeElement === document.body ? document.getElementById(id) : null;
  field?.focus();
  field?.setSelectionRange?.(field.value.length, field.value.length);
}

document.addEventListener("page:morphed", reapply);
// A form's long text is kept like any other until the form has been sent.
document.addEventListener("reset", ({ target }) => target.querySelectorAll("[data-keep]").forEach(discard));
