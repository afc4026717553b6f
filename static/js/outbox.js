// Sends edits one at a time, in order, and keeps trying until the server answers. Those that wait outlive a reload.
import { make, page, pause, postJson, remembered } from "./dom.js";
import { refresh } from "./live.js";
import { clearToast, signedOutToast, toast } from "./toasts.js";

const STORAGE_KEY = `outbox:${page().dataset.draft}`;
const leftOver = remembered("sessionStorage", STORAGE_KEY) ?? [];
const unanswered = new Set();

let queue = Promise.resolve();
export let waiting = 0;

/** Every try of one change has the same id, so that it is not applied twice when only its answer was lost. */
export const newRequestId = () => [...crypto.getRandomValues(new Uint32Array(4))].join("-");

const listOf = (edits) => [edits ?? []].flat();

function store() {
  const changes = [...unanswered].map(({ request_id, field, edits, foresee }) => ({ request_id, field, edits: edits ?? listOf(foresee()) }));
  remembered("sessionStorage", STORAGE_KEY, changes);
}

function count(change) {
  waiting += change;
  document.body.classList.toggle("sending", waiting > 0);
  document.dispatchEvent(new Event("outbox:changed"));
}

/**
 * `build` gives the edit, or a list of them, when its turn comes; or nothing, to skip it.
 * `settle` gets the answer, with `ok` and the server's fields, before the next edit is built.
 * If building does more than that, `foresee` gives what to send should the page be reloaded first.
 * `field` is the `id` and `text` of the field that the edit saves, if it does.
 */
export function send(build, settle, { request_id = newRequestId(), foresee = build, field } = {}) {
  const change = { request_id, field, foresee };
  unanswered.add(change);
  store();
  count(+1);
  const turn = queue.then(async () => {
    try {
      const edits = (change.edits = listOf(build()));
      if (!edits.length) return;
      store();
      let answer = await deliver({ edits, request_id });
      if (answer.uses) answer = (await confirmed(answer)) ? await deliver({ edits, request_id, clear_uses: true }) : { cancelled: true };
      settle(answer);
    } finally {
      unanswered.delete(change);
      store();
    }
  });
  queue = turn.catch(reportError);
  return turn.then(refresh).finally(() => count(-1));
}

export const drained = () => queue;

/** What an earlier page of this project left unanswered. `settleField` says whether it showed the answer. */
export function resend(settleField) {
  for (const { request_id, field, edits } of leftOver) {
    send(() => edits, (answer) => {
      if ((field && settleField(field, answer)) || answer.ok || answer.cancelled) return;
      const typed = field?.text ?? edits[0].text;
      toast(request_id, `A change that was waiting was not saved. ${answer.message}${typed ? `\nYou typed: ${typed}` : ""}`, { trouble: true });
    }, { request_id, field });
  }
}

document.addEventListener("drafts:changed", () => unanswered.size && store());

async function deliver(change) {
  for (let told; ; await pause(1000)) {
    const response = await postJson(`${page().dataset.draft}/edits`, change).catch(() => null);
    const answer = await answerIn(response).catch(() => null);
    if (response?.status === 401) signedOutToast();
    else if (answer && response.status <= 500) {
      clearToast("outbox");
      return answer;
    } else if (!document.body.classList.contains("out-of-touch")) {
      // A proxy's own error page is not worth showing.
      const why = answer?.isOurs ? answer.message : "The server does not answer.";
      if (why !== told) toast("outbox", `Not saved yet. ${why} Your changes are kept, and sent again until they are saved.`, { trouble: true });
      told = why;
    }
  }
}

async function answerIn(response) {
  const body = await response.text();
  const isOurs = response.headers.get("Content-Type")?.includes("json");
  return { ok: response.ok, isOurs, ...(isOurs ? JSON.parse(body) : { message: body }) };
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
