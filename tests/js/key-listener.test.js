import assert from "node:assert/strict";
import { test } from "node:test";
import { FakeElement, keyEvent, loadAfresh, setGlobals } from "./fake-browser.js";

/** Presses the keys on a page whose modules are still loading, and gives those that the key map gets afterwards. */
async function heldOf(events, readyState = "interactive") {
  const listeners = {};
  const addEventListener = (type, listener) => Object.assign(listeners, { [type]: listener });
  setGlobals({ Element: FakeElement, addEventListener, document: { readyState, addEventListener } });
  await loadAfresh("key-listener.js");
  events.forEach(listeners.keydown);
  const held = [];
  listeners["keys:ready"]({ detail: { catchUp: (early) => held.push(...early) } });
  const prevented = events.filter((event) => event.defaultPrevented);
  assert.deepEqual(prevented, held);
  return held.map(({ key }) => key);
}

test("a shortcut is held with the keys after it, except function keys", async () => {
  const events = [keyEvent("k", { ctrlKey: true }), keyEvent("h"), keyEvent("F5"), keyEvent("Enter")];
  assert.deepEqual(await heldOf(events), ["k", "h", "Enter"]);
});

test("typing in a field is held, unless an input method has it", async () => {
  const target = new FakeElement("input");
  assert.deepEqual(await heldOf([keyEvent("a", { target, isComposing: true }), keyEvent("b", { target })]), ["b"]);
});

test("scrolling, reloading and going back are left to the browser", async () => {
  const events = [keyEvent(" "), keyEvent("r", { ctrlKey: true }), keyEvent("ArrowLeft", { altKey: true })];
  assert.deepEqual(await heldOf(events), []);
});

test("nothing is held on a page whose modules failed", async () => {
  assert.deepEqual(await heldOf([keyEvent("k", { ctrlKey: true })], "complete"), []);
});
