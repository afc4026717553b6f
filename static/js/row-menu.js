// Each row's menu, and the keys for its choices.
import { act } from "./actions.js";
import { button, make, on, placeUnder } from "./dom.js";

const CHOICES = [
  ["Move up", { op: "move", by: -1 }, "Alt+↑"],
  ["Move down", { op: "move", by: 1 }, "Alt+↓"],
  ["Duplicate", { op: "duplicate" }, ""],
  ["Remove", { op: "remove" }, "Alt+R"],
];

function actOnRow(more, edit) {
  const row = more.closest("tr");
  // Focus must not vanish with the row, nor with the lines that belong to it.
  let after = row?.nextElementSibling;
  while (row?.matches(".lead") && after?.matches(".link")) after = after.nextElementSibling;
  const next = edit.op === "remove" && (after ?? row?.previousElementSibling)?.querySelector(".cell");
  (next || more).focus();
  next?.select?.();
  act({ ...edit, path: JSON.parse(more.dataset.row) });
}

on("click", "[data-row]", (more) => {
  const menu = document.getElementById("menu");
  const choices = CHOICES.filter(([, { op }]) => more.dataset.actions.includes(op)).map(([words, edit, keys]) => {
    const choice = button(words, () => {
      menu.hidePopover();
      actOnRow(more, edit);
    }, edit.op === "remove" ? "danger" : "");
    choice.append(make("span", { className: "muted", ariaHidden: "true" }, keys));
    return choice;
  });
  menu.replaceChildren(...choices);
  menu.showPopover();
  placeUnder(menu, more);
  choices[0].focus();
});

export function moveInMenu(choice, event) {
  const next = { ArrowDown: choice.nextElementSibling, ArrowUp: choice.previousElementSibling }[event.key];
  if (next !== undefined || event.key === "Tab") event.preventDefault();
  if (event.key === "Tab") choice.parentElement.hidePopover();
  next?.focus();
}

export function removeRow(row, event) {
  const removable = row.querySelector('[data-row][data-actions*="remove"]');
  if (!removable || event.repeat) return;
  event.preventDefault();
  actOnRow(removable, { op: "remove" });
}

export function moveRow(row, event) {
  const more = row.querySelector('[data-row][data-actions*="move"]');
  const by = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (!more) return;
  event.preventDefault();
  act({ op: "move", by, path: JSON.parse(more.dataset.row) });
}
