// Sends edits one at a time, in order, and keeps trying until the server answers.
import { make, page, pause, postJson } from "./dom.js";
import { refresh } from "./live.js";
import { signedOutToast } from "./toasts.js";

let queue = Promise.resolve();
export let waiting = 0;

/** Every try of one change has the same id, so that it is not applied twice when only its answer was lost. */
export const newRequestId = () => [...crypto.getRandomValues(new Uint32Array(4))].join("-");

function count(change) {
  waiting += change;
  document.body.classList.toggle("sending", waiting > 0);
  document.dispatchEvent(new Event("outbox:changed"));
}

/**
 * `build` gives the edit, or a list of them, when its turn comes; or nothing, to skip it.
 * `settle` gets the answer, with `ok` and the server's fields, before the next edit is built.
 */
export function send(build, settle, request_id = newRequestId()) {
  count(+1);
  const turn = queue.then(async () => {
    const edits = [build() ?? []].flat();
    if (!edits.length) return;
    let answer = await deliver({ edits, request_id });
    if (answer.uses) answer = (await confirmed(answer)) ? await deliver({ edits, request_id, clear_uses: true }) : { cancelled: true };
    settle(answer);
  });
  queue = turn.catch(reportError);
  return turn.then(refresh).finally(() => count(-1));
}

export const drained = () => queue;

async function deliver(change) {
  for (;;) {
    try {
      const response = await postJson(`${page().dataset.draft}/edits`, change);
      if (response.status === 401) signedOutToast();
      else if (response.status <= 500) {
        const body = await response.text();
        const isJson = response.headers.get("Content-Type")?.includes("json");
        return { ok: response.ok, ...(isJson ? JSON.parse(body) : { message: body }) };
      }
    } catch {}
    await pause(1000);
  }
}

function confirmed({ message, uses, use_count }) {
  const dialog = document.getElementById("confirm");
  const lines = use_count > uses.length ? [...uses, `and ${use_count - uses.length} more`] : uses;
  dialog.querySelector("h2").textContent = message;
  dialog.querySelector("ul").replaceChildren(...lines.map((line) => make("li", {}, line)));
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes"), { once: true }));
}
