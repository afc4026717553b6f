import assert from "node:assert/strict";
import { test } from "node:test";
import { FakeElement, keyEvent, loadAfresh, setGlobals } from "./fake-browser.js";

setGlobals({ navigator: { platform: "Win32" }, Element: FakeElement });
const { helpRows, runBindings } = await loadAfresh("key-bindings.js");

/** The indexes of the bindings that ran. */
function ran(bindings, event) {
  const indexes = [];
  const run = (index, takes) => () => {
    indexes.push(index);
    if (takes) event.preventDefault();
  };
  const complete = bindings.map((binding, index) => ({ where: {}, run: run(index, binding.takes), ...binding }));
  runBindings(complete, event);
  return indexes;
}

test("bindings run in order until one takes the key", () => {
  const keys = ["Enter"];
  const bindings = [{ keys }, { keys: ["Esc"] }, { keys, run: null }, { keys, takes: true }, { keys }];
  assert.deepEqual(ran(bindings, keyEvent("Enter")), [0, 3]);
});

test("modifiers must match, unless the binding allows any", () => {
  const bindings = [{ keys: ["Enter"] }, { keys: ["Enter"], anyModifiers: true }, { keys: ["Shift+Enter"] }];
  assert.deepEqual(ran(bindings, keyEvent("Enter", { shiftKey: true })), [1, 2]);
});

test("a binding applies within its place, and not in the exception", () => {
  const bindings = [{ keys: ["F2"], where: { within: ".cell", except: "[popover]" } }];
  const on = (...selectors) => ran(bindings, keyEvent("F2", { target: new FakeElement(...selectors) }));
  assert.deepEqual([on(".cell"), on("a"), on(".cell", "[popover]")], [[0], [], []]);
});

test("the help has one row for each wording under a heading", () => {
  const where = { heading: "In a table" };
  const bindings = [
    { keys: ["Home"], where, help: null },
    { keys: ["↑", "↓"], where, help: "Move" },
    { keys: ["?"], where: { heading: "Anywhere" }, help: "Help" },
    { keys: ["↓", "Tab"], where, help: "Move" },
  ];
  assert.deepEqual([...helpRows(bindings, "In a table")], [["Move", ["↑", "↓", "Tab"]]]);
});
