"""Reads a HAZOP or a hazard list into the project, and says how a later issue differs from it."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date

from app.exchange.sheets.assembly import Assembly, Data, spelt
from app.exchange.sheets.hazop.deviations import Deviation, deviations_in
from app.exchange.sheets.hazop.drafts import Draft, Recommendation, drafts_of
from app.exchange.sheets.hazop.merging import Difference, Merge
from app.exchange.sheets.hazop.picking import as_ranges, picked_rows
from app.exchange.sheets.hazop.registers import Registers
from app.exchange.sheets.ledger import Place
from app.exchange.sheets.naming import short
from app.exchange.sheets.table import Table
from app.model.hazard import MOST_CAUSES, MOST_CONSEQUENCES
from app.model.parts import Kind
from app.model.project import MAX_ITEMS
from app.model.text import LINE_LENGTH, NOTE_LENGTH, fold, shortened

_BROUGHT_ALONG = (Kind.NODE, Kind.DOCUMENT, Kind.LAYER)


@dataclass
class Hazop:
    rows: dict[int, bool] = field(default_factory=dict)
    """Those that can be picked, and whether each is."""
    differences: list[Difference] = field(default_factory=list)
    """Empty unless the project has some of its hazards."""

    @property
    def picked(self) -> str:
        return as_ranges(row for row, is_picked in self.rows.items() if is_picked)


def read_hazop(table: Table, assembly: Assembly, rows: str) -> Hazop:
    deviations, picked = deviations_in(table), picked_rows(rows)
    hazop, reader = Hazop(), _Reader(assembly, deviations)
    for deviation in deviations:
        for line, _ in deviation.entries:
            hazop.rows[line.row] = picked is None or line.row in picked
            line.settle("Not picked", imported=False)
        if entries := [entry for entry in deviation.entries if hazop.rows[entry.line.row]]:
            reader.add(drafts_of(deviation, entries, assembly))
            if len(entries) < len(deviation.entries):
                words = "Other rows of this deviation are not picked, so their causes will not count toward its target."
                assembly.ledger.say("warning", entries[0].line.place(), words)
    if hazop.rows and not any(hazop.rows.values()):
        assembly.ledger.say("error", Place(), f"No row is picked. The rows to pick from are {as_ranges(hazop.rows)}.")
    absent = reader.absent()
    if reader.met or absent:
        # What is not imported needs the team's eye, so it comes first.
        hazop.differences = sorted(dict.fromkeys([*reader.differences, *absent]), key=lambda row: row.change == "New")
    return hazop


class _Reader:
    def __init__(self, assembly: Assembly, deviations: list[Deviation]) -> None:
        self._assembly, self._registers, self._deviations = assembly, Registers(assembly), deviations
        self._tags = frozenset(fold(short(deviation.tag)) for deviation in deviations)
        self._names = Counter(deviation.name for deviation in deviations)
        self._by_name = {hazard.name: hazard.tag for hazard in reversed(assembly.before.hazards) if hazard.name}
        self._actions = {(note.hazard, note.text) for note in assembly.before.notes}
        self._room_for_actions = MAX_ITEMS[Kind.NOTE] - len(assembly.before.notes)
        self.differences: list[Difference] = []
        self.met: set[str] = set()
        """The tags of the project's hazards that the file has too."""

    def add(self, drafts: list[Draft]) -> None:
        for part, draft in enumerate(drafts, 1):
            tag, name = short(draft.deviation.tag), draft.fitted(draft.deviation.name)
            if part > 1:
                tag, name = tag and f"{tag[:70]} part {part}", f"{name} (part {part})"
                words = (
                    f"A hazard holds {MOST_CAUSES} causes and {MOST_CONSEQUENCES} consequences, so this deviation goes "
                    "on here as another hazard. The parts are not summed unless the limits apply to each SIF."
                )
                self._assembly.ledger.say("warning", draft.lines[0].place(), words)
            tag = self._renumbered(draft, tag, name) if tag else self._by_name.get(name) or self._renamed(draft)
            kept, why_not = self._offer(draft, tag or self._assembly.free_tag(Kind.HAZARD, "H", self._tags), name)
            for line in draft.lines:
                what = line.text("cause") or line.text("consequence") or name
                line.settle(f"{kept}: {what}" if kept else why_not, imported=bool(kept))

    def _renumbered(self, draft: Draft, tag: str, name: str) -> str:
        """A plain number moves when a later issue inserts a deviation, so the name outranks it."""
        if any(character.isalpha() for line in draft.lines for character in line.text("tag")):
            return tag
        if self._names[name] == 1 and name in self._by_name:
            return self._by_name[name]
        held = self._assembly.find(Kind.HAZARD, tag)
        if held and held.get("name") != name and self._names[held.get("name", "")] == 1:
            *_, tag = self._assembly.variant(Kind.HAZARD, tag)
        return tag

    def _renamed(self, draft: Draft) -> str:
        """The team may have given the hazard a better name. It is then known by its node, causes and consequences."""
        node = self._registers.known_node(draft.deviation.node) if self._assembly.before.hazards else None
        causes = {fold(cause.name) for cause in draft.causes if cause.name}
        effects = {fold(row.description) for row in draft.consequences}
        for hazard in self._assembly.before.hazards if node and causes else ():
            if node and hazard.node == node["tag"] and hazard.name not in self._names and hazard.tag not in self.met:
                shares_a_cause = causes & {fold(cause.name) for cause in hazard.causes}
                if shares_a_cause and effects & {fold(row.description) for row in hazard.consequences}:
                    return hazard.tag
        return ""

    def _offer(self, draft: Draft, tag: str, name: str) -> tuple[str, str]:
        """The tag under which it is imported, or else why it is not."""
        assembly, place = self._assembly, draft.lines[0].place()
        if old := assembly.find(Kind.HAZARD, tag):
            self.met.add(tag := old["tag"])
            before = {kind: dict(assembly.items[kind]) for kind in _BROUGHT_ALONG}
            merge = self._merged(draft, old, name)
            self.differences += merge.differences
            self.differences += [Difference(tag, "New", f"The action “{row.text}”") for row in self._new(draft, tag)]
            is_same = spelt(merge.hazard) == spelt(old) and not self._new(draft, tag)
            if is_same and assembly.existing == "add":
                is_same = not any(row.change == "Differs" for row in merge.differences)
            if is_same or assembly.may_replace(f"hazard {tag}", place):
                return self._keep(draft, old if is_same else merge.hazard), ""
            assembly.items |= before
            if assembly.existing != "add":
                return "", f"{tag} is in the project already"
            *_, tag = assembly.variant(Kind.HAZARD, tag)
        else:
            self.differences.append(Difference(tag, "New", f"The hazard “{name}”"))
        if not self._registers.has_room(Kind.HAZARD):
            assembly.ledger.say(
                "warning", place, f"A project holds {MAX_ITEMS[Kind.HAZARD]:,} hazards. Pick fewer rows."
            )
            return "", "The project is full"
        return self._keep(draft, self._merged(draft, {"tag": tag}, name).hazard), ""

    def _merged(self, draft: Draft, held: Data, name: str) -> Merge:
        merge = Merge(draft, held, self._assembly, self._registers)
        merge.run(name)
        return merge

    def _new(self, draft: Draft, tag: str) -> list[Recommendation]:
        return [row for row in draft.recommendations if (tag, _action(row)["text"]) not in self._actions]

    def _keep(self, draft: Draft, hazard: Data) -> str:
        tag, firsts = str(self._assembly.put(Kind.HAZARD, hazard, draft.lines[0].place())["tag"]), dict[str, Data]()
        for row in self._new(draft, tag):
            action = _action(row)
            first = firsts.setdefault(action["text"], action)
            if action["owner"] not in first["owner"]:
                first["owner"] = shortened(", ".join(filter(None, [first["owner"], action["owner"]])), LINE_LENGTH - 1)
            first["due"] = min(filter(None, [first["due"], action["due"]]), default="")
        for action in firsts.values():
            if self._room_for_actions > 0:
                self._room_for_actions -= 1
                self._assembly.add_action(action | {"hazard": tag})
            else:
                words = f"The project's notes are full, so this is left out: {shortened(action['text'], 200)}"
                self._assembly.ledger.say("warning", draft.lines[0].at("recommendation"), words)
        return tag

    def absent(self) -> list[Difference]:
        """The project's other hazards in the file's nodes."""
        found = map(self._registers.known_node, {deviation.node for deviation in self._deviations})
        nodes = {node["tag"] for node in found if node}
        return [
            Difference(hazard.tag, "Only in the project", f"The hazard “{hazard.name}”")
            for hazard in self._assembly.before.hazards
            if hazard.node in nodes and hazard.tag not in self.met
            if hazard.name not in self._names and fold(hazard.tag) not in self._tags
        ]


def _action(row: Recommendation) -> Data:
    """A date such as 03/04/2027 can be read two ways, so it stays text."""
    due = ""
    with suppress(ValueError):
        due = date.fromisoformat(row.due).isoformat() if "-" in row.due else ""
    text = f"{row.text} (due: {row.due})" if row.due and not due else row.text
    return {"text": shortened(text, NOTE_LENGTH - 1), "owner": shortened(row.owner, LINE_LENGTH - 1), "due": due}
