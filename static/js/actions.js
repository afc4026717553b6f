// Buttons that make a change: undo, ticks in the F matrix, and each row's menu.
import { button, make, on, page, placeUnder } from "./dom.js";
import { discard, drafts, unsaved } from "./drafts.js";
import { fillEdits } from "./fields.js";
import { open } from "./notes.js";
import { send } from "./outbox.js";
import { toast } from "./toasts.js";
import { setParams } from "./view.js";

const undoOf = (answer, words) => ({ words, run: () => act({ op: "undo", entry: answer.entry }) });

const complain = (answer) => toast("action", answer.message, { trouble: true });

function act(edit, then = () => {}, otherwise = complain) {
  return send(() => edit, (answer) => {
    if (answer.cancelled) return;
    if (!answer.ok) return otherwise(answer);
    if (answer.entry && ["undo", "remove", "restore", "allocate"].includes(edit.op)) {
      toast("action", answer.summary, { action: undoOf(answer, answer.summary.startsWith("Undid") ? "Redo" : "Undo") });
    }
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
  const done = ({ created }) => {
    if (form.dataset.thenOpen) return open(form.dataset.thenOpen + created);
    form.reset();
    if (form.popover) form.togglePopover(false);
  };
  act(edit, done, (answer) => (problem ? problem.replaceChildren(answer.message) : complain(answer)));
});

document.addEventListener("keydown", (event) => {
  const draft = drafts.get(event.target.id);
  const isTyping = (draft && !draft.savedAt) || event.target.matches("[type=search], form :is(textarea, input)");
  if ((event.ctrlKey || event.metaKey) && !event.shiftKey && event.key.toLowerCase() === "z" && !isTyping) {
    event.preventDefault();
    // The last thing done may be a value that was refused, and so is not in the history.
    const [refused] = unsaved().findLast(([, { problem }]) => problem) ?? [];
    refused ? discard(document.getElementById(refused)) : document.getElementById("undo")?.click();
  }
});

// A tick shows at once, and holds through any morph until the server's page has it.
const ticking = new Map();

on("click", "#matrix:not([data-locked]) .tick", (tick) => {
  const { hazard } = tick.closest("table").dataset;
  const column = tick.closest("table").rows[0].cells[tick.parentElement.cellIndex].dataset.function;
  const subsystem = ["hazard", hazard, tick.closest("tr").dataset.subsystem];
  const edit = { op: "tick", path: ["hazard", hazard, "mitigation", "functions", column, "needs", subsystem], on: tick.ariaChecked !== "true" };
  const pending = { on: edit.on, until: Infinity };
  ticking.set(tick.id, pending);
  tick.ariaChecked = edit.on;
  delete tick.closest("tr").dataset.digest;
  send(() => edit, (answer) => {
    pending.until = answer.ok ? answer.version : 0;
    if (!answer.ok) complain(answer);
  });
});

document.addEventListener("page:morphed", () => {
  for (const [id, { on: isOn, until }] of ticking) {
    const tick = document.getElementById(id);
    if (until <= Number(page().dataset.version)) ticking.delete(id);
    else if (tick) {
      tick.ariaChecked = isOn;
      delete tick.closest("tr").dataset.digest;
    }
  }
});

const CHOICES = [
  ["Move up", { op: "move", by: -1 }, "Alt+↑"],
  ["Move down", { op: "move", by: 1 }, "Alt+↓"],
  ["Duplicate", { op: "duplicate" }, ""],
  ["Remove", { op: "remove" }, ""],
];

on("click", "[data-row]", (more) => {
  const menu = document.getElementById("menu");
  const choices = CHOICES.filter(([, { op }]) => more.dataset.actions.includes(op)).map(([words, edit, keys]) => {
    const choice = button(words, () => {
      menu.hidePopover();
      const row = more.closest("tr");
      // Focus must not vanish with the row.
      const next = edit.op === "remove" && (row?.nextElementSibling ?? row?.previousElementSibling)?.querySelector(".cell");
      (next || more).focus();
      act({ ...edit, path: JSON.parse(more.dataset.row) });
    }, edit.op === "remove" ? "danger" : "");
    choice.append(make("span", { className: "muted", ariaHidden: "true" }, keys));
    return choice;
  });
  menu.replaceChildren(...choices);
  menu.showPopover();
  placeUnder(menu, more);
  choices[0].focus();
});

on("keydown", "#menu button", (choice, event) => {
  const next = { ArrowDown: choice.nextElementSibling, ArrowUp: choice.previousElementSibling }[event.key];
  if (next !== undefined) event.preventDefault();
  next?.focus();
});

on("keydown", "[data-grid] tr", (row, event) => {
  const more = row.querySelector('[data-row][data-actions*="move"]');
  const by = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (!event.altKey || !by || !more || event.target.tagName === "SELECT") return;
  event.preventDefault();
  act({ op: "move", by, path: JSON.parse(more.dataset.row) });
});
