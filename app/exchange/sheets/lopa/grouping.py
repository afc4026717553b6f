"""Sorts the rows of a worksheet into nodes and hazards, and sets titles, totals and remarks aside."""

import re
from collections import Counter
from dataclasses import dataclass, field

from app.exchange.sheets.cells import is_number, looks_like_tag, one_line
from app.exchange.sheets.ledger import Place
from app.exchange.sheets.lopa.phrases import found_in
from app.exchange.sheets.roles import CREDITS, IGNORE, NOTES
from app.exchange.sheets.table import Line, Table
from app.exchange.sheets.vocabulary import plain
from app.model.text import fold

_NODE_TITLE = re.compile(r"(hazop )?(node|section|unit|area|system|knoten|n[oœ]e?ud|nodo)\b|N-?\d+\b", re.I)
_SCENARIO_TITLE = re.compile(r"(?:scenario|hazard|szenario)\b ?(?:no\.? ?)?(\S*\d\S*?)? ?[:–-] (.+)", re.I)
_REMARK = re.compile(
    r"[*†‡(\[¹²³⁴]|\d [A-Z][a-z]+ .*\.$|(notes?|checked|prepared|approved|key|legend|page|rev|date)\b", re.I
)


@dataclass
class SheetHazard:
    tag: str
    name: str
    node: str
    lines: list[Line] = field(default_factory=list)

    @property
    def sifs(self) -> dict[str, str]:
        """Names by tag."""
        return {line.text("sif"): line.text("sif_name") for line in reversed(self.lines) if line.text("sif")}


@dataclass
class _Block:
    """A row that names a hazard, with the rows that continue it."""

    tag: str
    name: str
    node: str
    lines: list[Line]

    @property
    def sif(self) -> str:
        return next(filter(None, (fold(line.text("sif")) for line in self.lines)), "")


def group_rows(table: Table) -> tuple[list[SheetHazard], list[str]]:
    """The hazards, and the remarks that stand outside the table."""
    blocks, remarks = _blocks(table)
    counts_rows = _tags_count_rows(table, blocks)
    hazards: dict[tuple[str, ...], SheetHazard] = {}
    earlier: dict[str, _Block] = {}
    for previous, block in zip(["", *(block.tag for block in blocks)], blocks, strict=False):
        node, name, twin = fold(block.node), fold(block.name), earlier.setdefault(fold(block.tag), block)
        if block.tag and not counts_rows:
            # Numbers may start again in each node, or with no sign but another event and another SIF.
            is_other = bool(name and twin.name) and name != fold(twin.name)
            is_other &= (
                block.sif not in ("", twin.sif) if twin.sif else _is_counter(block.tag) and previous != block.tag
            )
            key = (node, fold(block.tag), (block.sif or name) if is_other and node == fold(twin.node) else "")
        else:
            key = (node, name or fold(block.tag), block.sif)
        hazard = hazards.setdefault(key, SheetHazard(block.tag, block.name, block.node))
        hazard.name = hazard.name or block.name
        hazard.lines += block.lines
    _tell_apart(list(hazards.values()), counts_rows)
    return list(hazards.values()), remarks


def _blocks(table: Table) -> tuple[list[_Block], list[str]]:
    lines, blocks, remarks = list(table.lines()), list[_Block](), list[str]()
    name_role = "name" if table.having("name") else "consequence" if table.having("consequence") else "sif"
    node, title, block = _node_above_header(table), None, None
    last = max((line.row for line in lines if line.own("frequency") and not line.is_lone), default=-1)
    for line in lines:
        if text := _outside_text(line):
            if found := _SCENARIO_TITLE.fullmatch(text) if line.row < last else None:
                block = title = _Block(found[1] or "", found[2], node, [])
                blocks.append(block)
                line.settle("The title of the rows below")
            elif line.row < last and not _REMARK.match(text) and _is_title(line, text, lines):
                node, title, block = text, None, None
                line.settle("The node of the rows below")
            else:
                remarks.append(text)
                line.leave_as_remark()
            continue
        if _is_total(line):
            line.settle("A total, which Silroom works out itself", imported=False)
            continue
        node = line.text("node") or node
        tag, name = line.text("tag"), line.text(name_role)
        if title and block is title:
            block.lines.append(line)
            continue
        if block and (tag or not table.having("tag")) and _continues(block, line, tag, name):
            tag = name = ""
        is_new_sif = block and block.sif and fold(line.text("sif")) not in ("", block.sif)
        if tag or (name and (not table.having("tag") or (is_new_sif and name_role == "name"))):
            blocks.append(block := _Block(tag, name, node, []))
        elif block and line.own("name") and fold(name) not in ("", fold(block.name)):
            cause = f"This row has no tag but names something new. It is read as part of {block.tag or block.name}."
            table.ledger.say("warning", line.at("tag"), cause)
        if block:
            block.lines.append(line)
        else:
            line.settle("No hazard above it", imported=False)
            table.ledger.say("error", line.at("tag"), "This row names no hazard, and there is none above it.")
    return [block for block in blocks if block.lines], remarks


