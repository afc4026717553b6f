// Forms that post JSON to the project: the team, revisions, signatures and the check of the trail.
import { on, postJson } from "./dom.js";
import { discard } from "./drafts.js";
import { refresh } from "./live.js";
import { open } from "./notes.js";
import { drained } from "./outbox.js";
import { toast } from "./toasts.js";

/** `data-values` holds what no field does. A list there collects the fields of its name. */
function valuesOf(form, submitter) {
  const values = JSON.parse(form.dataset.values ?? "{}");
  for (const [name, value] of new FormData(form, submitter)) {
    if (Array.isArray(values[name])) values[name].push(value);
    else values[name] = value;
  }
  return values;
}

on("submit", "form[data-post]", async (form, event) => {
  event.preventDefault();
  if (form.ariaBusy === "true") return;
  const values = valuesOf(form, event.submitter);
  const problem = form.querySelector(".problem");
  problem?.replaceChildren();
  form.ariaBusy = true;
  await drained();
  const response = await postJson(form.dataset.post, values, 600).catch(() => null);
  const answer = await response?.json().catch(() => null);
  form.ariaBusy = false;
  if (!response?.ok) {
    const message = answer?.message ?? "The server cannot be reached. Look whether it was done before you try again.";
    form.elements[answer?.place?.at(-1)]?.focus?.();
    return problem ? problem.replaceChildren(message) : toast("action", message, { trouble: true });
  }
  if (form.dataset.thenOpen) return open(form.dataset.thenOpen + answer.id);
  form.dispatchEvent(new CustomEvent("form:answered", { bubbles: true, detail: answer }));
  for (const field of form.querySelectorAll("[data-keep]")) discard(field);
  await refresh();
  form.reset();
});

on("form:answered", "#verify", (form, { detail: { problem, entries, trail_hash } }) => {
  const sound = `✓ The trail, the tables, and every revision and signature agree. ${entries} entries, ending in hash ${trail_hash}`;
  Object.assign(form.querySelector("[role=status]"), { textContent: problem ? `✗ ${problem}` : sound, className: problem ? "bad" : "good" });
});

// The clipboard's own interface needs HTTPS, and a meeting room often has none.
on("click", "[data-copy]", (copy) => {
  getSelection().selectAllChildren(copy.previousElementSibling);
  toast("action", document.execCommand("copy") ? "Copied." : "Press Ctrl+C to copy it.");
});
