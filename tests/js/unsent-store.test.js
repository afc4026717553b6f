import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";
import { emptyStorage, openProjectPage } from "./fake-browser.js";

openProjectPage();
const { pageId, wasInThisTab } = await import("../../static/js/open-pages.js");
const store = await import("../../static/js/unsent-store.js");
beforeEach(emptyStorage);

function refuse() {
  throw new Error("Full");
}

test("a page's id tells its tab", () => {
  assert.deepEqual([wasInThisTab(pageId), wasInThisTab("1-2.3-4")], [true, false]);
});

test("an empty list removes its part", () => {
  store.write("old", "outbox", [1]);
  assert.deepEqual(store.read("old", "outbox"), [1]);
  store.write("old", "outbox", []);
  assert.deepEqual(Object.keys(localStorage), []);
});

test("other pages are those of this user and project, without this one", () => {
  for (const page of ["old", pageId]) store.write(page, "outbox", [1]);
  localStorage.setItem("unsent bob /projects/p his outbox", "[1]");
  localStorage.setItem("unsent ann /projects/q elsewhere outbox", "[1]");
  assert.deepEqual([...store.otherPages()], [["old", ["outbox"]]]);
});

test("session storage takes what local storage refuses, and the page knows when neither does", () => {
  localStorage.setItem = refuse;
  store.keep("rows", [1]);
  assert.deepEqual([store.read(pageId, store.PARTS.rows), store.isAllKept()], [[1], true]);
  sessionStorage.setItem = refuse;
  store.keep("rows", [2]);
  assert.equal(store.isAllKept(), false);
});

test("an earlier release's outbox is given once", () => {
  sessionStorage.setItem("outbox:/projects/p", "[1]");
  assert.deepEqual([store.takeEarlierFormat().outbox, store.takeEarlierFormat().outbox], [[1], []]);
});
