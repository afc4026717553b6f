// Takes over what closed pages left unsent. One page takes each outbox whole, so that its order holds.
import { isOpen, pageId, wasInThisTab } from "./open-pages.js";
import { isUserReplaced } from "./page-user.js";
import { isAllKept, isTakenOver, otherPages, PARTS, read, takeEarlierFormat, write } from "./unsent-store.js";

/** @import { Draft, Unsent } from "./unsent-store.js" */

/** Long enough for another tab's claim to show in this one. */
const CLAIM_MILLISECONDS = 400;
/** A tab that was away for longer than this was closed and restored, not reloaded. */
const RELOAD_MILLISECONDS = 20_000;
/** How long a page that was only asleep can still learn that it was taken over. */
const HEIR_MILLISECONDS = 30 * 24 * 3600 * 1000;

/** @param {number} milliseconds */
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/**
 * @typedef {object} Heir
 * @property {(unsent: Unsent, isReload: boolean) => void} receive Stores them as this page's own before it returns.
 * @property {(fieldId: string) => boolean} hasDraft
 * @property {(isAllKept: boolean) => void} reload
 */

/**
 * Half-typed text and refused rows come back only as their page opens, never into a page that is in use.
 * @param {Heir} heir
 * @param {string} page
 * @param {boolean} isOpening
 */
function take(heir, page, isOpening) {
  /** @type {Draft[]} */
  const drafts = (isOpening && read(page, PARTS.drafts)) || [];
  const rows = (isOpening && read(page, PARTS.rows)) || [];
  // A field shows one text. A second one for it waits for the next visit.
  const later = drafts.filter(([id]) => heir.hasDraft(id));
  const outbox = read(page, PARTS.outbox) ?? [];
  const isReload = wasInThisTab(page) && Date.now() - read(page, "closed") < RELOAD_MILLISECONDS;
  heir.receive({ outbox, drafts: drafts.filter((draft) => !later.includes(draft)), rows }, isReload);
  write(page, PARTS.outbox, null);
  if (!isOpening) return;
  write(page, PARTS.drafts, later);
  write(page, PARTS.rows, null);
}

/** @param {string} page */
const claim = (page) => write(page, "heir", { page: pageId, at: Date.now() });

/** @param {string} page */
const isGone = async (page) => read(page, "closed") !== null || !(await isOpen(page));

/** @type {Set<string>} */
const considered = new Set();

/**
 * Storage has no transactions. So each tab writes its claim and waits, and the last claim stands.
 * @param {Heir} heir
 * @param {string} page
 * @param {boolean} isOpening
 */
async function takeIfGone(heir, page, isOpening) {
  if (considered.has(page)) return;
  considered.add(page);
  while (await isGone(page)) {
    claim(page);
    await pause(CLAIM_MILLISECONDS);
    if (isTakenOver()) break;
    if (read(page, "heir")?.page === pageId) take(heir, page, isOpening);
    else if (isOpening) {
      // The winner may want only the outbox.
      await pause(CLAIM_MILLISECONDS * (2 + Math.random()));
      continue;
    }
    break;
  }
  considered.delete(page);
}

/**
 * The oldest first, as they were typed.
 * @param {string[]} wanted
 */
function pagesWith(wanted) {
  const pages = [...otherPages()].filter(([, parts]) => parts.some((part) => wanted.includes(part)));
  /** @param {string} page */
  const closedAt = (page) => read(page, "closed") ?? Date.now();
  return pages.map(([page]) => page).sort((first, second) => closedAt(first) - closedAt(second));
}

function forgetEmptyPages() {
  for (const [page, parts] of otherPages()) {
    if (parts.some((part) => part !== "closed" && part !== "heir")) continue;
    write(page, "closed", null);
    if (Date.now() - read(page, "heir")?.at > HEIR_MILLISECONDS) write(page, "heir", null);
  }
}

/**
 * Call it once, as the page opens.
 * @param {Heir} heir
 */
export function collectLeftovers(heir) {
  forgetEmptyPages();
  heir.receive(takeEarlierFormat(), true);
  for (const page of pagesWith(Object.values(PARTS))) {
    // After a reload there is no wait, so that nothing typed now gets ahead.
    if (wasInThisTab(page) && read(page, "closed") !== null) {
      claim(page);
      take(heir, page, true);
    } else {
      takeIfGone(heir, page, true);
    }
  }
  // News means that this tab is in view and in touch, so it can send and its messages are seen.
  document.addEventListener("stream:news", () => {
    if (isUserReplaced()) return;
    for (const page of pagesWith([PARTS.outbox])) takeIfGone(heir, page, false);
  });

  let isReloading = false;
  const reloadIfStale = () => {
    if (isReloading || !(isUserReplaced() || isTakenOver())) return;
    isReloading = true;
    heir.reload(isAllKept());
  };
  for (const type of ["focus", "pageshow", "storage"]) addEventListener(type, reloadIfStale);
  for (const type of ["page:morphed", "stream:news"]) document.addEventListener(type, reloadIfStale);
}
