// Brings the page in line with a new rendering of it, without disturbing what has not changed.
import { page } from "./dom.js";
import { htmxReady } from "./load-htmx.js";

const MANY_ROWS = 40;
const KEPT = "hx-morph-skip";

const swap = async (target, text, select) => (await htmxReady).swap({ text, select, target, sourceElement: document.body, swap: "outerMorph" });

export async function morphPage(html) {
  // Parsing 8,000 cells takes half a second, and an edit changes one row of them.
  const kept = [];
  const text = html.replace(/<tr data-digest="(\w+)" id="([\w-]+)"[^]*?<\/tr>/g, (whole, digest, id) => {
    const row = document.getElementById(id);
    if (row?.dataset.digest !== digest) return whole;
    kept.push(row);
    return `<tr id="${id}" ${KEPT}></tr>`;
  });
  for (const row of kept) row.setAttribute(KEPT, "");
  try {
    if (kept.length < MANY_ROWS) await swap(page(), text, "#page");
    else await around(kept[0].parentElement, page(), new DOMParser().parseFromString(text, "text/html").getElementById("page"));
  } finally {
    for (const row of kept) row.removeAttribute(KEPT);
  }
}

/** htmx searches all that it morphs. So, while the way down to the rows is as it was, give it only what lies beside. */
async function around(rows, old, fresh) {
  const pairs = [...old.children].map((child, at) => [child, fresh.children[at]]);
  const isAligned = old.children.length === fresh.children.length && pairs.every(([one, other]) => one.tagName === other.tagName && one.id === other.id);
  if (!old.contains(rows) || !isAligned) return swap(old, fresh.outerHTML);
  const differing = pairs.filter(([child, other]) => !other.hasAttribute(KEPT) && !child.isEqualNode(other));
  await Promise.all(differing.map(([child, other]) => around(rows, child, other)));
  for (const { name } of [...old.attributes]) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
}
