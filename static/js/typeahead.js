// Holds keys while the rows that they would move through are changing, and plays them once the page has caught up.
import { pause } from "./dom.js";
import { isTyping, pressOf } from "./keys.js";
import { toast } from "./toasts.js";

const PATIENCE_MILLISECONDS = 4000;
let held = null, spelt = "";

/** Hold this key and those after it. `caughtUp` resolves to whether they still mean what the typist meant. */
export async function hold(event, caughtUp) {
  const keys = (held = []);
  keep(event);
  const clicked = new Promise((resolve) => addEventListener("pointerdown", () => resolve(false), { once: true }));
  const isSound = await Promise.race([caughtUp, clicked, pause(PATIENCE_MILLISECONDS)]);
  held = null;
  if (isSound) return keys.forEach(play);
  const text = keys.map(({ key }) => (key.length === 1 ? key : " ")).join("").replace(/ +/g, " ").trim();
  if (text) toast("typeahead", `The line before was not saved in time, so this was not entered: ${text}`, { trouble: true });
}

function keep(event) {
  held.push(pressOf(event));
  event.preventDefault();
}

export const keepIfHolding = (event) => held && !/^F\d\d?$/.test(event.key) && keep(event);

/** A made-up key reaches our own handlers, but the browser does nothing for it. */
export function play(pressed) {
  const { key, shiftKey } = pressed;
  const field = document.activeElement;
  if (!field.dispatchEvent(new KeyboardEvent("keydown", { ...pressed, bubbles: true, cancelable: true }))) return;
  if (!isTyping(pressed) || key === "Shift") return;
  spelt = field.options && key.length === 1 ? spelt + key.toLowerCase() : "";
  if (key === "Tab") tab(field, shiftKey ? -1 : 1);
  else if (field.options) choose(field);
  else if (field.matches("button")) [" ", "Enter"].includes(key) && field.click();
  else if (key.length === 1) document.execCommand("insertText", false, key);
  else if (key === "Backspace" || key === "Delete") document.execCommand(key === "Delete" ? "forwardDelete" : "delete");
}

function tab(from, by) {
  const stops = [...document.querySelectorAll("a, button, input, select, textarea")].filter((one) => one.tabIndex >= 0 && !one.disabled && one.checkVisibility());
  const next = stops[stops.indexOf(from) + by];
  next?.focus();
  next?.select?.();
}

function choose(select) {
  const option = spelt && [...select.options].find(({ text }) => text.toLowerCase().startsWith(spelt));
  if (!option) return;
  select.value = option.value;
  select.dispatchEvent(new Event("input", { bubbles: true }));
}
