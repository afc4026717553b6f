"""What the picked rows of one deviation say: causes, their consequences and safeguards, actions and notes."""

import re
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from app.exchange.sheets.assembly import Assembly
from app.exchange.sheets.cells import is_number, one_line, says_nothing, tick
from app.exchange.sheets.grid import is_error, letters
from app.exchange.sheets.hazop.deviations import Deviation, Entry
from app.exchange.sheets.naming import known_severity
from app.exchange.sheets.roles import NOTES
from app.exchange.sheets.table import Line, unreadable_error
from app.exchange.sheets.vocabulary import plain
from app.model.hazard import MOST_CAUSES, MOST_CONSEQUENCES
from app.model.quantities import Frequency, Quantity
from app.model.text import LINE_LENGTH, fold, shortened

_BULLET = re.compile(r"(?:^|\n)\s*(?:[-•*–]|\(?(?:[0-9]{1,3}(?:\.[0-9]{1,3})*|[a-z])[.)])\s+")
_GUIDE_WORD = re.compile(r"guide ?word|leitwort")
_NONE = re.compile(r"(none (shown|identified|required|needed)|no (safeguards?|recommendations?|actions?))\.?", re.I)
_QUALIFIER = re.compile(r".*(node|knoten|\b(typ|type|kind|art|tag|id|no|nr|ref|category))")


@dataclass(eq=False)
class SheetCause:
    name: str
    frequency: Quantity
    line: Line
    safeguards: list[str] = field(default_factory=list)


@dataclass(eq=False)
class SheetConsequence:
    description: str
    category: str
    severity: str
    line: Line
    causes: list[SheetCause] = field(default_factory=list)
    safeguards: list[str] = field(default_factory=list)
    """Those of rows that have no cause."""


class Recommendation(NamedTuple):
    text: str
    owner: str
    due: str
    line: Line


@dataclass
class Draft:
    """One hazard. A deviation that is too large for one has several."""

    deviation: Deviation
    lines: list[Line] = field(default_factory=list)
    causes: list[SheetCause] = field(default_factory=list)
    consequences: list[SheetConsequence] = field(default_factory=list)
    recommendations: list[Recommendation] = field(default_factory=list)
    notes: dict[str, None] = field(default_factory=dict)

    def fitted(self, text: str) -> str:
        """The whole of a text that is too long for its field goes into the notes."""
        if len(text) > LINE_LENGTH - 20:
            self.notes[text] = None
        return shortened(text, LINE_LENGTH - 20)


def drafts_of(deviation: Deviation, entries: list[Entry], assembly: Assembly) -> list[Draft]:
    drafts = [Draft(deviation)]
    for entry in entries:
        draft, names = drafts[-1], _cause_names(entry.cause)
        known = {fold(cause.name) for cause in draft.causes if cause.name and not cause.frequency.filled}
        has_no_room = len(draft.causes) + sum(fold(name) not in known for name in names) > MOST_CAUSES
        if has_no_room or (len(draft.consequences) == MOST_CONSEQUENCES and _adds_consequence(draft, entry.line)):
            drafts.append(Draft(deviation))
        _read(drafts[-1], entry, names, assembly)
    for draft in drafts:
        for cause in (row for row in draft.causes if not any(row in other.causes for other in draft.consequences)):
            for consequence in draft.consequences:
                consequence.causes.append(cause)
                words = "This cause names no consequence, so it counts toward all those of its deviation."
                assembly.ledger.say("note", cause.line.at("cause"), words)
    return drafts


def _adds_consequence(draft: Draft, line: Line) -> bool:
    def said(row: Line) -> list[str]:
        return [fold(_phrase(row, role)) for role in ("consequence", "category", "severity")]

    return any(said(line)) and not any(said(row.line) == said(line) for row in draft.consequences)


