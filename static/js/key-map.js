// Every key of a project's pages: where it applies, what the help says of it, and what it does.
import { redo, undo } from "./actions.js";
import { press } from "./agenda.js";
import { carryKeys, keepIfLeaving, playWaitingKeys } from "./carried-keys.js";
import { discardTyping, noteSpelling, saveField, waitForSwap } from "./fields.js";
import { openSource } from "./flyouts.js";
import { editCellText, goToBlankLine, moveFromCell } from "./grid.js";
import { hide as hideMeaning, toggleHelp } from "./help.js";
import { addNote, beginNote } from "./jotting.js";
import { chooseMatch, openJump, openMatch } from "./jump.js";
import { runBindings } from "./key-bindings.js";
import { fillKeyHelp } from "./key-help.js";
import { isForInputMethod } from "./keys.js";
import { noteTyping } from "./live.js";
import { moveInMenu, moveRow, removeRow } from "./row-menu.js";
import { addRow, discardRefusedRow, noteTabbing, waitForRow } from "./rows.js";
import { close as closeCompletions, useCompletions } from "./rule-editor.js";
import { keepIfHolding } from "./typeahead.js";

/** @import { Binding } from "./key-bindings.js" */

/** In the order of the help. */
const HEADINGS = {
  anywhere: "Anywhere",
  table: "In a table",
  rule: "In a rule",
  menu: "In a row's menu",
  jump: "In “Go to”",
  note: "In a new note",
};

// A change waits for the answer to #confirm, so no other dialog may cover it.
const ANYWHERE = { heading: HEADINGS.anywhere, except: "html:has(#confirm[open])" };
const NO_DIALOG = { heading: HEADINGS.anywhere, except: "html:has(dialog[open])" };
const NOT_TYPING = { ...ANYWHERE, except: `${ANYWHERE.except}, :is(input, textarea):not([readonly]), select` };
const FIELD = { heading: HEADINGS.table, within: "[data-path], [data-key]" };
const SAVED_CELL = { heading: HEADINGS.table, within: ".cell[data-path]" };
const LAYER_TAG = { heading: HEADINGS.table, within: "[data-op][data-path]" };
const BLANK_LINE = { heading: HEADINGS.table, within: "[data-key]" };
const ANY_CELL = { heading: HEADINGS.table, within: ".cell", except: "[popover]" };
const GRID_CELL = { ...ANY_CELL, within: "[data-grid] .cell" };
const ROW = { heading: HEADINGS.table, within: "[data-grid] tr" };
const RULE = { heading: HEADINGS.rule, within: ".rule-editor textarea" };
const MENU = { heading: HEADINGS.menu, within: "#menu button" };
const JUMP = { heading: HEADINGS.jump, within: "#jump input" };
const NOTE = { heading: HEADINGS.note, within: "#jot textarea" };

const ENTER = "Save and move down, or add the blank line's row";
const MOVE = "Move between cells";
const DISCARD = "Discard what you typed";
const CLOSE_LIST = "Close the suggestions";
const HELP = "Open this sheet";

/** @type {NonNullable<Binding["run"]>} */
const goToMatch = (_field, event) => {
  event.preventDefault();
  carryKeys(openMatch());
};

/**
 * The order matters: the first binding that takes a key ends the search.
 * @type {Binding[]}
 */
