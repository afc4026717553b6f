// Shows each refusal beside its field, and whether all is saved.
import { button, make, on } from "./dom.js";
import { discard, drafts, unsaved } from "./drafts.js";
import { keepMine } from "./fields.js";
import { drained, waiting } from "./outbox.js";

const bubbles = new Map();

function bubbleFor(field, { problem, text }) {
  const bubble = make("div", { className: "bubble", role: "alert", id: `note-${field.id}` }, make("span", {}, problem.message));
  const choice = (words, run) => bubble.append(button(words, () => { run(field); field.focus(); }));
  if ("theirs" in problem) {
    choice(`Keep theirs: ${problem.theirs || "blank"}`, discard);
    choice(`Use mine: ${text || "blank"}`, keepMine);
  } else {
    choice("Discard", discard);
  }
  return bubble;
}

/** To the right if there is room, which leaves the next row free to type in. */
function place(bubble, field) {
  const anchor = field.checkVisibility() ? field : field.closest("[popover]").parentElement;
  const box = anchor.getBoundingClientRect();
  const beside = box.right + bubble.offsetWidth + 24 < innerWidth;
  bubble.style.left = `${beside ? box.right + 6 : Math.max(4, Math.min(box.left, innerWidth - bubble.offsetWidth - 20))}px`;
  bubble.style.top = `${beside ? box.top : box.bottom + 2}px`;
}

function showProblems() {
  for (const [id, { bubble, problem }] of bubbles) {
    if (drafts.get(id)?.problem === problem) continue;
    bubble.remove();
    bubbles.delete(id);
    for (const name of ["aria-invalid", "aria-errormessage"]) document.getElementById(id)?.removeAttribute(name);
  }
  for (const [id, draft] of drafts) {
    const field = document.getElementById(id);
    if (!draft.problem || !field) continue;
    if (!bubbles.has(id)) bubbles.set(id, { problem: draft.problem, bubble: bubbleFor(field, draft) });
    const { bubble } = bubbles.get(id);
    const holder = field.closest(":popover-open") ?? document.getElementById("notes");
    if (bubble.parentElement !== holder) holder.append(bubble);
    field.setAttribute("aria-invalid", "true");
    field.setAttribute("aria-errormessage", bubble.id);
    place(bubble, field);
  }
  showSaving();
}

function showSaving() {
  const refused = unsaved().filter(([, draft]) => draft.problem).length;
  const typing = unsaved().some(([, draft]) => draft.text !== draft.base);
  const status = document.getElementById("saving");
  status.textContent = refused ? `${refused} not saved` : waiting ? "saving…" : typing ? "typing…" : "saved";
  status.classList.toggle("unsaved", refused > 0);
}

document.addEventListener("drafts:changed", showProblems);
document.addEventListener("outbox:changed", showSaving);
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
  setTimeout(() => (leaving = false), 1000);
});

export function open(address) {
  leaving = true;
  location.assign(address);
}

addEventListener("beforeunload", (event) => {
  if (!leaving && (waiting || unsaved().some(([, draft]) => draft.text !== draft.base))) event.preventDefault();
});
