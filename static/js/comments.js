// Tells the room of a new comment, whichever page it is on.
import { page } from "./dom.js";
import { open } from "./notes.js";
import { toast } from "./toasts.js";

const latest = () => [...document.querySelectorAll("#comments p")];
let heardUpTo = latest().at(-1)?.dataset.at ?? "";

/** The ids of the comments written in this tab. */
export const own = new Set();

document.addEventListener("page:morphed", () => {
  for (const { dataset, textContent } of latest().filter(({ dataset }) => dataset.at > heardUpTo)) {
    heardUpTo = dataset.at;
    const action = { words: "All comments", run: () => open(`${page().dataset.draft}/minutes?type=comment`) };
    // It stays for those who lead, since they may be looking at the room.
    if (!own.has(dataset.note)) toast("comment", textContent, { action, stays: page().dataset.mayNote.includes("action") });
  }
});
