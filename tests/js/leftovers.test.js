import assert from "node:assert/strict";
import { test } from "node:test";
import { openProjectPage } from "./fake-browser.js";

openProjectPage();
const { collectLeftovers } = await import("../../static/js/leftovers.js");
const { PARTS, read, write } = await import("../../static/js/unsent-store.js");

test("a tab takes its earlier pages' changes, the oldest first, and leaves a second text for one field", () => {
  const [newer, older] = ["newer", "older"].map((load) => `${sessionStorage.getItem("tab")}.${load}`);
  for (const [index, page] of [newer, older].entries()) {
    write(page, "closed", 2 - index);
    write(page, PARTS.outbox, [page]);
    write(page, PARTS.drafts, [["pfd", { text: page }]]);
  }
  const [outbox, drafts] = [[], []];
  collectLeftovers({
    receive(unsent) {
      outbox.push(...unsent.outbox);
      drafts.push(...unsent.drafts);
    },
    hasDraft: (fieldId) => drafts.some(([id]) => id === fieldId),
  });
  assert.deepEqual(outbox, [older, newer]);
  assert.deepEqual(drafts, [["pfd", { text: older }]]);
  assert.deepEqual([read(newer, PARTS.outbox), read(newer, PARTS.drafts)], [null, [["pfd", { text: newer }]]]);
});
