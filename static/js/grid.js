// Arrow keys, Enter and F2 in a table, as in a spreadsheet. Tab and space are the browser's own.
import { on } from "./dom.js";

const cellIn = (td) => [...(td?.querySelectorAll(".cell") ?? [])].find((cell) => !cell.disabled && !cell.closest("[popover]"));

function along(td, by) {
  const step = by > 0 ? "nextElementSibling" : "previousElementSibling";
  for (let next = td[step]; next; next = next[step]) if (cellIn(next)) return cellIn(next);
}

/** By where cells lie, not by their index, since some span several columns. */
function down(td, by) {
  const { rows } = td.closest("table");
  const x = td.getBoundingClientRect().left + 2;
  for (let index = td.parentElement.rowIndex + by; rows[index]; index += by) {
    const { cells } = rows[index];
    const sameShape = cells.length === td.parentElement.cells.length;
    const cell = cellIn(sameShape ? cells[td.cellIndex] : [...cells].find((one) => one.getBoundingClientRect().right > x));
    if (cell) return cell;
  }
}

/** An arrow goes on into the table above or below. */
function beyond(td, by) {
  const grids = [...document.querySelectorAll("[data-grid]")];
  const rows = [...grids[grids.indexOf(td.closest("table")) + by]?.tBodies[0]?.rows ?? []];
  return cellIn(rows.at(by > 0 ? 0 : -1));
}

/** With all its text selected, a cell is being passed through. Otherwise the caret must be at that edge. */
function mayLeave(cell, by) {
  if (cell.selectionStart == null) return true;
  const { selectionStart: start, selectionEnd: end, value } = cell;
  return (start === 0 && end === value.length) || (start === end && start === (by < 0 ? 0 : value.length));
}

const isOneLine = (cell) => cell.tagName !== "TEXTAREA" || cell.offsetHeight < 2 * parseFloat(getComputedStyle(cell).lineHeight);

// Tab, and the way back from a flyout, select nothing in a cell that wraps. It is being passed through all the same.
let justReached = null;
on("focusin", ".cell", (cell) => (justReached = cell));
for (const type of ["input", "pointerup"]) on(type, ".cell", () => (justReached = null));

export function editCellText(cell) {
  justReached = null;
  cell.setSelectionRange?.(cell.value.length, cell.value.length);
}

export function moveFromCell(cell, event) {
  const td = cell.closest("td, th");
  const by = event.key === "ArrowUp" || event.key === "ArrowLeft" || event.shiftKey ? -1 : 1;
  let next;
  if (event.key === "Enter" && cell.matches("input, textarea, select, .tick")) next = down(td, by);
  else if (cell.list && cell.value && /Up|Down/.test(event.key)) return;
  else if (/^Arrow(Up|Down)$/.test(event.key) && (isOneLine(cell) || cell === justReached || mayLeave(cell, by))) next = down(td, by) ?? beyond(td, by);
  else if (/^Arrow(Left|Right)$/.test(event.key) && mayLeave(cell, by)) next = along(td, by);
  else return void (justReached = null);
  event.preventDefault();
  // With nowhere to go, the text is selected again, so that the next number replaces it.
  if (event.key === "Enter") next ??= cell;
  next?.focus();
  next?.select?.();
}

// Tab would pass through every cell of every row on the way.
export function goToBlankLine(_target, event) {
  event.preventDefault();
  const from = document.activeElement;
  const starts = [...document.querySelectorAll("[data-add], form[data-edit]:not([popover]):has(select)")].filter((line) => !line.contains(from))
    .map((line) => line.popover ? document.querySelector(`[popovertarget="${line.id}"]`) : line.querySelector("[data-key], select"))
    .filter((start) => !start?.closest("details:not([open])"));
  const ahead = starts.filter((start) => from.compareDocumentPosition(start) & Node.DOCUMENT_POSITION_FOLLOWING);
  const next = (event.shiftKey ? starts.filter((start) => start !== from && !ahead.includes(start)).at(-1) ?? starts.at(-1) : ahead[0] ?? starts[0]);
  next?.focus();
}
