import assert from "node:assert/strict";
import { test } from "node:test";
import { FakeElement, keyEvent, loadAfresh, setGlobals } from "./fake-browser.js";

function keysOn(platform) {
  setGlobals({ navigator: { platform }, Element: FakeElement });
  return loadAfresh("keys.js");
}
const [windows, mac] = [await keysOn("Win32"), await keysOn("MacIntel")];
const inField = { target: new FakeElement("input:read-write") };
const optionA = { altKey: true, code: "KeyA", keyCode: 65 };

for (const [situation, keys, key, more, name] of [
  ["an arrow", windows, "ArrowUp", {}, "↑"],
  ["Shift with Enter", windows, "Enter", { shiftKey: true }, "Shift+Enter"],
  ["Caps Lock", windows, "Z", { ctrlKey: true }, "Ctrl+Z"],
  ["Command", mac, "z", { metaKey: true, shiftKey: true }, "Ctrl+Shift+Z"],
  ["a sign that needs Shift", windows, "/", { ctrlKey: true, shiftKey: true }, "Ctrl+/"],
  ["a sign that needs AltGr", windows, "?", { ctrlKey: true, altKey: true }, "?"],
  ["AZERTY", windows, "a", { altKey: true, code: "KeyQ" }, "Alt+A"],
  ["Cyrillic", windows, "ф", { altKey: true, code: "KeyA" }, "Alt+A"],
  ["Alt with an arrow", windows, "ArrowDown", { altKey: true }, "Alt+↓"],
  ["AltGr with a letter", windows, "ą", { ...optionA, ctrlKey: true }, "Ą"],
  ["AltGr with an arrow", windows, "ArrowDown", { altKey: true, ctrlKey: true }, ""],
  ["Option in a field", mac, "å", { ...optionA, ...inField }, "Å"],
  ["Option outside a field", mac, "å", optionA, "Alt+A"],
  ["Control and Option in a field", mac, "å", { ...optionA, ...inField, ctrlKey: true }, "Alt+A"],
  ["Option, Shift and a sign", mac, "˜", { altKey: true, shiftKey: true, keyCode: 78 }, "Alt+Shift+N"],
]) {
  test(`${situation} is named "${name}"`, () => assert.equal(keys.fullName(keyEvent(key, more)), name));
}

test("an input method keeps its keys, but not a shortcut with its key code", () => {
  assert.ok(mac.isForInputMethod(keyEvent("Enter", { isComposing: true })));
  assert.ok(mac.isForInputMethod(keyEvent("Enter", { keyCode: 229 })));
  assert.ok(!mac.isForInputMethod(keyEvent("Dead", { keyCode: 229, altKey: true, code: "KeyU" })));
  assert.ok(!mac.isForInputMethod(keyEvent("Enter", { keyCode: 13 })));
});

test("a held key types only if its modifiers make a character", () => {
  const types = (keys, key, more) => keys.isTyping(keys.pressOf(keyEvent(key, more)));
  assert.ok(types(windows, "ą", { altKey: true, altGraph: true }));
  assert.ok(types(mac, "å", { altKey: true }));
  assert.ok(!types(windows, "a", { altKey: true }));
  assert.ok(!types(mac, "a", { metaKey: true }));
});
