"""Groups the rows by node and deviation. A blank node, guide word or cause is the one above."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from app.exchange.sheets.cells import looks_like_tag, one_line
from app.exchange.sheets.ledger import Fate
from app.exchange.sheets.table import Line, Table
from app.model.text import fold

_TITLES = {
    "node": r"(?:hazop |study )?(?:node|knoten)\b(?: (?:no|nr|number)\b\.?)?(?= ?[:#]| \S*\d)",
    "intent": (
        r"(?:(?:design|node) )?inten(?:t|tion)s? ?:|design inten(?:t|tion)\b|design conditions[\w/ ]{0,15}:|"
        r"(?:sollfunktion|auslegungszweck):?"
    ),
    "drawings": r"(?:drawings?|p ?& ?ids?|zeichnung(?:en)?|r ?& ?i)(?: (?:no|nr|numbers?|/ references)\b\.?)? ?:",
}
_TITLE = re.compile("|".join(rf"(?P<{key}>\b(?:{words}))" for key, words in _TITLES.items()), re.I)


@dataclass(eq=False)
class SheetNode:
    title: str = ""
    tag: str = ""
    name: str = ""
    intents: list[str] = field(default_factory=list)
    drawings: list[str] = field(default_factory=list)


class Entry(NamedTuple):
    line: Line
    cause: Line | None
    """The row that states its cause, which may be one above."""


@dataclass
class Deviation:
    tag: str
    name: str
    node: SheetNode
    entries: list[Entry] = field(default_factory=list)

    def add(self, line: Line) -> None:
        has_own = line.text("cause") or (
            line.text("frequency") and (line.own("frequency") or line.repeats("frequency"))
        )
        self.entries.append(Entry(line, line if has_own else self.entries[-1].cause if self.entries else None))


def deviations_in(table: Table) -> list[Deviation]:
    nodes, lines = _Nodes(table), list(table.lines())
    nodes.read_above_the_header()
    guides, found = table.having("deviation"), dict[tuple[SheetNode | None, str], Deviation]()
    name_role = "name" if table.having("node", "deviation", "name") else "consequence"
    above, current = [""] * len(guides), None
    for line in lines:
        tag, name, given = line.text("tag"), line.text(name_role), [one_line(line.cell(column)) for column in guides]
        last_node, is_bare = nodes.current, line.is_lone and len(table.layout.columns) > 2
        if nodes.read_title(line) or (is_bare and line.text("node") and nodes.read_columns(line)):
            line.settle("About the node of the rows below")
            current = current if nodes.current is last_node else None
            continue
        is_first_aside = line.cells[0] and table.layout.columns[0].role in ("notes", "hazop_reference")
        if is_bare and ((tag and not looks_like_tag(tag)) or is_first_aside):
            line.leave_as_remark()
            continue
        node = nodes.read_columns(line)
        above = [text or old for text, old in zip(given, above, strict=True)]
        if tag or name or any(given) or line.text("node"):
            what = ", ".join(filter(None, [_phrase([text for text in above if text]), name]))
            title = ": ".join(filter(None, [node.title, what]))
            # With no description, a repeated deviation goes on with the hazard above.
            if not (current and not tag and not name and (current.name + ",").startswith(title + ",")):
                # Numbers may start again in each node, but a tag is one hazard wherever it stands.
                key = (None if re.search(r"[^\W\d]", tag) else node, fold(tag or f"\n{title}"))
                current = found.setdefault(key, Deviation(tag, title, node))
        if current:
            current.add(line)
        else:
            line.settle("No hazard above it", imported=False)
            table.ledger.say("error", line.place(), "This row names no hazard, and there is none above it.")
    uses = Counter(fold(deviation.tag) for deviation in found.values() if deviation.tag)
    if max(uses.values(), default=0) > 1:
        for deviation in (row for row in found.values() if row.tag):
            deviation.tag = f"{deviation.node.tag or deviation.node.name[:50]}/{deviation.tag}"
    return list(found.values())


def _phrase(parts: list[str]) -> str:
    """A guide word and a parameter add nothing to a deviation that spells them out."""
    longest = max(parts, key=len, default="")
    return longest if all(fold(part) in fold(longest) for part in parts) else " ".join(parts)


class _Nodes:
    """Follows the node down the sheet, whether it has columns or title rows."""

    def __init__(self, table: Table) -> None:
        self._table, self.current = table, SheetNode()
        self._known: dict[str, SheetNode] = {}

    def read_above_the_header(self) -> None:
        for row, cells in enumerate(self._table.grid.rows[: self._table.layout.header]):
            if self._read_labels(cells):
                self._table.ledger.fates[row] = Fate("heading", "About the node of the rows below")

    def read_title(self, line: Line) -> bool:
        """A row such as “Node 2: Reactor” or “Design intent: …”, and not one that only has its node's name."""
        filled = [column for column in self._table.layout.columns if line.cell(column)]
        is_labelled = bool(filled) and line.cell(filled[0]).endswith(":")
        others = [column for column in filled if not _TITLE.match(line.cell(column))]
        remarks = [] if is_labelled else [column for column in others if column.role == "notes"]
        are_titles = others == remarks
        is_data = bool(filled) and filled[0].index > 0 and filled[0].role in ("cause", "consequence", "safeguard")
        is_node = (
            line.is_lone
            and line.text("node")
            and not any(found.lastgroup != "node" for found in _TITLE.finditer(line.text("node")))
        )
        cells = [line.cell(column) for column in filled if column not in remarks]
        if not (is_labelled or are_titles) or is_data or is_node or not self._read_labels(cells):
            return False
        for column in remarks:
            cause = f"“{one_line(line.cell(column))[:200]}” stands beside a node's title, and is left out."
            self._table.ledger.say("warning", line.place(column), cause)
        return True

    def read_columns(self, line: Line) -> SheetNode:
        if title := line.text("node") or ("" if self._table.having("node") else line.text("node_name")):
            self._enter(title, title)
        if self.current.title:
            self.current.name = self.current.name or line.text("node_name")
            _extend(self.current.intents, line.text("design_intent"))
        return self.current

    def _read_labels(self, cells: list[str]) -> bool:
        texts = [one_line(text) for text in cells if text]
        # A label may stand in a cell of its own, with no colon.
        text = " ".join(f"{cell}:" if _TITLE.fullmatch(f"{cell}:") or fold(cell) == "node" else cell for cell in texts)
        labels = [found for found in _TITLE.finditer(text) if found.lastgroup != "node" or not found.start()]
        if not labels or labels[0].start() or not (labels[0].lastgroup == "node" or self.current.title):
            return False
        for label, end in zip(labels, [*(found.start() for found in labels[1:]), len(text)], strict=True):
            value = text[label.end() : end].strip(" :#;|")
            if label.lastgroup == "node":
                self._enter(value, "")
            else:
                _extend(self.current.intents if label.lastgroup == "intent" else self.current.drawings, value)
        return True

    def _enter(self, text: str, title: str) -> None:
        found = re.fullmatch(r"(?:(?:node|knoten) ?)?(\S*\d\w*)(?:(?: ?[:–—] ?|\. | - )(.*))?", text, re.I)
        found = found or re.fullmatch(r"(?:(?:node|knoten) ?)?([0-9.]*[0-9]) (.*)", text, re.I)
        tag, name = (found[1], found[2] or "") if found else (text, "") if looks_like_tag(text) else ("", text)
        node = SheetNode(title or name or tag, f"N-{tag}" if re.fullmatch("[0-9.]+", tag) else tag, name)
        self.current = self._known.setdefault(fold(text), node)


def _extend(texts: list[str], text: str) -> None:
    texts += [text] if text and text not in texts else []
