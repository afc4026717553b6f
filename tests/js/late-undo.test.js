import assert from "node:assert/strict";
import { test } from "node:test";
import { LateUndo } from "../../static/js/late-undo.js";

const change = (op) => ({ edits: [{ op }], version: 3 });

test("each undo takes back the latest change that is left, and a retry means the same one", () => {
  const [first, second, undo, nextUndo] = ["set", "set", "undo", "undo"].map(change);
  const late = new LateUndo([first, second, undo, nextUndo]);
  assert.equal(late.editsFor(first), first.edits);
  late.note(first, { ok: true, entry: 10, version: 4 });
  late.note(second, { ok: true, entry: 11, version: 5 });
  const entries = [undo, undo, nextUndo].map((sent) => late.editsFor(sent)[0].entry);
  assert.deepEqual(entries, [11, 11, 10]);
});

test("an undo of a refused change sends nothing", () => {
  const [refused, undo] = ["set", "undo"].map(change);
  const late = new LateUndo([refused, undo]);
  late.note(refused, { ok: false });
  assert.deepEqual(late.editsFor(undo), []);
});

test("an undo with no change before it names the version that its page showed", () => {
  const undo = change("undo");
  assert.deepEqual(new LateUndo([undo]).editsFor(undo), [{ op: "undo", as_of: 3 }]);
});
