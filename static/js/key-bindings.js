// What a binding is, and how a key finds its bindings. The bindings themselves are in key-map.js.
import { bareName, fullName } from "./keys.js";

/**
 * @typedef {object} Place
 * @property {string} heading Its heading in the help.
 * @property {string} [within] A selector for the focused element or an ancestor. Without it, the whole page.
 * @property {string} [except] The same, for where it does not apply.
 */

/**
 * @typedef {object} Binding
 * @property {string[]} keys As `fullName` gives them, and as the help shows them.
 * @property {boolean} [anyModifiers] Whether it also applies with Shift, Ctrl or Alt held.
 * @property {Place} where
 * @property {string | null} help Null only if it prepares for a later binding of the same keys.
 * @property {((element: Element, event: KeyboardEvent) => void) | null} run It gets the element that `within` found,
 *   and takes the key with `preventDefault`. Null if the browser does the work.
 */

/**
 * Runs the bindings that apply, in their order, until one takes the key.
 * @param {Binding[]} bindings
 * @param {KeyboardEvent} event
 */
export function runBindings(bindings, event) {
  const target = /** @type {Element} */ (event.target);
  const [full, bare] = [fullName(event), bareName(event)];
  for (const { keys, anyModifiers, where, run } of bindings) {
    if (event.defaultPrevented) return;
    if (!keys.includes(full) && !(anyModifiers && keys.includes(bare))) continue;
    const element = where.within ? target.closest(where.within) : target;
    if (element && !(where.except && target.closest(where.except))) run?.(element, event);
  }
}

/**
 * The help's rows under one heading: by help words, the keys. Bindings with the same words share a row.
 * @param {Binding[]} bindings
 * @param {string} heading
 */
export function helpRows(bindings, heading) {
  /** @type {Map<string, string[]>} */
  const rows = new Map();
  for (const { keys, where, help } of bindings) {
    if (help && where.heading === heading) rows.set(help, [...new Set([...(rows.get(help) ?? []), ...keys])]);
  }
  return rows;
}