def _read(draft: Draft, entry: Entry, names: list[str], assembly: Assembly) -> None:
    line = entry.line
    draft.lines.append(line)
    for column in line.table.having("consequence", "safeguard", "recommendation", "owner", "document", "design_intent"):
        if is_error(line.cell(column)):
            assembly.ledger.say("warning", line.place(column), unreadable_error(line.cell(column)))
    causes = [_cause(draft, name, entry.cause) for name in names] if entry.cause else []
    severity = known_severity(assembly, line.text("category"), line.text("severity"))
    consequences = _consequences(draft, line, *(severity or ("", "")))
    for consequence in consequences:
        consequence.causes += [cause for cause in causes if cause not in consequence.causes]
    safeguards, spare = _safeguards(line)
    holders: list[SheetCause | SheetConsequence] = [*(causes or consequences)]
    for holder in holders:
        holder.safeguards += [text for text in map(draft.fitted, safeguards) if text not in holder.safeguards]
    spare += [] if holders else [f"Safeguard: {text}" for text in safeguards]
    texts = [text for cell in cells(line, "recommendation") for text in _items(cell, "")]
    draft.recommendations += [Recommendation(text, line.text("owner"), line.text("due"), line) for text in texts]
    if line.text("severity") and not severity:
        words = f"“{line.text('severity')}” matches no single severity of the risk criteria, so it is kept as a note."
        assembly.ledger.say("note", line.at("severity"), words)
    roles = [NOTES, *(() if severity else ("category", "severity")), *(() if texts else ("owner", "due"))]
    roles += [
        role
        for role in ("name", "deviation")
        if fold(line.text(role)) not in fold(draft.deviation.name) and line.text("tag")
    ]
    roles += (
        ["node_name"] if line.text("node_name") not in (draft.deviation.node.name, draft.deviation.node.title) else []
    )
    roles += [] if draft.deviation.node.title else ["design_intent"]
    roles += ["node"] if fold(line.text("node")) not in fold(draft.deviation.name) else []
    columns = [column for column in line.table.having(*roles) if line.cell(column)]
    spare += [
        f"{column.heading or f'Column {letters(column.index)}'}: {one_line(line.cell(column))}" for column in columns
    ]
    about = [shortened(text, 60) for text in (", ".join(names), _phrase(line, "consequence")) if text]
    if spare:
        is_whole = len(draft.deviation.entries) == 1 or not about
        draft.notes["; ".join(spare) if is_whole else f"{' → '.join(about)}. {'; '.join(spare)}"] = None


def _phrase(line: Line, role: str) -> str:
    """From all its columns. As a guide word, “No” says something."""
    columns = [column for column in line.table.having(role) if line.cell(column)]
    kept = [one for one in columns if _says_something(line.cell(one)) or _GUIDE_WORD.search(plain(one.heading))]
    return ", ".join("; ".join(_items(line.cell(column), "")) for column in kept)


def _cause_names(line: Line | None) -> list[str]:
    """A numbered list in one cell is several causes, unless they share a frequency."""
    if not line:
        return []
    texts = cells(line, "cause")
    names = _items(texts[0], "") if len(texts) == 1 and not line.text("frequency") else []
    return names if 1 < len(names) <= MOST_CAUSES else [_phrase(line, "cause")]


def _cause(draft: Draft, name: str, line: Line) -> SheetCause:
    """One name with two frequencies is two causes."""
    name, frequency = draft.fitted(name), line.number(line.table.column("frequency"), Frequency)
    for label in (name if number == 1 else f"{name} ({number})" for number in count(1)):
        alike = (row for row in draft.causes if (fold(row.name) == fold(label) if name else row.line is line))
        if not (cause := next(alike, None)):
            draft.causes.append(cause := SheetCause(label, frequency, line))
        if not cause.frequency.filled and frequency != Frequency():
            cause.frequency = frequency
        if frequency.exact in (None, cause.frequency.exact):
            return cause
    raise AssertionError


def _consequences(draft: Draft, line: Line, category: str, severity: str) -> list[SheetConsequence]:
    """A row that repeats a consequence without its severity means the same one, in every category."""
    description = draft.fitted(_phrase(line, "consequence"))
    if not (description or severity):
        return []
    alike = [row for row in draft.consequences if fold(row.description) == fold(description)]
    if found := [
        row for row in alike if not severity or (row.category, row.severity) in (("", ""), (category, severity))
    ]:
        found[0].category, found[0].severity = found[0].category or category, found[0].severity or severity
        return found
    draft.consequences.append(SheetConsequence(description, category, severity, line))
    return draft.consequences[-1:]


def _safeguards(line: Line) -> tuple[list[str], list[str]]:
    """And the notes on them. A column such as the safeguard's tag or node goes with the description beside it."""
    columns = [column for column in line.table.having("safeguard") if _says_something(line.cell(column))]
    marks = [column for column in columns if is_number(line.cell(column)) or tick(line.cell(column)) is not None]
    qualifiers = [column for column in columns if column not in marks and _QUALIFIER.fullmatch(plain(column.heading))]
    texts = [text for one in columns if one not in marks + qualifiers for text in _items(line.cell(one), r"[;\n]")]
    lead = ", ".join(one_line(line.cell(column)) for column in qualifiers)
    if lead and len(texts) < 2:
        texts, qualifiers = [", ".join([lead, *texts])], []
    return texts, [f"{column.heading}: {one_line(line.cell(column))}" for column in marks + qualifiers]


def cells(line: Line, role: str) -> list[str]:
    return [text for text in map(line.cell, line.table.having(role)) if _says_something(text)]


def _says_something(text: str) -> bool:
    return bool(text) and not (says_nothing(text.rstrip(".")) or _NONE.fullmatch(text) or is_error(text))


def _items(text: str, separators: str) -> list[str]:
    """The entries of a list in one cell, without their numbers, which change from issue to issue.

    With bullets or numbers, a line break alone does not end an entry.
    """
    parts = _BULLET.split(text) if _BULLET.match(text) else [text]
    if len(parts) < 3:
        parts = re.split(separators, parts[-1]) if separators else parts[-1:]
    return [item for item in map(one_line, parts) if item]
