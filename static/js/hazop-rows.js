// Picks the rows of a HAZOP in its preview. Every way of picking ends in the field of rows, which is what is sent.
import { on } from "./dom.js";

const field = () => /** @type {HTMLInputElement} */ (document.getElementById("choice-rows"));
/** The box that was clicked last, from which Shift picks a range. */
let anchor = 0;

/** @param {string} text */
function pick(text) {
  field().value = text;
  field().dispatchEvent(new Event("change", { bubbles: true }));
}

/** @type {(from: number, to: number) => number[]} */
const between = (from, to) => Array.from({ length: Math.abs(to - from) + 1 }, (_, at) => Math.min(from, to) + at);

/** A long sheet does not show every row, so the server says which are picked. */
function pickedRows() {
  const ranges = [...(field().dataset.picked ?? "").matchAll(/(\d+)(?:-(\d+))?/g)];
  return new Set(ranges.flatMap(([, from, to]) => between(Number(from), Number(to ?? from))));
}

/** @param {Set<number>} rows */
function asRanges(rows) {
  const sorted = [...rows].sort((a, b) => a - b);
  const ends = sorted.filter((row) => !rows.has(row + 1));
  const starts = sorted.filter((row) => !rows.has(row - 1));
  return starts.map((start, at) => (start === ends[at] ? `${start}` : `${start}-${ends[at]}`)).join(", ") || "none";
}

on("click", "[data-pick-row]", (/** @type {HTMLInputElement} */ box, /** @type {MouseEvent} */ { shiftKey }) => {
  const row = Number(box.dataset.pickRow);
  const rows = pickedRows();
  for (const each of between(shiftKey && anchor ? anchor : row, row)) {
    if (box.checked) rows.add(each);
    else rows.delete(each);
  }
  anchor = row;
  pick(asRanges(rows));
});

on("click", "[data-pick-rows]", (/** @type {HTMLButtonElement} */ { dataset }) => pick(dataset.pickRows ?? ""));
