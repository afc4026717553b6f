// Puts each flyout beside the button that opens it.
import { on, placeUnder } from "./dom.js";

const opener = (flyout) => (flyout.id && document.querySelector(`[popovertarget="${flyout.id}"]`)) || flyout.parentElement;

on("beforetoggle", ".flyout", (flyout, { newState }) => {
  if (newState !== "open") return;
  requestAnimationFrame(() => placeUnder(flyout, opener(flyout)));
  flyout.querySelector("input")?.setAttribute("autofocus", "");
}, true);

// From anywhere in a row, or the source would be typed over whatever has the focus.
export function openSource(cell, event) {
  event.preventDefault();
  const flyout = (cell.closest(".number") ?? cell.closest("tr"))?.querySelector(".number > [popover]");
  flyout?.showPopover();
  const source = flyout?.querySelector("input") ?? cell.closest("tr")?.querySelector("[data-path$='\"source\"]']");
  source?.focus();
  source?.select();
}
