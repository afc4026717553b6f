// A list is as it was left, with its filters and its scroll, when this tab comes back to it.
import { currentAddress } from "./address.js";
import { remembered } from "./dom.js";

/** @typedef {{search: string, top: number}} Kept */

/** @param {string} path */
const keyOf = (path) => `list ${path}`;

/**
 * @param {string} path
 * @returns {Kept | null}
 */
const keptFor = (path) => remembered("sessionStorage", keyOf(path)) ?? null;

const isList = () => document.querySelector("main #search[data-param], main .agenda-list") !== null;

addEventListener("pagehide", () => {
  if (!isList()) return;
  remembered("sessionStorage", keyOf(location.pathname), { search: currentAddress().search, top: scrollY });
});

// In the capture phase, so that whatever else follows the link sees its whole address.
addEventListener(
  "click",
  ({ target }) => {
    const link = target instanceof Element ? target.closest("#page nav a[href]") : null;
    // The link to the list that is open starts it afresh.
    if (!(link instanceof HTMLAnchorElement) || link.search || link.pathname === location.pathname) return;
    link.search = keptFor(link.pathname)?.search ?? "";
  },
  true,
);

const kept = isList() && !location.hash ? keptFor(location.pathname) : null;
if (kept?.search === location.search) scrollTo(0, kept.top);
