// The page's one key listener. It is no module, so it runs before the page is drawn: the modules take a moment longer,
// and it holds the keys that come in between.
{
  /**
   * @typedef {object} KeyMap What key-map.js sends once it is loaded.
   * @property {(event: KeyboardEvent) => void} handle
   * @property {(events: KeyboardEvent[]) => void} catchUp
   */

  /** @type {KeyboardEvent[]} */
  const held = [];

  /** Whether carried-keys.js has brought keys from the page before. Those typed here must follow them. */
  const hasCarriedKeys = () => {
    try {
      const carried = JSON.parse(sessionStorage.getItem("carried-keys") ?? "null");
      return carried?.path === location.pathname && carried.presses.length > 0;
    } catch {
      return false;
    }
  };

  /**
   * Scrolling, reloading and going back stay the browser's own. Only Ctrl+K, Ctrl+/, ?, Alt with a character, and typing
   * in a field begin the holding. The keys after them must keep their order.
   * @param {KeyboardEvent} event
   */
  const mustWait = ({ key, keyCode, isComposing, altKey, ctrlKey, metaKey, target }) => {
    if (isComposing || keyCode === 229 || /^F\d\d?$/.test(key)) return false;
    if (held.length || hasCarriedKeys()) return true;
    if (altKey) return key.length === 1;
    if (ctrlKey || metaKey) return /^[k/]$/i.test(key);
    return key === "?" || (target instanceof Element && target.matches("input, textarea, select"));
  };

  /** @param {KeyboardEvent} event */
  const hold = (event) => {
    // The modules have run by then. If they failed, no key may be held for ever.
    if (document.readyState === "complete" || !mustWait(event)) return;
    held.push(event);
    event.preventDefault();
  };

  let handle = hold;
  // A browser that fills in a form sends this event without a key.
  addEventListener("keydown", (event) => event.key && handle(event), true);
  document.addEventListener("keys:ready", (event) => {
    const keyMap = /** @type {CustomEvent<KeyMap>} */ (event).detail;
    handle = keyMap.handle;
    keyMap.catchUp(held.splice(0));
  });
}
