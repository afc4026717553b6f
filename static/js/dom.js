// Small DOM conveniences that every module uses.
import { userHeaders } from "./page-user.js";

export const page = () => document.getElementById("page");

/** Listen on the document, so that elements that a morph brings in need no wiring. */
export function on(type, selector, handler, options) {
  document.addEventListener(type, (event) => {
    const element = event.target.closest?.(selector);
    if (element) handler(element, event);
  }, options);
}

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export const button = (words, onclick, className = "small") => make("button", { type: "button", className, onclick }, words);

/** Put a floating element under its anchor, or over it if there is no room. */
export function placeUnder(floating, anchor) {
  const box = anchor.getBoundingClientRect();
  const fitsUnder = box.bottom + floating.offsetHeight + 8 < innerHeight;
  floating.style.top = `${Math.max(4, fitsUnder ? box.bottom + 2 : box.top - floating.offsetHeight - 2)}px`;
  floating.style.left = `${Math.max(4, Math.min(box.left, innerWidth - floating.offsetWidth - 20))}px`;
}

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Storage can be forbidden or full, and the page must work all the same. */
export function remembered(storage, key, value) {
  try {
    if (value === undefined) return JSON.parse(window[storage].getItem(key));
    window[storage].setItem(key, JSON.stringify(value));
  } catch {}
  return null;
}

export function postJson(address, body, seconds = 30) {
  const headers = { "Content-Type": "application/json", Accept: "application/json", ...userHeaders };
  return fetch(address, { method: "POST", headers, body: JSON.stringify(body), signal: AbortSignal.timeout(seconds * 1000) });
}