const BINDINGS = [
  // These hold a key back while the rows that it would move through are changing.
  { keys: ["Tab", "Enter", "↑", "↓", "→"], anyModifiers: true, where: LAYER_TAG, help: null, run: waitForSwap },
  { keys: ["↑", "Tab"], anyModifiers: true, where: BLANK_LINE, help: null, run: waitForRow },

  // An open list of names comes before the table that its rule is in.
  { keys: ["Tab", "Enter"], anyModifiers: true, where: RULE, help: "Take the suggested name", run: useCompletions },
  { keys: ["↑", "↓"], where: RULE, help: "Choose another suggestion", run: useCompletions },
  { keys: ["Esc"], where: RULE, help: CLOSE_LIST, run: useCompletions },
  { keys: ["←", "→", "Home", "End"], anyModifiers: true, where: RULE, help: CLOSE_LIST, run: closeCompletions },

  { keys: ["←", "↑", "→", "↓"], where: GRID_CELL, help: MOVE, run: moveFromCell },
  { keys: ["Tab"], where: GRID_CELL, help: MOVE, run: null },
  // A field is saved before the table moves on from it.
  { keys: ["Enter"], anyModifiers: true, where: SAVED_CELL, help: ENTER, run: saveField },
  { keys: ["Enter"], anyModifiers: true, where: BLANK_LINE, help: ENTER, run: addRow },
  { keys: ["Enter"], where: GRID_CELL, help: ENTER, run: moveFromCell },
  { keys: ["Shift+Enter"], where: GRID_CELL, help: "Save and move up", run: moveFromCell },
  { keys: ["Space"], where: GRID_CELL, help: "Tick or clear a cell of the F matrix", run: null },
  { keys: ["F2"], where: GRID_CELL, help: "Edit a cell's text instead of replacing it", run: editCellText },
  { keys: ["Esc"], anyModifiers: true, where: FIELD, help: DISCARD, run: discardTyping },
  { keys: ["Esc"], anyModifiers: true, where: BLANK_LINE, help: DISCARD, run: discardRefusedRow },
  { keys: ["Alt+S"], where: ANY_CELL, help: "Give the source of the row's number", run: openSource },
  // Alt with an arrow opens a list.
  { keys: ["Alt+↑", "Alt+↓"], where: { ...ROW, except: "select" }, help: "Move the row", run: moveRow },
  { keys: ["Alt+R"], where: ROW, help: "Remove the row", run: removeRow },
  { keys: ["Ctrl+V"], where: GRID_CELL, help: "Paste a block from a spreadsheet", run: null },

  { keys: ["↑", "↓"], anyModifiers: true, where: MENU, help: "Choose what to do with the row", run: moveInMenu },
  { keys: ["Tab"], anyModifiers: true, where: MENU, help: "Close the menu", run: moveInMenu },
  { keys: ["↑", "↓"], anyModifiers: true, where: JUMP, help: "Choose a match", run: chooseMatch },
  { keys: ["Enter"], anyModifiers: true, where: JUMP, help: "Open the match", run: goToMatch },
  { keys: ["Enter"], anyModifiers: true, where: NOTE, help: "Add the note", run: addNote },
  { keys: ["Shift+Enter"], where: NOTE, help: "Start a new line", run: null },

  { keys: ["Ctrl+K"], where: ANYWHERE, help: "Go to a SIF, hazard, assessment or page", run: openJump },
  { keys: ["Ctrl+/"], where: ANYWHERE, help: HELP, run: toggleHelp },
  { keys: ["?"], where: NOT_TYPING, help: HELP, run: toggleHelp },
  { keys: ["Ctrl+Z"], where: NO_DIALOG, help: "Undo your last change", run: undo },
  { keys: ["Ctrl+Y", "Ctrl+Shift+Z"], where: NO_DIALOG, help: "Redo it", run: redo },
  { keys: ["Alt+C"], where: ANYWHERE, help: "Add a comment", run: beginNote("comment") },
  { keys: ["Alt+A"], where: ANYWHERE, help: "Add an action", run: beginNote("action") },
  { keys: ["Alt+U"], where: ANYWHERE, help: "Add an assumption", run: beginNote("assumption") },
  { keys: ["Alt+P"], where: ANYWHERE, help: "Park a question", run: beginNote("parked") },
  { keys: ["Alt+PageDown"], where: NO_DIALOG, help: "Go to the next worksheet", run: press("agenda-next") },
  { keys: ["Alt+PageUp"], where: NO_DIALOG, help: "Go to the worksheet before", run: press("agenda-previous") },
  { keys: ["Alt+T"], where: NO_DIALOG, help: "Adopt the worksheet's target", run: press("adopt-here") },
  { keys: ["Alt+N"], where: NO_DIALOG, help: "Go to the next blank line or form", run: goToBlankLine },
  { keys: ["Alt+Shift+N"], where: NO_DIALOG, help: "Go to the blank line or form before", run: goToBlankLine },
];

/** These see every key that is not held back, and take none. */
const OBSERVERS = [noteTyping, noteSpelling, noteTabbing, hideMeaning];

/** @param {KeyboardEvent} event */
function handle(event) {
  if (isForInputMethod(event)) return;
  keepIfHolding(event);
  if (!event.defaultPrevented) keepIfLeaving(event);
  if (event.defaultPrevented) return;
  for (const observe of OBSERVERS) observe(event);
  runBindings(BINDINGS, event);
}

/** Call it once the page is ready for keys. key-listener.js has held them until then. */
export function startKeys() {
  fillKeyHelp(BINDINGS, Object.values(HEADINGS));
  document.dispatchEvent(new CustomEvent("keys:ready", { detail: { handle, catchUp: playWaitingKeys } }));
}
