import assert from "node:assert/strict";
import { test } from "node:test";
import { loadAfresh, setGlobals } from "./fake-browser.js";

function openWith(cookie) {
  setGlobals({ document: { cookie } });
  return loadAfresh("page-user.js");
}

test("a page stays its first user's, and only another user's sign-in replaces that user", async () => {
  const { userHeaders, isUserReplaced } = await openWith("theme=dark; silroom-user=ann.signature");
  assert.deepEqual(userHeaders, { "Silroom-User": "ann" });
  const replaced = ["silroom-user=ann.other", "", "silroom-user=bob.signature"].map((cookie) => {
    setGlobals({ document: { cookie } });
    return isUserReplaced();
  });
  assert.deepEqual(replaced, [false, false, true]);
});

test("a cookie with a similar name names no user", async () => {
  assert.deepEqual((await openWith("not-silroom-user=eve")).userHeaders, {});
});
