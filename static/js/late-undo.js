// Undo means "my latest change". One that is sent late must still mean the change that it meant when it was pressed.

/** @import { Answer, Change, Edit } from "./unsent-store.js" */

/** @param {Edit[]} edits */
const isUndo = ([edit]) => edit?.op === "undo" && !edit.entry && !edit.as_of;

/** Follows the changes of one outbox as they are sent again, in their order. */
export class LateUndo {
  /** @type {Answer[]} The answers that an undo could be meant for, the latest last. */
  #answers = [];
  /** @type {Map<Change, Answer | undefined>} */
  #meant = new Map();
  /** By change, the version that its page showed. */
  #versions;

  /** @param {Change[]} changes */
  constructor(changes) {
    this.#versions = new Map(changes.map((change) => [change, change.version]));
  }

  /**
   * What to send, once all earlier changes have their answers.
   * @param {Change} change
   * @returns {Edit[]}
   */
  editsFor(change) {
    if (!isUndo(change.edits)) return change.edits;
    if (!this.#meant.has(change)) this.#meant.set(change, this.#answers.pop());
    const answer = this.#meant.get(change);
    if (!answer) return [{ op: "undo", as_of: this.#versions.get(change) }];
    // A change that was refused leaves nothing to take back.
    return answer.ok ? [{ op: "undo", entry: answer.entry }] : [];
  }

  /**
   * @param {Change} change
   * @param {Answer} answer
   */
  note(change, answer) {
    if (change.edits[0].op !== "undo" && (answer.entry || !answer.ok)) this.#answers.push(answer);
    // For the next page, should this one close before the undo's turn.
    if (answer.entry) for (const waiting of this.#versions.keys()) waiting.version = answer.version;
  }
}
