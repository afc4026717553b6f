// Sends edits one at a time, in order, and keeps trying until the server answers. Those that wait outlive the tab.
import { make, page, pause, postJson } from "./dom.js";
import { LateUndo } from "./late-undo.js";
import { refresh } from "./live.js";
import { RecoveryNotice } from "./recovery-notice.js";
import { settleStored } from "./stored-answers.js";
import { clearToast, signedOutToast, toast } from "./toasts.js";
import { isTakenOver, keep } from "./unsent-store.js";

const unanswered = new Set();

let queue = Promise.resolve(), answeredAt = 0;
export let waiting = 0;

/** Every try of one change has the same id, so that it is not applied twice when only its answer was lost. */
export const newRequestId = () => [...crypto.getRandomValues(new Uint32Array(4))].join("-");

const listOf = (edits) => [edits ?? []].flat();

function store() {
  const version = Math.max(answeredAt, Number(page().dataset.version));
  const changes = [...unanswered].map(({ request_id, option, field, edits, foresee, leftOver }) => ({ request_id, option, field, edits: edits ?? listOf(foresee()), version: leftOver?.version ?? version }));
  keep("outbox", changes);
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
 * `field` is the `id` and `text` of the field that the edit saves, if it does. `leftOver` is the change as an earlier page stored it.
 */
export function send(build, settle, { request_id = newRequestId(), foresee = build, field, leftOver } = {}) {
  // A change stays in the option that it was typed in, or out of any, whichever page sends it.
  const option = leftOver ? leftOver.option : page().dataset.option;
  const change = { request_id, option, field, foresee, leftOver };
  unanswered.add(change);
  store();
  count(+1);
  const turn = queue.then(async () => {
    try {
      const edits = (change.edits = listOf(build()));
      if (!edits.length) return;
      store();
      let answer = await deliver({ edits, request_id, option });
      if (answer.uses) answer = (await confirmed(answer)) ? await deliver({ edits, request_id, option, clear_uses: true }) : { cancelled: true };
      answeredAt = answer.version ?? answeredAt;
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

/** What an earlier page of this project left unanswered. `settleField` says whether it showed the answer, and `resendRow` whether it took the change. */
export function resend(found, settleField, resendRow, isReload) {
  const changes = found.filter(({ edits }) => edits.length);
  if (!changes.length) return;
  const undo = new LateUndo(changes);
  // After a reload, “saving…” in the bar goes on where it was.
  const notice = isReload ? null : new RecoveryNotice(changes);
  for (const leftOver of changes) {
    const { request_id, field, edits } = leftOver;
    const note = (answer) => {
      undo.note(leftOver, answer);
      notice?.note(answer);
    };
    if (resendRow(request_id, note)) continue;
    send(() => undo.editsFor(leftOver), (answer) => {
      note(answer);
      settleStored(leftOver, answer);
      if ((field && settleField(field, answer)) || answer.ok || answer.cancelled) return;
      const typed = field?.text ?? edits[0].text ?? Object.values(edits[0].values ?? {}).map((cell) => cell?.value ?? cell).join(", ");
      toast(request_id, `A change that was waiting was not saved. ${answer.message}${typed ? `\nYou typed: ${typed}` : ""}`, { trouble: true });
    }, { request_id, field, foresee: () => edits, leftOver });
  }
  queue.then(() => notice?.finish());
}

document.addEventListener("drafts:changed", () => unanswered.size && store());

async function deliver(change) {
  const [{ paste }] = change.edits;
  const [route, body] = paste ? ["paste", { paste, request_id: change.request_id, option: change.option }] : ["edits", change];
  for (let told; ; await pause(1000)) {
    // Another tab sends it now, and this page is about to reload.
    if (isTakenOver()) continue;
    const response = await postJson(`${page().dataset.draft}/${route}`, body).catch(() => null);
    const answer = await answerIn(response).catch(() => null);
    if (response?.status === 401) {
      signedOutToast();
      // If someone else has signed in, the page finds out by this.
      refresh();
    } else if (answer && response.status <= 500) {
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
