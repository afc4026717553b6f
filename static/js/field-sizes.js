// Sizes fields to their text in browsers that lack `field-sizing: content`. The stylesheet uses what is measured here.

/** @typedef {HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement} Field */

// A test holds this list to the stylesheet's rules.
const SIZED = ".note, .sheet .cell.tag, .cell.fit, .cell.wrapping, .cells thead select";
const COPIED = [
  ...["font-family", "font-size", "font-style", "font-weight", "font-variant-numeric", "letter-spacing", "line-height"],
  ...["padding-top", "padding-right", "padding-bottom", "padding-left", "appearance"],
  ...["border-top-width", "border-right-width", "border-bottom-width", "border-left-width"],
];
const CARET_PIXELS = 2;

/** @type {Map<Field, string>} By field, all that its size was last worked out from. */
const measuredFor = new Map();
const resizes = new ResizeObserver(schedule);
let isScheduled = false;

function schedule() {
  if (!isScheduled) requestAnimationFrame(fitAll);
  isScheduled = true;
}

/** @param {Field} field */
function textOf(field) {
  return field instanceof HTMLSelectElement ? (field.selectedOptions[0]?.text ?? "") : field.value || field.placeholder;
}

/**
 * A copy to measure. Collapsing the field itself would move the page's scroll position.
 * @param {Field} field
 * @param {string[]} styles
 */
function copyOf(field, styles) {
  const copy = document.createElement(field instanceof HTMLInputElement ? "div" : field.localName);
  copy.style.cssText = "position: absolute; max-width: none; border-style: solid; overflow: hidden";
  for (const [index, name] of COPIED.entries()) copy.style.setProperty(name, styles[index]);
  copy.append(field instanceof HTMLSelectElement ? new Option(textOf(field)) : textOf(field));
  if (field instanceof HTMLTextAreaElement) {
    Object.assign(copy.style, { width: `${field.getBoundingClientRect().width}px`, height: "0" });
  } else {
    copy.style.whiteSpace = "pre";
  }
  return copy;
}

/**
 * @param {Field} field
 * @param {HTMLElement} copy
 */
function sizeOf(field, copy) {
  if (field instanceof HTMLTextAreaElement) return copy.scrollHeight + copy.offsetHeight - copy.clientHeight;
  return copy.offsetWidth + CARET_PIXELS;
}

/** All reads, then all writes, so that a worksheet costs two layouts and not two for each field. */
function fitAll() {
  isScheduled = false;
  for (const field of measuredFor.keys()) {
    if (field.isConnected) continue;
    measuredFor.delete(field);
    resizes.unobserve(field);
  }
  const stale = [];
  for (const field of /** @type {NodeListOf<Field>} */ (document.querySelectorAll(SIZED))) {
    if (!field.matches("input, textarea, select")) continue;
    // It also reports a field that comes into view, as in a dialog.
    if (!measuredFor.has(field)) resizes.observe(field);
    const computed = getComputedStyle(field);
    const styles = COPIED.map((name) => computed.getPropertyValue(name));
    const width = field.getBoundingClientRect().width;
    const inputs = JSON.stringify([textOf(field), styles, field instanceof HTMLTextAreaElement ? width : width > 0]);
    if (width && measuredFor.get(field) !== inputs) stale.push({ field, copy: copyOf(field, styles) });
    measuredFor.set(field, inputs);
  }
  if (!stale.length) return;
  const bench = document.createElement("div");
  bench.style.cssText = "position: fixed; top: 0; left: 0; width: 0; height: 0; overflow: hidden; visibility: hidden";
  bench.append(...stale.map(({ copy }) => copy));
  document.documentElement.append(bench);
  const sizes = stale.map(({ field, copy }) => sizeOf(field, copy));
  bench.remove();
  for (const [index, { field }] of stale.entries()) field.style.setProperty("--text-size", `${sizes[index]}px`);
}

if (!CSS.supports("field-sizing", "content")) {
  for (const type of ["input", "change", "reset", "draft:set", "page:morphed"]) {
    document.addEventListener(type, schedule, true);
  }
  // A new cause's blank line and an import's preview arrive without a morph.
  new MutationObserver(schedule).observe(document.body, { childList: true, subtree: true });
  // A tag's width sets its column's, and so the height of the text beside it.
  fitAll();
  fitAll();
}
