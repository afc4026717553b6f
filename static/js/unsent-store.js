// Keeps what is not saved yet in the browser, apart for each user, project and load of a page.
// An open page writes only under its own id, so tabs cannot overwrite each other.
import { pageId } from "./open-pages.js";
import { pageUser } from "./page-user.js";

/**
 * @typedef {{op: string, entry?: number, as_of?: number}} Edit
 * @typedef {{id: string, text: string, token?: string}} Typed
 * @typedef {{request_id: string, option?: string, edits: Edit[], field?: Typed, version?: number}} Change
 * @typedef {{ok?: boolean, cancelled?: boolean, version?: number, entry?: number, summary?: string}} Answer
 * @typedef {[string, {text: string, base: string, token?: string, problem?: Answer | null}]} Draft
 * @typedef {{id: string, problem?: Answer | null}} Row
 * @typedef {{outbox: Change[], drafts: Draft[], rows: Row[]}} Unsent
 */

const project = document.getElementById("page")?.dataset.draft;
const PREFIX = `unsent ${pageUser} ${project} `;

/** Without a user, nothing may pass to another tab. Session storage also takes what local storage refuses. */
const STORAGES = /** @type {const} */ (["localStorage", "sessionStorage"]).slice(pageUser ? 0 : 1);

/** The outbox belongs to the project, and the rest to one of its pages. */
export const PARTS = { outbox: "outbox", drafts: `drafts:${location.pathname}`, rows: `rows:${location.pathname}` };

/** @type {Map<string, string>} By part, what this page has stored. */
const stored = new Map();
let isClosed = false;

/**
 * Storage can be forbidden or full, and the page must work all the same.
 * @template T
 * @param {() => T} action
 */
function attempt(action) {
  try {
    return action();
  } catch {
    return null;
  }
}

/**
 * @param {string} page
 * @param {string} part
 */
export function read(page, part) {
  const values = STORAGES.map((name) => attempt(() => JSON.parse(window[name][`${PREFIX}${page} ${part}`])));
  return values.find((value) => value !== null) ?? null;
}

/**
 * Null or an empty list removes the part.
 * @param {string} page
 * @param {string} part
 * @param {unknown} value
 */
export function write(page, part, value) {
  const key = `${PREFIX}${page} ${part}`;
  const text = JSON.stringify(value);
  let isDone = text === "null" || text === "[]";
  for (const name of STORAGES) {
    if (!isDone && attempt(() => window[name].setItem(key, text)) !== null) isDone = true;
    else attempt(() => window[name].removeItem(key));
  }
  return isDone;
}

/** The parts that other pages have stored for this user and project, by page. */
export function otherPages() {
  /** @type {Map<string, string[]>} */
  const pages = new Map();
  for (const key of STORAGES.flatMap((name) => attempt(() => Object.keys(window[name])) ?? [])) {
    const [page, part] = key.slice(PREFIX.length).split(" ");
    if (key.startsWith(PREFIX) && page !== pageId) pages.set(page, [...(pages.get(page) ?? []), part]);
  }
  return pages;
}

/** Another page took this one for closed, and now sends what waited here. */
export const isTakenOver = () => read(pageId, "heir") !== null;

/** @type {Set<string>} The parts that no storage would take. */
const refused = new Set();

export const isAllKept = () => refused.size === 0;

/**
 * @param {keyof Unsent} kind
 * @param {unknown[]} items
 */
export function keep(kind, items) {
  const text = JSON.stringify(items);
  if ((stored.get(kind) ?? "[]") === text || isTakenOver()) return;
  stored.set(kind, text);
  if (write(pageId, PARTS[kind], items)) refused.delete(kind);
  else refused.add(kind);
  if (isClosed) markClosed();
}

function markClosed() {
  isClosed = true;
  if ([...stored.values()].some((text) => text !== "[]")) write(pageId, "closed", Date.now());
}

addEventListener("pagehide", markClosed);
addEventListener("pageshow", () => {
  isClosed = false;
  write(pageId, "closed", null);
});

/**
 * An earlier release kept these in the tab, under other keys. They are given once.
 * @returns {Unsent}
 */
export function takeEarlierFormat() {
  /** @param {string} key */
  const take = (key) => {
    const items = attempt(() => JSON.parse(sessionStorage[key]));
    attempt(() => sessionStorage.removeItem(key));
    return items ?? [];
  };
  return { outbox: take(`outbox:${project}`), drafts: take(PARTS.drafts), rows: take(PARTS.rows) };
}
