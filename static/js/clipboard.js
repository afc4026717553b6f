// What a spreadsheet puts on the clipboard.

/** Rows of cells, or nothing if it is one piece of text. A cell with a tab or a line break comes in quotes. */
export function blockIn(clipboard) {
  const text = clipboard.getData("text/plain").replace(/\r\n?/g, "\n").replace(/\n$/, "");
  if (!/[\t\n]/.test(text)) return null;
  const rows = [[]];
  for (const [, quoted, bare, end] of `${text}\n`.matchAll(/(?:"((?:[^"]|"")*)"(?=[\t\n])|([^\t\n]*))([\t\n])/g)) {
    const isWrapped = quoted !== undefined && /[\t\n"]/.test(quoted);
    rows.at(-1).push((isWrapped ? quoted.replaceAll('""', '"') : bare ?? `"${quoted}"`).replace(/\s+/g, " ").trim());
    if (end === "\n") rows.push([]);
  }
  return rows.slice(0, -1);
}

/** True, false, or undefined for anything else. The lists are those of app/exchange/sheets/cells.py. */
export function tickIn(text) {
  const mark = text.normalize("NFKC").toLowerCase().replace("\ufe0f", "");
  if (/^(1([.,]0+)?(e[+-]?0+)?|[x×✓✔✅☑☒✗✘✕✖√■●•+üþ]|y|yes|j|ja|true|wahr)$/u.test(mark)) return true;
  if (/^(|0([.,]0+)?(e[+-]?0+)?|[-–—·.☐□○]|n|no|nein|false|falsch|n\/?a)$/u.test(mark)) return false;
}

/** A list's choice by its words, as a sheet has them, or by its value. */
export function optionFor(select, text) {
  const is = (words) => words.trim().toLowerCase() === text.toLowerCase();
  return [...select.options].find((option) => is(option.text)) ?? [...select.options].find((option) => is(option.value));
}
