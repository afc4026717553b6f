// Puts each flyout beside the button that opens it.
import { on, placeUnder } from "./dom.js";

const opener = (flyout) => document.querySelector(`[popovertarget="${flyout.id}"]`);

on("beforetoggle", ".flyout", (flyout, { newState }) => {
  if (newState !== "open") return;
  requestAnimationFrame(() => placeUnder(flyout, opener(flyout)));
  flyout.querySelector("input")?.setAttribute("autofocus", "");
}, true);

on("keydown", ".number > input", (field, event) => {
  if (!event.altKey || event.code !== "KeyS") return;
  event.preventDefault();
  field.parentElement.querySelector("[popover]").showPopover();
});
