// Gives each load of a page an id, and tells which of those ids are still open in some tab.

const ANSWER_MILLISECONDS = 3000;

const randomId = () => crypto.getRandomValues(new Uint32Array(2)).join("-");

/** It outlasts a reload. A duplicated tab has the same one. */
function tabId() {
  try {
    const id = sessionStorage.getItem("tab") ?? randomId();
    sessionStorage.setItem("tab", id);
    return id;
  } catch {
    return randomId();
  }
}

const tab = tabId();
export const pageId = `${tab}.${randomId()}`;

/** @param {string} id */
export const wasInThisTab = (id) => id.startsWith(`${tab}.`);

// A lock ends with its page, even in a crash. Locks need HTTPS or localhost, so a meeting room calls the roll instead.
navigator.locks?.request(pageId, () => new Promise(() => {})).catch(() => {});
const rollCall = new BroadcastChannel("open-pages");
rollCall.addEventListener("message", ({ data }) => data.asked === pageId && rollCall.postMessage({ here: pageId }));

/**
 * @param {string} id
 * @returns {Promise<boolean>}
 */
export async function isOpen(id) {
  const locks = await navigator.locks?.query().catch(() => null);
  if (locks?.held) return locks.held.some(({ name }) => name === id);
  const listening = new AbortController();
  return new Promise((resolve) => {
    rollCall.addEventListener("message", ({ data }) => data.here === id && resolve(true), { signal: listening.signal });
    rollCall.postMessage({ asked: id });
    setTimeout(resolve, ANSWER_MILLISECONDS, false);
  }).finally(() => listening.abort());
}
