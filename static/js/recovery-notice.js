// Tells the user what became of the changes that an earlier page left in this browser.
import { clearToast, toast } from "./toasts.js";

/** @import { Answer, Change } from "./unsent-store.js" */

const KEPT = "This browser kept what you had not saved.";
const MOST_LINES = 6;
const LONGEST_LINE = 160;

/** @param {number} count */
const changesWere = (count) => (count === 1 ? "1 change was" : `${count} changes were`);

/** @param {string} line */
const shortened = (line) => (line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line);

export class RecoveryNotice {
  /** @type {Answer[]} */
  #answers = [];
  #key;

  /** @param {Change[]} changes At least one. */
  constructor(changes) {
    this.#key = `recovery ${changes[0].request_id}`;
    this.#say([KEPT, "Saving…"]);
  }

  /** @param {Answer} answer */
  note(answer) {
    if (!answer.cancelled) this.#answers.push(answer);
  }

  /** Each refusal also has its own message, beside its field or in a toast. */
  finish() {
    const saved = this.#answers.filter(({ ok }) => ok);
    const refusedCount = this.#answers.length - saved.length;
    const summaries = saved.flatMap(({ summary }) => (summary ? summary.split("\n") : []));
    const lines = [KEPT];
    if (refusedCount) lines.push(`${changesWere(refusedCount)} not saved. The red messages say why.`);
    if (saved.length) lines.push(`${changesWere(saved.length)} saved${summaries.length ? ":" : "."}`);
    lines.push(...summaries.slice(0, MOST_LINES).map((line) => `• ${shortened(line)}`));
    if (summaries.length > MOST_LINES) lines.push("The history lists the rest.");
    if (this.#answers.length) this.#say(lines);
    else clearToast(this.#key);
  }

  /** @param {string[]} lines */
  #say(lines) {
    toast(this.#key, lines.join("\n"), { stays: true });
  }
}
