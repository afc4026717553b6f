// Tells a shortcut from a key that types, whatever the system, the layout and the input method.

/** @typedef {ReturnType<typeof pressOf>} Press */

const IS_APPLE = /Mac|iPhone|iPad/.test(navigator.platform);
/** The key code of a key that an input method has taken. */
const TAKEN = 229;
const TAKES_TEXT = "input:read-write, textarea:read-write, select";
/** @type {Record<string, string>} */
const NAMES = { ArrowLeft: "←", ArrowUp: "↑", ArrowRight: "→", ArrowDown: "↓", Escape: "Esc", " ": "Space" };

/**
 * Alt, and not AltGr, which Windows reports as Ctrl+Alt. Firefox on a Mac calls Option AltGraph.
 * @param {KeyboardEvent} event
 */
function hasAlt(event) {
  return event.altKey && !event.metaKey && (IS_APPLE || !(event.ctrlKey || event.getModifierState("AltGraph")));
}

/**
 * The capital letter of an Alt shortcut, or "" if the key is none.
 * @param {KeyboardEvent} event
 */
function altLetter(event) {
  if (!hasAlt(event)) return "";
  // The letter on the key, since AZERTY and Dvorak have it in another place.
  if (/^[a-z]$/i.test(event.key)) return event.key.toUpperCase();
  const byPlace = event.code.match(/^Key([A-Z])$/)?.[1] ?? "";
  // A Cyrillic or Greek layout has no Latin letters, so there the place decides.
  if (!IS_APPLE) return /^(?![\p{sc=Latin}\p{sc=Common}])[\p{L}\p{M}]+$/u.test(event.key) ? byPlace : "";
  // Option types "ą" or "®". Where that can be typed, the shortcut needs Control as well.
  if (!event.ctrlKey && event.target instanceof Element && event.target.matches(TAKES_TEXT)) return "";
  const byLayout = String.fromCharCode(event.keyCode);
  return /[A-Z]/.test(byLayout) ? byLayout : byPlace;
}

/**
 * Whether the modifiers leave a key to do what it does in a text field.
 * @param {Press} press
 */
export function isTyping({ key, altKey, ctrlKey, metaKey, modifierAltGraph }) {
  if (metaKey || (ctrlKey && (IS_APPLE || !altKey))) return false;
  return !altKey || (key.length === 1 && (IS_APPLE || ctrlKey || modifierAltGraph));
}

/**
 * Enter, Esc, Tab and the arrows choose a word in an input method, so no handler of ours may see them.
 * Safari ends the composition before that keydown, and only the key code tells.
 * @param {KeyboardEvent} event
 */
export const isForInputMethod = (event) => event.isComposing || (event.keyCode === TAKEN && !altLetter(event));

/**
 * All that is needed to play a key again later.
 * @param {KeyboardEvent} event
 */
export function pressOf(event) {
  const { key, code, keyCode, shiftKey, altKey, ctrlKey, metaKey } = event;
  const modifierAltGraph = event.getModifierState("AltGraph");
  return { key, code, keyCode, shiftKey, altKey, ctrlKey, metaKey, modifierAltGraph };
}

/**
 * The key's name without its modifiers, such as "Esc" or "K".
 * @param {Pick<KeyboardEvent, "key">} event
 */
export const bareName = ({ key }) => NAMES[key] ?? (key.length === 1 ? key.toUpperCase() : key);

/**
 * The name that the key map and the help use, such as "Ctrl+Shift+Z". Ctrl stands for ⌘ too. "" if it has none.
 * @param {KeyboardEvent} event
 */
export function fullName(event) {
  // Layouts differ in which signs need Shift: "/" does on a German keyboard.
  const isSign = /^[^\p{L} ]$/u.test(event.key);
  const letter = altLetter(event);
  const shift = event.shiftKey && (letter || !isSign) ? "Shift+" : "";
  if (letter) return `Alt+${shift}${letter}`;
  const name = shift + bareName(event);
  if (isTyping(pressOf(event))) return name;
  if (hasAlt(event)) return `Alt+${name}`;
  return event.altKey ? "" : `Ctrl+${name}`;
}
