// The cells of the F matrix.
import { complain } from "./actions.js";
import { on, page } from "./dom.js";
import { send } from "./outbox.js";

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
