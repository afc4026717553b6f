import assert from "node:assert/strict";
import { test } from "node:test";
import { openProjectPage } from "./fake-browser.js";

openProjectPage();
const { RecoveryNotice } = await import("../../static/js/recovery-notice.js");

/** The lines of the toast that is left after these answers. */
function linesAfter(answers) {
  const toasts = new Set();
  document.getElementById = () => ({ append: (toast) => toasts.add(toast) });
  document.createElement = () => ({
    append(first) {
      this.first ??= first;
    },
    remove() {
      toasts.delete(this);
    },
  });
  const notice = new RecoveryNotice([{ request_id: "sent" }]);
  for (const answer of answers) notice.note(answer);
  notice.finish();
  return [...toasts].flatMap((toast) => toast.first.first.split("\n"));
}

test("refusals come before what was saved", () => {
  assert.deepEqual(linesAfter([{ ok: true, summary: "Added H-1" }, { ok: false }, { ok: false }]).slice(1), [
    "2 changes were not saved. The red messages say why.",
    "1 change was saved:",
    "• Added H-1",
  ]);
});

test("a long list and its long lines are cut short", () => {
  const lines = linesAfter(Array(7).fill({ ok: true, summary: "x".repeat(200) }));
  assert.deepEqual(lines.slice(2), [...Array(6).fill(`• ${"x".repeat(160)}…`), "The history lists the rest."]);
});

test("no notice is left if every change was cancelled", () => {
  assert.deepEqual(linesAfter([{ cancelled: true }]), []);
});
