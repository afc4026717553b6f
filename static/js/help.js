// The sheet of keys and terms, and a term's meaning where it stands.
import { on, placeUnder } from "./dom.js";

const [sheet, bubble] = [document.getElementById("help"), document.getElementById("meaning")];
let timer;

on("click", "#open-help", () => sheet.showModal());
export function toggleHelp(_target, event) {
  event.preventDefault();
  if (sheet.open) sheet.close();
  else sheet.showModal();
}
// A click on the backdrop arrives as one on the dialog, outside its box.
on("click", "#help, #jump", (dialog, { target, offsetX, offsetY }) => {
  if (target === dialog && (Math.min(offsetX, offsetY) < 0 || offsetX > dialog.offsetWidth || offsetY > dialog.offsetHeight)) dialog.close();
});

function show(term) {
  bubble.textContent = document.getElementById(term.getAttribute("aria-describedby")).textContent;
  bubble.hidden = false;
  placeUnder(bubble, term);
}

export function hide() {
  clearTimeout(timer);
  bubble.hidden = true;
}

on("pointerover", "abbr", (term, { pointerType }) => pointerType === "mouse" && (timer = setTimeout(show, 250, term)));
on("pointerout", "abbr", (_term, { pointerType }) => pointerType === "mouse" && hide());
on("click", "abbr", show);
for (const type of ["pointerdown", "scroll"]) document.addEventListener(type, hide, true);