def _continues(block: _Block, line: Line, tag: str, name: str) -> bool:
    """Whether a row with a number or a consequence of its own is still about the event above."""
    if fold(line.text("sif")) not in ("", block.sif) or fold(line.text("node")) not in ("", fold(block.node)):
        return False
    if tag:
        return (
            not name and not line.text("sif") and bool(block.name) and line.own("frequency") and not _states_harm(line)
        )
    is_as_bad = all(line.text(role) == block.lines[0].text(role) for role in ("category", "severity", "tolerable"))
    is_further = not line.table.having("name") and bool(block.sif) and (is_as_bad or not line.own("sif"))
    return fold(name) == fold(block.name) or is_further or (not line.table.having("name") and not line.own("frequency"))


def _states_harm(line: Line) -> bool:
    return line.own("severity") or line.own("tolerable") or line.own("consequence")


def _is_counter(tag: str) -> bool:
    return bool(re.fullmatch(r"[0-9.]+[a-z]?", tag))


def _outside_text(line: Line) -> str:
    """The text of a row that is no part of the table."""
    filled = [column for column in line.table.layout.columns if line.cell(column) and column.index not in line.carried]
    if not filled or len(filled) > 3 or len(filled) < sum(map(bool, line.cells)):
        return ""
    first, text = filled[0], " ".join(one_line(line.cell(column)) for column in filled)
    if len(filled) > 1:
        is_wordy = not any(
            column.role in ("frequency", "tolerable", *CREDITS) and is_number(line.cell(column)) for column in filled
        )
        return text if is_wordy and (_NODE_TITLE.match(text) or _REMARK.match(text)) and first.index == 0 else ""
    if first.role == "tag":
        return (
            ""
            if looks_like_tag(text)
            and re.search(r"\d", text)
            and not (":" in text or _NODE_TITLE.match(text) or _REMARK.match(text))
            else text
        )
    leftmost = next(column for column in line.table.layout.columns if column.role != IGNORE)
    is_title = first.role in ("node", "name") or bool(_NODE_TITLE.match(text) and ":" in text)
    return text if is_title or (first is leftmost and first.role not in ("cause", "layer_name")) else ""


def _is_title(line: Line, text: str, lines: list[Line]) -> bool:
    """A title does not come between the rows of one hazard."""
    after = next(other for other in lines if other.row > line.row and not other.is_lone)
    return bool(_NODE_TITLE.match(text)) or (
        len(text) < 100 and any(map(after.own, ("tag", "name", "consequence", "sif")))
    )


def _node_above_header(table: Table) -> str:
    titles = [one_line(" ".join(row)) for row in table.grid.rows[: table.layout.header]]
    return next((title for title in reversed(titles) if re.match(r"(?i)(node|knoten)\b", title)), "")


def _is_total(line: Line) -> bool:
    labels = [plain(line.cell(column)) for column in line.table.having("tag", "name", "cause", "layer_name", NOTES)]
    is_labelled = any(
        found_in(r"^((sub ?|grand |scenario )?totals?|sum|summe)( (for|of|all|mitigated|freq\w*|pfd)\b.*)?$", text)
        for text in labels
    )
    return is_labelled and not (line.own("frequency") and line.own("cause") and line.own("layer"))


def _tags_count_rows(table: Table, blocks: list[_Block]) -> bool:
    """If every cause has a number of its own, then rows with one event and one SIF are one hazard."""
    column = table.column("tag")
    if not column or column.is_chosen or not table.having("name", "consequence"):
        return False
    is_one_each = all(sum(line.own("frequency") for line in block.lines) <= 1 for block in blocks)
    events = Counter((fold(block.node), fold(block.name), block.sif) for block in blocks if block.name)
    are_distinct = len({(block.node, block.tag) for block in blocks}) == len(blocks)
    is_numbering = all(_is_counter(block.tag) for block in blocks) or not found_in("haz|hazard", plain(column.heading))
    return is_one_each and are_distinct and is_numbering and max(events.values(), default=0) > 1


def _tell_apart(hazards: list[SheetHazard], counts_rows: bool) -> None:
    """A tag that several hazards have gets its node's number in front."""
    has_repeats = len({fold(hazard.tag) for hazard in hazards}) < len(hazards)
    nodes = list(dict.fromkeys(hazard.node for hazard in hazards))
    taken: Counter[str] = Counter()
    for hazard in hazards:
        if counts_rows and _is_counter(hazard.tag):
            hazard.tag = ""
        elif hazard.tag and has_repeats:
            own = (
                re.search(r"\d+", hazard.node.partition(":")[0])
                if _NODE_TITLE.match(hazard.node) or hazard.node.isdecimal()
                else None
            )
            tag = f"{own[0] if own else nodes.index(hazard.node) + 1}.{hazard.tag}" if len(nodes) > 1 else hazard.tag
            taken[fold(tag)] += 1
            hazard.tag = tag if taken[fold(tag)] == 1 else f"{tag} ({taken[fold(tag)]})"
    ledger = hazards[0].lines[0].table.ledger if hazards else None
    if ledger and counts_rows:
        ledger.say("note", Place(), "Each row has its own number, so rows with one event and one SIF are summed.")
    elif ledger and taken:
        ledger.say("note", Place(), "The scenario numbers start again, so the hazards' tags are made to differ.")
