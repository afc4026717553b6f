// Ctrl+K: go to any SIF, hazard or assessment. htmx fetches the matches; this chooses among them.
import { on } from "./dom.js";
import { htmxReady } from "./load-htmx.js";

const dialog = document.getElementById("jump");
const [field, list, status] = dialog.children;
let searching, answered;

function choose(option) {
  for (const one of list.children) one.setAttribute("aria-selected", one === option);
  field.setAttribute("aria-activedescendant", option?.id ?? "");
  option?.scrollIntoView({ block: "nearest" });
}

function expectAnswer() {
  if (!answered) searching = new Promise((resolve) => (answered = resolve));
}

async function begin() {
  if (!dialog.open) dialog.showModal();
  field.select();
  expectAnswer();
  // htmx may arrive after the first keys. This search then takes all that has been typed.
  const htmx = await htmxReady;
  htmx.process(dialog);
  htmx.trigger(field, "opened");
}

field.addEventListener("input", expectAnswer);
field.addEventListener("htmx:finally:request", ({ detail: { ctx } }) => {
  const { aborted, reason } = ctx.request.signal;
  if (aborted && reason !== "timeout") return;
  const isFound = ctx.status === "swapped" && ctx.response.raw.ok;
  if (!isFound) list.replaceChildren();
  choose(list.firstElementChild);
  const trouble = ctx.response?.status === 401 ? "You are signed out." : "The server cannot be reached.";
  status.textContent = !isFound ? trouble : list.children.length ? "↑ and ↓ choose; Enter opens." : "Nothing matches.";
  answered?.();
  answered = null;
});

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
