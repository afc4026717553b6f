// Completes names in a rule, and underlines its error while it is being typed.
import { make, on, placeUnder, postJson } from "./dom.js";

const KEYWORDS = ["fails", "works", "and", "or", "not", "otherwise", "at least 2 of (", "never"];
const list = document.getElementById("completions");
const verdicts = new WeakMap();
let completing, timer;

function underline(field) {
  const editor = field.parentElement;
  const verdict = verdicts.get(field);
  const { message = "", before = field.value, at_fault = "" } = verdict?.text === field.value ? verdict : {};
  const after = field.value.slice(before.length + at_fault.length);
  editor.querySelector(".underlay").replaceChildren(before, make("mark", {}, at_fault), `${after} `);
  // The last message stays until the next arrives, so that the rows below do not jump at each key.
  editor.querySelector(".verdict").textContent = field.value ? message || (verdict?.message ?? "") : "";
}

async function check(field) {
  const text = field.value;
  const request = postJson(field.closest("[data-check]").dataset.check, { rule: field.parentElement.dataset.rule, text });
  const response = await request.catch(() => null);
  const verdict = response?.ok && (await response.json());
  if (!verdict || field.value !== text) return;
  verdicts.set(field, { ...verdict, text });
  underline(field);
}

function review(field) {
  underline(field);
  clearTimeout(timer);
  timer = setTimeout(() => check(field), 250);
}

function offer(field) {
  const typed = field.value.slice(0, field.selectionStart);
  const inQuotes = typed.split('"').length % 2 === 0;
  const word = (inQuotes ? typed.slice(typed.lastIndexOf('"')) : typed.match(/[^\s(),&|!∧∨¬"]*$/)[0]).toLowerCase();
  const names = JSON.parse(field.closest("[data-names]").dataset.names);
  const bare = (text) => text.toLowerCase().replace(/^"/, "");
  // After a name comes a keyword, and after a keyword a name.
  const wantsName = /(^|[(,&|!∧∨¬]|\b(and|or|not))\s*$/i.test(typed.slice(0, typed.length - word.length));
  const known = wantsName ? [...names, ...KEYWORDS.slice(4)] : KEYWORDS.slice(0, 4);
  const matches = known.filter((name) => bare(name).startsWith(bare(word)));
  const isMidWord = /^[^\s),]/.test(field.value.slice(field.selectionStart));
  if (!word || isMidWord || !matches.length || matches.some((name) => name.toLowerCase() === word)) return close();
  completing = { field, start: typed.length - word.length, index: 0 };
  list.replaceChildren(...matches.slice(0, 8).map((name, index) => make("li", { role: "option", id: `completion-${index}` }, name)));
  list.hidden = false;
  placeUnder(list, field);
  highlight(0);
}

function highlight(by) {
  completing.index = (completing.index + by + list.children.length) % list.children.length;
  [...list.children].forEach((option, index) => (option.ariaSelected = index === completing.index));
  completing.field.setAttribute("aria-activedescendant", `completion-${completing.index}`);
}

function accept(name = list.children[completing.index].textContent) {
  const { field, start } = completing;
  field.setRangeText(name.endsWith("(") ? name : `${name} `, start, field.selectionStart, "end");
  field.dispatchEvent(new Event("input", { bubbles: true }));
}

export function close() {
  completing?.field.removeAttribute("aria-activedescendant");
  completing = null;
  list.hidden = true;
}

const KEYS = { ArrowDown: () => highlight(1), ArrowUp: () => highlight(-1), Tab: accept, Enter: accept, Escape: close };

on("input", ".rule-editor textarea", (field) => { review(field); offer(field); });
on("draft:set", ".rule-editor textarea", review);
on("focusout", ".rule-editor textarea", close);
on("click", ".rule-editor textarea", close);
on("mousedown", "#completions li", (option, event) => { event.preventDefault(); accept(option.textContent); });

export function useCompletions(_field, event) {
  if (!completing) return;
  event.preventDefault();
  KEYS[event.key]();
}
