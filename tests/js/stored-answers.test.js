import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";
import { emptyStorage, openProjectPage } from "./fake-browser.js";

openProjectPage();
const { settleStored } = await import("../../static/js/stored-answers.js");
const { PARTS, read, write } = await import("../../static/js/unsent-store.js");
beforeEach(emptyStorage);

const CHANGE = { request_id: "sent", field: { id: "pfd", text: "0.1", token: "mine" } };
const DRAFT = { text: "0.1", base: "1", token: "mine" };
const [SAVED, REFUSED] = [{ ok: true }, { ok: false }];

function settled(part, items, answer, closedAt = 1) {
  write("old", "closed", closedAt);
  write("old", part, items);
  settleStored(CHANGE, answer);
  return read("old", part);
}
const settledDraft = (draft, answer) => settled(PARTS.drafts, [["pfd", draft]], answer)?.[0][1];

test("a saved row is forgotten, and a refused one keeps the reason", () => {
  const rows = [{ id: "sent" }, { id: "other" }];
  assert.deepEqual(settled(PARTS.rows, rows, SAVED), [{ id: "other" }]);
  assert.deepEqual(settled(PARTS.rows, rows, REFUSED), [{ id: "sent", problem: REFUSED }, { id: "other" }]);
});

test("a saved draft is forgotten, and a refused one keeps the reason", () => {
  assert.equal(settledDraft(DRAFT, SAVED), undefined);
  assert.deepEqual(settledDraft(DRAFT, REFUSED), { ...DRAFT, problem: REFUSED });
});

test("what was typed after the change now starts from the saved text", () => {
  assert.deepEqual(settledDraft({ ...DRAFT, text: "0.15" }, SAVED), { ...DRAFT, text: "0.15", base: "0.1" });
});

test("another tab's draft and an open page's rows are left alone", () => {
  assert.deepEqual(settledDraft({ ...DRAFT, token: "theirs" }, SAVED), { ...DRAFT, token: "theirs" });
  assert.deepEqual(settled(PARTS.rows, [{ id: "sent" }], SAVED, null), [{ id: "sent" }]);
});
