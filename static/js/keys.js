// Tells a shortcut from a key that types, whatever the system, the layout and the input method.

/** @typedef {Pick<KeyboardEvent, "key" | "altKey" | "ctrlKey" | "metaKey"> & {modifierAltGraph: boolean}} Press */

const IS_APPLE = /Mac|iPhone|iPad/.test(navigator.platform);
/** The key code of a key that an input method has taken. */
const TAKEN = 229;
const TAKES_TEXT = "input:read-write, textarea:read-write, select";

/**
 * Alt, and not AltGr, which Windows reports as Ctrl+Alt. Firefox on a Mac calls Option AltGraph.
 * @param {KeyboardEvent} event
 */
export function hasAlt(event) {
  return event.altKey && !event.metaKey && (IS_APPLE || !(event.ctrlKey || event.getModifierState("AltGraph")));
}

/**
 * The capital letter of an Alt shortcut, or "" if the key is none.
 * @param {KeyboardEvent} event
 */
export function altLetter(event) {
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

// Enter, Esc, Tab and the arrows choose a word in an input method, so no handler of ours may see them.
// Safari ends the composition before that keydown, and only the key code tells.
addEventListener(
  "keydown",
  (event) => {
    if (event.isComposing || (event.keyCode === TAKEN && !altLetter(event))) event.stopImmediatePropagation();
  },
  true,
);
