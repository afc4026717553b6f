// The address of what this tab shows. The address bar follows it as fast as browsers allow.

// WebKit throws after 100 changes in 10 s (30 s in older Safari). Firefox and Chromium stop at 200.
const WINDOW_MILLISECONDS = 30_000;
const MOST_AT_ONCE = 20;
const PACE_MILLISECONDS = 500;

/** @type {string | null} What the address bar does not show yet. */
let ahead = null;
/** @type {number[]} */
let writtenAt = [];
let timer = 0;

/** Use this instead of `location` wherever the query matters. */
export const currentAddress = () => new URL(ahead ?? location.href);

/** @param {URL} address */
export function replaceAddress(address) {
  ahead = address.href;
  writtenAt = writtenAt.filter((time) => performance.now() - time < WINDOW_MILLISECONDS);
  if (timer) return;
  if (writtenAt.length < MOST_AT_ONCE) write();
  else timer = setTimeout(write, PACE_MILLISECONDS);
}

function write() {
  timer = 0;
  if (ahead === null) return;
  writtenAt.push(performance.now());
  try {
    history.replaceState(null, "", ahead);
  } catch {
    // Refused. Chromium refuses without a word, so the address itself is checked below.
  }
  if (location.href === ahead) ahead = null;
  else timer = setTimeout(write, PACE_MILLISECONDS);
}

addEventListener("popstate", () => {
  ahead = null;
});
