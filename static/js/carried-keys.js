// Keys that are typed while a link or "Go to" opens a page are meant for that page. They must not land in the one being left.
import { pause, remembered } from "./dom.js";
import { pressOf } from "./keys.js";
import { toast } from "./toasts.js";
import { play } from "./typeahead.js";

/** @import { Press } from "./keys.js" */

const STORAGE_KEY = "carried-keys";
const PATIENCE_MILLISECONDS = 4000;

/** @type {{path?: string, presses: Press[]} | null} */
let carried = null;

/** @param {Promise<string | undefined>} opening Resolves to the path of the page that is opening, if one is. */
export async function carryKeys(opening) {
  /** @type {NonNullable<typeof carried>} */
  const own = { presses: [] };
  carried = own;
  const clicked = new Promise((resolve) => addEventListener("pointerdown", resolve, { once: true }));
  const refused = new Promise((resolve) => addEventListener("page:stayed", resolve, { once: true }));
  // A refused save or a silent server keeps this page open, and then its keys must work again.
  const givenUp = Promise.race([clicked, refused, pause(PATIENCE_MILLISECONDS)]).then(() => true);
  const isLate = await Promise.race([opening.then(() => false), givenUp]);
  if (!isLate) own.path = await opening;
  if (own.path) await givenUp;
  if (carried !== own) return;
  carried = null;
  // Nothing matched, so the typing goes on in the search field.
  if (!isLate && !own.path) return own.presses.forEach(play);
  const text = own.presses.map(({ key }) => (key.length === 1 ? key : " ")).join("");
  const words = text.replace(/ +/g, " ").trim();
  if (words) toast(STORAGE_KEY, `The page did not open in time, so this was not entered: ${words}`, { trouble: true });
}

/**
 * Whether the click replaces this page. A download, a new tab and a place on this page do not.
 * @param {HTMLAnchorElement} link
 * @param {MouseEvent} event
 */
function opensPage(link, { ctrlKey, metaKey, shiftKey, altKey }) {
  if (ctrlKey || metaKey || shiftKey || altKey || link.target || link.hasAttribute("download")) return false;
  const isHere = link.pathname === location.pathname && link.search === location.search;
  return link.origin === location.origin && !(isHere && link.href.includes("#"));
}

addEventListener("click", (event) => {
  const link = event.target instanceof Element ? event.target.closest("a[href]") : null;
  if (carried || !(link instanceof HTMLAnchorElement) || !opensPage(link, event)) return;
  carryKeys(Promise.resolve(link.pathname));
});

/** @param {KeyboardEvent} event */
export function keepIfLeaving(event) {
  if (!carried || /^F\d\d?$/.test(event.key)) return;
  carried.presses.push(pressOf(event));
  event.preventDefault();
}

addEventListener("pagehide", () => {
  if (carried?.path) remembered("sessionStorage", STORAGE_KEY, carried);
  carried = null;
});

/**
 * Plays what was typed on the page before, and then what was typed here before the scripts had loaded.
 * @param {KeyboardEvent[]} early
 */
export function playWaitingKeys(early) {
  const stored = remembered("sessionStorage", STORAGE_KEY);
  if (stored) remembered("sessionStorage", STORAGE_KEY, null);
  if (stored?.path === location.pathname) stored.presses.forEach(play);
  for (const [index, event] of early.entries()) {
    // A held key moves no focus, so a new target means that the user clicked there.
    if (event.target !== early[index - 1]?.target && event.target instanceof HTMLElement) event.target.focus();
    play(pressOf(event));
  }
}
