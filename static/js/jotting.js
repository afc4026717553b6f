// Adds a comment, an action, an assumption or a parked item without leaving the page.
import { own } from "./comments.js";
import { on, page, remembered } from "./dom.js";
import { send } from "./outbox.js";
import { pageUser } from "./page-user.js";
import { toast } from "./toasts.js";

const TITLES = { comment: "Comment on", action: "Action for", assumption: "Assumption about", parked: "Park a question about" };
const STORAGE = pageUser ? "localStorage" : "sessionStorage";
const STORAGE_KEY = `jot:${pageUser}:${location.pathname}`;
const dialog = document.getElementById("jot");
const form = dialog.querySelector("form");
const { text, owner, due, priority } = form.elements;

function begin(type) {
  if (!page().dataset.mayNote.split(" ").includes(type)) return;
  const [, , subject = "the project"] = JSON.parse(page().dataset.about);
  form.dataset.type = type;
  dialog.querySelector("h2").textContent = `${TITLES[type]} ${subject}`;
  document.getElementById("jot-action").hidden = type !== "action";
  text.value ||= remembered(STORAGE, STORAGE_KEY) ?? "";
  if (!dialog.open) dialog.showModal();
  text.focus();
}

on("click", "[data-jot]", ({ dataset }) => begin(dataset.jot));
on("click", "#jot [data-close]", () => dialog.close());
on("input", "#jot textarea", () => remembered(STORAGE, STORAGE_KEY, text.value));

export const beginNote = (type) => (_target, event) => {
  event.preventDefault();
  begin(type);
};

export function addNote(_field, event) {
  if (event.shiftKey) return;
  event.preventDefault();
  form.requestSubmit();
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  const about = JSON.parse(page().dataset.about).slice(0, 2);
  const edit = { op: "note", type: form.dataset.type, text: text.value, owner: owner.value, due: due.value, about: about.length ? about : null };
  edit.priority = priority.value;
  edit.revision = page().dataset.revision;
  // Closed at once, so that typing goes on where it was. From here the outbox keeps the text.
  remembered(STORAGE, STORAGE_KEY, "");
  dialog.close();
  form.reset();
  form.querySelector(".problem").replaceChildren();
  send(() => edit, (answer) => {
    if (answer.ok) {
      own.add(answer.created);
      return toast("action", answer.summary);
    }
    if (!remembered(STORAGE, STORAGE_KEY)) remembered(STORAGE, STORAGE_KEY, edit.text);
    const reopen = () => {
      [text.value, owner.value, due.value, priority.value] = [edit.text, edit.owner, edit.due, edit.priority];
      form.querySelector(".problem").replaceChildren(answer.message);
      begin(edit.type);
    };
    toast(edit.text, `Your note was not added. ${answer.message}`, { trouble: true, action: { words: "Correct it", run: reopen } });
  });
});
