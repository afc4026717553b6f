// Ctrl+K: go to any SIF, hazard or assessment.
import { on, page } from "./dom.js";

const dialog = document.getElementById("jump");
const [field, list, status] = dialog.children;
let searching;

function choose(option) {
  for (const one of list.children) one.setAttribute("aria-selected", one === option);
  field.setAttribute("aria-activedescendant", option?.id ?? "");
  option?.scrollIntoView({ block: "nearest" });
}

function search() {
  const own = (searching = (async () => {
    const response = await fetch(`${page().dataset.home}/jump?${new URLSearchParams({ search: field.value })}`).catch(() => null);
    const html = response?.ok ? await response.text() : null;
    if (own !== searching) return searching;
    list.innerHTML = html ?? "";
    choose(list.firstElementChild);
    status.textContent = html === null ? "The server cannot be reached." : list.children.length ? "↑ and ↓ choose; Enter opens." : "Nothing matches.";
  })());
}

function begin() {
  if (!dialog.open) dialog.showModal();
  field.select();
  search();
}

field.addEventListener("input", search);

export async function chooseMatch(_field, event) {
  const step = { ArrowDown: "nextElementSibling", ArrowUp: "previousElementSibling" }[event.key];
  event.preventDefault();
  await searching;
  const chosen = list.querySelector("[aria-selected=true]");
  choose(chosen?.[step] ?? chosen);
}

/** Resolves to the path of the page that is opening, if anything matched. */
export async function openMatch() {
  // A quick typist is ahead of the answer, and must not be sent to a match for half the tag.
  await searching;
  const chosen = list.querySelector("[aria-selected=true]");
  chosen?.click();
  return chosen?.pathname;
}

on("click", "#go-to", begin);
on("click", "#jump a", () => dialog.close());

export function openJump(_target, event) {
  event.preventDefault();
  begin();
}
