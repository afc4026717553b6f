// A change may be sent from another page than the one that it was typed on. Its field or row still learns the answer.
import { otherPages, read, write } from "./unsent-store.js";

/** @import { Answer, Change, Draft, Row } from "./unsent-store.js" */

/**
 * @param {Row[]} rows
 * @param {Change} change
 * @param {Answer} answer
 */
function settledRows(rows, { request_id }, answer) {
  if (answer.ok) return rows.filter(({ id }) => id !== request_id);
  return rows.map((row) => (row.id === request_id ? { ...row, problem: answer } : row));
}

/**
 * @param {Draft[]} drafts
 * @param {Change} change
 * @param {Answer} answer
 */
function settledDrafts(drafts, { field }, answer) {
  return drafts.flatMap(([id, draft]) => {
    if (!field?.token || field.token !== draft.token) return [[id, draft]];
    // More was typed after this change.
    if (draft.text !== field.text) return [[id, answer.ok ? { ...draft, base: field.text } : draft]];
    return answer.ok || answer.cancelled ? [] : [[id, { ...draft, problem: answer }]];
  });
}

/**
 * @param {Change} change
 * @param {Answer} answer
 */
export function settleStored(change, answer) {
  for (const [page, parts] of otherPages()) {
    // An open page's parts are its own to write.
    if (!parts.includes("heir") && !parts.includes("closed")) continue;
    for (const part of parts) {
      if (part.startsWith("rows:")) write(page, part, settledRows(read(page, part) ?? [], change, answer));
      if (part.startsWith("drafts:")) write(page, part, settledDrafts(read(page, part) ?? [], change, answer));
    }
  }
}
