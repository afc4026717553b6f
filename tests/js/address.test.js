import assert from "node:assert/strict";
import { test } from "node:test";

const written = [];
globalThis.addEventListener = () => {};
globalThis.location = { href: "http://silroom.test/" };
globalThis.history = {
  replaceState(_state, _title, href) {
    written.push(href);
    location.href = href;
  },
};
const { currentAddress, replaceAddress } = await import("../../static/js/address.js");

test("a burst of addresses is paced, and the last one reaches the address bar", ({ mock }) => {
  mock.timers.enable({ apis: ["setTimeout"] });
  for (let step = 1; step <= 150; step++) replaceAddress(new URL(`http://silroom.test/?step=${step}`));
  assert.equal(written.length, 20);
  assert.equal(currentAddress().search, "?step=150");
  mock.timers.tick(500);
  assert.deepEqual(written.slice(20), ["http://silroom.test/?step=150"]);
});
