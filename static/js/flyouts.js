// Puts each flyout beside the button that opens it.
import { on, placeUnder } from "./dom.js";

const MORE = ".options + .flyout";
const opener = (flyout) => (flyout.id && document.querySelector(`[popovertarget="${flyout.id}"]`)) || flyout.parentElement;

on("beforetoggle", ".flyout", (flyout, { newState }) => {
  if (newState !== "open") return;
  requestAnimationFrame(() => placeUnder(flyout, opener(flyout)));
  flyout.querySelector(flyout.matches(MORE) ? "input, select, button" : "input, textarea")?.setAttribute("autofocus", "");
}, true);

// Left open behind the focus, it would cover the cells that are typed into next.
on("focusin", "#page", (_page, { target }) => {
  const flyout = document.querySelector(`${MORE}:popover-open`);
  if (flyout && !flyout.contains(target) && target !== opener(flyout)) flyout.hidePopover();
});

// From anywhere in a row, or the source would be typed over whatever has the focus.
export function openSource(cell, event) {
  event.preventDefault();
  const flyout = (cell.closest(".number") ?? cell.closest("tr"))?.querySelector(".number > [popover]");
  flyout?.showPopover();
  const source = flyout?.querySelector("input") ?? cell.closest("tr")?.querySelector("[data-path$='\"source\"]']");
  source?.focus();
  source?.select();
}
