// Messages that belong to no one field.
import { button, make } from "./dom.js";

const shown = new Map();

/** A toast replaces the last one with its key. Trouble stays until it is dismissed or cleared. */
export function toast(key, message, { trouble = false, stays = trouble, action } = {}) {
  clearToast(key);
  const element = make("div", { className: trouble ? "toast trouble" : "toast" }, make("span", {}, message));
  if (action) element.append(button(action.words, () => { clearToast(key); action.run(); }));
  element.append(button("Dismiss", () => clearToast(key)));
  shown.set(key, element);
  document.getElementById("toasts").append(element);
  if (!stays) setTimeout(() => element.remove(), 7000);
}

export function clearToast(key) {
  shown.get(key)?.remove();
  shown.delete(key);
}

export function signedOutToast() {
  const action = { words: "Sign in", run: () => open("/sign-in") };
  toast("line", "You are signed out. Sign in on a new tab, then come back: what you typed is kept. If you are a guest, your link has ended: ask the facilitator for a new one.", { trouble: true, action });
}
