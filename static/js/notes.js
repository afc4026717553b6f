// Shows each refusal beside its field, and whether all is saved.
import { act } from "./actions.js";
import { button, make, on } from "./dom.js";
import { discard, drafts, unsaved } from "./drafts.js";
import { keepMine } from "./fields.js";
import { drained, waiting } from "./outbox.js";
import { correct, forget, orphansOf, unsent } from "./rows.js";
import { clearToast } from "./toasts.js";

const bubbles = new Map();

function bubbleOf(id, message, choices) {
  const bubble = make("div", { className: choices.length ? "bubble" : "bubble calm", role: "alert", id }, make("span", {}, message));
  bubble.append(...choices.map(([words, run, key]) => {
    const choice = button(words, run);
    if (key) choice.append(" ", make("kbd", { ariaHidden: "true" }, key));
    return choice;
  }));
  return bubble;
}

function fieldBubble(field, { problem, text }) {
  const then = (run) => () => { run(field); field.focus(); };
  const choices = "theirs" in problem
    ? [[`Keep theirs: ${problem.theirs || "blank"}`, then(discard)], [`Use mine: ${text || "blank"}`, then(keepMine)]]
    : [...(problem.readings ?? []).map(({ words, edit }) => [words, then(() => { discard(field); act(edit); })]), ["Discard", then(discard)]];
  return bubbleOf(`note-${field.id}`, problem.message, choices);
}

function rowBubble(row) {
  if (!row.problem) return bubbleOf(`note-${row.id}`, `“${row.words}” is waiting to be added.`, []);
  const choices = [["Correct it", () => correct(row), "Enter"], ["Discard", () => forget(row), "Esc"]];
  return bubbleOf(`note-${row.id}`, `“${row.words}” was not added. ${row.problem.message}`, choices.slice(document.getElementById(row.line) ? 0 : 1));
}

/** Beside a field if there is room, which leaves the next row free to type in. Under a line, one below another. */
function place(bubble, anchor, below) {
  const box = (anchor.checkVisibility() ? anchor : anchor.closest("[popover]").parentElement).getBoundingClientRect();
  const beside = below === undefined && box.right + bubble.offsetWidth + 24 < innerWidth;
  bubble.style.left = `${beside ? box.right + 6 : Math.max(4, Math.min(box.left, innerWidth - bubble.offsetWidth - 20))}px`;
  bubble.style.top = `${beside ? box.top : Math.min(box.bottom + 2, innerHeight - bubble.offsetHeight - 4) + (below ?? 0)}px`;
  const typing = document.activeElement;
  if (typing.matches(".cell") && overlap(bubble, typing)) bubble.style.top = `${typing.getBoundingClientRect().bottom + 2 + (below ?? 0)}px`;
}

function overlap(one, other) {
  const [a, b] = [one.getBoundingClientRect(), other.getBoundingClientRect()];
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

/** Where bubbles would pile up, show that of the field in use, or else the latest. The others' fields stay red. */
function thinOut() {
  const ordered = [...bubbles].reverse().sort(([a], [b]) => (b === document.activeElement.id) - (a === document.activeElement.id));
  const shown = [];
  for (const [key, { bubble }] of ordered) {
    const isCovered = drafts.has(key) && shown.some((other) => overlap(bubble, other));
    bubble.style.visibility = isCovered ? "hidden" : "";
    if (!isCovered) shown.push(bubble);
  }
}

function show(key, state, create, anchor, below) {
  const isNew = bubbles.get(key)?.state !== state;
  if (isNew) {
    bubbles.get(key)?.bubble.remove();
    bubbles.set(key, { state, bubble: create() });
  }
  const { bubble } = bubbles.get(key);
  const holder = anchor.closest(":popover-open") ?? document.getElementById("notes");
  if (bubble.parentElement !== holder) holder.append(bubble);
  place(bubble, anchor, below);
  // The news of the last action must not cover the buttons of a question.
  if (isNew && overlap(bubble, document.getElementById("toasts"))) clearToast("action");
  return bubble;
}

function showProblems() {
  const wanted = new Set();
  for (const [id, draft] of drafts) {
    const field = document.getElementById(id);
    if (!draft.problem || !field) continue;
    wanted.add(id);
    field.setAttribute("aria-invalid", "true");
    field.setAttribute("aria-errormessage", show(id, draft.problem, () => fieldBubble(field, draft), field).id);
  }
  const stacked = {};
  for (const row of [...unsent].sort((a, b) => Boolean(a.problem?.isOrphaned) - Boolean(b.problem?.isOrphaned))) {
    if (!row.problem && !row.isLate) continue;
    wanted.add(row.id);
    // A row that waits for another goes under that one's bubble, which it would otherwise cover.
    const { line } = (row.problem?.isOrphaned && refusedRows().find((one) => orphansOf(one).includes(row))) || row;
    const anchor = document.getElementById(line) ?? document.querySelector(".bar");
    stacked[line] = (stacked[line] ?? 0) + show(row.id, row.problem ?? "late", () => rowBubble(row), anchor, stacked[line] ?? 0).offsetHeight + 2;
  }
  for (const [key, { bubble }] of bubbles) {
    if (wanted.has(key)) continue;
    bubble.remove();
    bubbles.delete(key);
    for (const name of ["aria-invalid", "aria-errormessage"]) document.getElementById(key)?.removeAttribute(name);
  }
  thinOut();
  showSaving();
}

const refusedRows = () => [...unsent].filter((row) => row.problem);

function showSaving() {
  const refused = unsaved().filter(([, draft]) => draft.problem).length + refusedRows().length;
  const typing = unsaved().some(([, draft]) => draft.text !== draft.base);
  const status = document.getElementById("saving");
  status.textContent = refused ? `${refused} not saved` : waiting ? "saving…" : typing ? "typing…" : "saved";
  status.classList.toggle("unsaved", refused > 0);
}

document.addEventListener("drafts:changed", showProblems);
document.addEventListener("outbox:changed", showSaving);
document.addEventListener("focusin", () => bubbles.size && showProblems());
document.addEventListener("toggle", showProblems, true);
document.addEventListener("scroll", showProblems, true);
addEventListener("resize", showProblems);

// Following a link right after typing waits for the save, and stays if it is refused.
let leaving = false;
on("click", "a[href]", async (link, event) => {
  if (!waiting || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const address = link.href;
  const refusedBefore = bubbles.size;
  await drained();
  leaving = bubbles.size <= refusedBefore;
  if (leaving) location.assign(address);
  else dispatchEvent(new Event("page:stayed"));
  setTimeout(() => (leaving = false), 1000);
});

export function open(address) {
  leaving = true;
  location.assign(address);
}

addEventListener("beforeunload", (event) => {
  if (!leaving && (waiting || unsent.size || unsaved().some(([, draft]) => draft.text !== draft.base))) event.preventDefault();
});
