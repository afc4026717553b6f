// Keeps the page in step with the project: one event stream says "version N", and the page is fetched again.
import { currentAddress } from "./address.js";
import { page, pause } from "./dom.js";
import { htmxReady } from "./load-htmx.js";
import { morphPage } from "./morph.js";
import { clearToast, signedOutToast, toast } from "./toasts.js";

// The server repeats its news every ten seconds.
const SILENCE_MILLISECONDS = 25_000;
const LOST = "The connection is lost, so results may be out of date. What you type is kept, and sent when it is back.";

let stream, watchdog, running, wanted, said, failures = 0;
export let morphing = false;

/** Resolves once the page shows something at least as new as this call. Calls in between share one fetch. */
export function refresh() {
  wanted = true;
  running ??= (async () => {
    while (wanted) {
      wanted = false;
      await fetchAndMorph().catch(() => reconnect());
    }
    running = null;
  })();
  return running;
}

async function fetchAndMorph() {
  const response = await fetch(currentAddress(), { signal: AbortSignal.timeout(30_000) });
  if (response.status === 401) return outOfTouch(signedOutToast);
  // A proxy's error page is HTML too, and must not take the page's place.
  if (response.status >= 500) throw new Error(response.statusText);
  const text = await response.text();
  if (!response.headers.get("Content-Type").includes("html")) {
    if (response.status !== 404) throw new Error(text);
    return outOfTouch(() => toast("line", JSON.parse(text).message, { trouble: true }));
  }
  await htmxReady;
  await pointerUp;
  const focused = document.activeElement;
  const selection = [focused.selectionStart, focused.selectionEnd, focused.selectionDirection];
  const wasAllSelected = selection[0] === 0 && selection[1] === focused.value?.length;
  morphing = true;
  try {
    await morphPage(text);
    document.dispatchEvent(new Event("page:morphed"));
    const again = focused.id && document.getElementById(focused.id);
    if (again && again !== document.activeElement) again.focus({ preventScroll: true });
    // Each new row pushes its table's blank line down.
    if (again && again.matches("[data-key]") && Date.now() - typedAt < 3000) again.scrollIntoView({ block: "nearest", inline: "nearest" });
    if (again && selection[0] != null) wasAllSelected ? again.select() : again.setSelectionRange(...selection);
  } finally {
    morphing = false;
  }
  if ("recomputing" in page().dataset) pause(300).then(refresh);
}

let typedAt = 0;
export const noteTyping = () => (typedAt = Date.now());

// A morph between press and release could move what is being clicked. A slider needs it while dragged.
let pointerUp;
document.addEventListener("pointerdown", ({ target }) => {
  if (target.matches("[type=range], select")) return;
  const released = new Promise((resolve) => document.addEventListener("pointerup", () => setTimeout(resolve), { once: true }));
  pointerUp = Promise.race([released, pause(1000)]);
});

function outOfTouch(say) {
  if (!document.body.classList.contains("out-of-touch") || say === signedOutToast) say();
  document.body.classList.add("out-of-touch");
  document.getElementById("here").textContent = "offline";
}

function connect() {
  disconnect();
  stream = new EventSource(`${page().dataset.draft}/stream`);
  watchdog = setTimeout(reconnect, SILENCE_MILLISECONDS);
  stream.onerror = reconnect;
  stream.onmessage = async ({ data }) => {
    const news = JSON.parse(data);
    clearTimeout(watchdog);
    watchdog = setTimeout(reconnect, SILENCE_MILLISECONDS);
    document.dispatchEvent(new CustomEvent("stream:news", { detail: news }));
    await running;
    if (news.stamp !== page().dataset.stamp || document.body.classList.contains("out-of-touch")) await refresh();
    if (stream?.readyState !== EventSource.OPEN) return;
    document.body.classList.remove("out-of-touch");
    clearToast("line");
    [said, failures] = [null, 0];
  };
}

function disconnect() {
  clearTimeout(watchdog);
  stream?.close();
  stream = null;
}

async function sayWhy(response) {
  const why = (await response.json().catch(() => null))?.message;
  if (why && why !== said) toast("line", `${(said = why)} ${LOST}`, { trouble: true });
}

/** The page answers but its stream does not, which may be for the limit on streams. */
async function askStream() {
  const asking = new AbortController();
  const response = await fetch(`${page().dataset.draft}/stream`, { signal: asking.signal }).catch(() => null);
  if (response?.status === 429) await sayWhy(response).then(() => pause(5000));
  asking.abort();
}

function reconnect() {
  disconnect();
  outOfTouch(() => toast("line", LOST, { trouble: true }));
  watchdog = setTimeout(async () => {
    // A stream cannot say why it failed, but a fetch can.
    const response = await fetch(currentAddress()).catch(() => null);
    if (response?.status === 401) signedOutToast();
    // Not a page of the project: this person is no longer on its team.
    if (response?.status === 404 && !response.headers.get("Content-Type").includes("html")) return location.reload();
    if (response?.status === 503) await sayWhy(response);
    if (response?.ok && ++failures > 1) await askStream();
    if (!document.hidden) connect();
  }, 1000);
}

// Browsers allow six connections to a server, so a hidden tab gives up its stream.
document.addEventListener("visibilitychange", () => (document.hidden ? disconnect() : connect()));
addEventListener("pagehide", disconnect);
addEventListener("offline", reconnect);
addEventListener("pageshow", ({ persisted }) => persisted && connect());
if (!document.hidden) connect();
if ("recomputing" in page().dataset) refresh();
