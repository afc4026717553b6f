"""Adds a draft to a hazard, which is empty or the project's. The team knows more than the HAZOP, so its work stays."""

from collections.abc import Iterable
from copy import deepcopy
from typing import Literal, NamedTuple

from app.exchange.sheets.assembly import Assembly, Data
from app.exchange.sheets.hazop.drafts import Draft, SheetCause, SheetConsequence, cells
from app.exchange.sheets.hazop.registers import Registers, design_intent, drawings_in
from app.model.hazard import MOST_CAUSES, MOST_CONSEQUENCES
from app.model.parts import Kind
from app.model.portable import portable
from app.model.quantities import Frequency
from app.model.text import LINE_LENGTH, NOTE_LENGTH, fold, shortened

NOT_JUDGED = "From the HAZOP, and not yet judged as a protection layer."
_MOST_SAFEGUARDS, _MOST_DOCUMENTS = 20, 100
Change = Literal["New", "Differs", "Only in the project"]


class Difference(NamedTuple):
    """Between the project and a later issue of its HAZOP. Only what is new is imported."""

    hazard: str
    change: Change
    words: str


class Merge:
    def __init__(self, draft: Draft, held: Data, assembly: Assembly, registers: Registers) -> None:
        self.hazard: Data = {"causes": [], "consequences": []} | deepcopy(held)
        self.differences: list[Difference] = []
        self._draft, self._assembly, self._registers = draft, assembly, registers
        self._place, self._notes = draft.lines[0].place(), list(draft.notes)
        self._causes: dict[SheetCause, Data] = {}

    def run(self, name: str) -> None:
        self._fill(self.hazard, "name", name, "name")
        references = [line.text("hazop_reference") for line in self._draft.lines]
        if not any(references) and self._draft.lines[0].table.having("deviation"):
            references = [line.text("tag") for line in self._draft.lines]
        joined = ", ".join(dict.fromkeys(filter(None, references)))
        self._notes += [f"HAZOP reference: {joined}"] if len(joined) >= LINE_LENGTH else []
        self._fill(self.hazard, "hazop_reference", shortened(joined, LINE_LENGTH - 1), "HAZOP reference")
        self._merge_node()
        self._cite(self.hazard, (text for line in self._draft.lines for text in cells(line, "document")))
        self._merge_causes()
        self._merge_consequences()
        self._merge_notes()

    def _say(self, change: Change, words: str) -> None:
        self.differences.append(Difference(self.hazard["tag"], change, words))

    def _differs(self, what: str, theirs: str, ours: str) -> None:
        self._say("Differs", f"The {what} is “{theirs}” in the file. The project keeps “{ours}”.")

    def _fill(self, holder: Data, field: str, text: str, what: str) -> None:
        if text and not holder.get(field):
            holder[field] = text
            self._say("New", f"The {what} “{text}”")
        elif text and text != holder[field]:
            self._differs(what, text, holder[field])

    def _merge_node(self) -> None:
        node = self._draft.deviation.node
        if not node.title:
            return
        is_placed = self.hazard.get("node")
        if not (held := self._registers.known_node(node) if is_placed else self._registers.node(node, self._place)):
            self._notes += [] if is_placed else [f"Node {node.title}. {design_intent(node)}", *node.drawings]
            self._differs("node", node.title, self.hazard.get("node", ""))
            return
        held = self._assembly.put(Kind.NODE, deepcopy(held), self._place)
        self._fill(self.hazard, "node", held["tag"], "node")
        self._fill(held, "design_intent", design_intent(node), f"design intent of {held['tag']}")
        self._cite(held, node.drawings)

    def _cite(self, holder: Data, texts: Iterable[str]) -> None:
        for text in dict.fromkeys(part for cell in texts for part in drawings_in(cell)):
            document, revision = self._registers.document(text, self._place)
            cited = holder.setdefault("documents", [])
            if not document or (document["tag"] not in cited and len(cited) == _MOST_DOCUMENTS):
                self._notes.append(f"Drawing: {text}")
                continue
            if document["tag"] not in cited:
                cited.append(document["tag"])
                self._say("New", f"The drawing {document['tag']}")
            # A new revision flags every SIF that rests on the document, which is for the team to do.
            if revision and revision != document.get("revision"):
                self._differs(f"revision of {document['tag']}", revision, document.get("revision", ""))
                self._notes.append(f"Drawing: {text}")

    def _merge_causes(self) -> None:
        rows, unmatched = self.hazard["causes"], list(self.hazard["causes"])
        for cause in self._draft.causes:
            alike = [row for row in unmatched if fold(row.get("name", "")) == fold(cause.name)]
            same = [row for row in alike if self._frequency(row).exact == cause.frequency.exact]
            # Two causes with no name are two things, unless they have one frequency.
            if row := next(iter(same or (alike if cause.name else ())), None):
                unmatched = [other for other in unmatched if other is not row]
                self._merge_frequency(row, cause)
            elif len(rows) < MOST_CAUSES:
                rows.append(row := {"name": cause.name, "frequency": portable(cause.frequency)})
                self._say("New", f"The cause “{cause.name}”")
            else:
                self._overflow(f"Cause: {cause.name} {cause.frequency.text}. {'; '.join(cause.safeguards)}")
                continue
            self._causes[cause] = row
            self._merge_safeguards(row, cause.safeguards, self.hazard["consequences"], cause.name)
            self._report_other_layers(row, cause)
        for row in unmatched:
            self._say("Only in the project", f"The cause “{row.get('name', '')}”")

    def _frequency(self, row: Data) -> Frequency:
        return Frequency.model_validate(
            (self._assembly.find(Kind.VALUE, row.get("shared", "")) or row).get("frequency")
        )

    def _merge_frequency(self, row: Data, cause: SheetCause) -> None:
        ours, theirs, what = self._frequency(row), cause.frequency, f"frequency of “{cause.name}”"
        if not theirs.filled or ours.exact == theirs.exact:
            return
        # The team's count or probability per operation would scale a number that is meant as the whole.
        if ours == Frequency() and not row.keys() & {"shared", "count", "per_operation"}:
            row["frequency"] = portable(theirs)
            self._say("New", f"The {what}, {theirs.text}")
        else:
            self._differs(what, theirs.text, ours.text)
            words = f"The project keeps {ours.text or 'its blank'} as the {what}. Change it by hand if this is right."
            self._assembly.ledger.say("warning", cause.line.at("frequency"), words)

    def _merge_safeguards(self, row: Data, texts: list[str], across: list[Data], label: str) -> None:
        """Listing one as not credited would take away the credit that it has on the other side of a path."""
        credited = {tag for other in (row, *across) for tag in other.get("layers", ())}
        listed = row.setdefault("uncredited", [])
        for text in texts:
            if (known := self._registers.known_layer(text)) and known["tag"] in {*credited, *listed}:
                continue
            is_listable = not self._registers.is_sif(text) and len(listed) < _MOST_SAFEGUARDS
            if not (layer := self._registers.layer(text, self._place) if is_listable else None):
                self._notes.append(f"{shortened(label, 60)}. Safeguard: {text}")
                continue
            listed.append(layer["tag"])
            row.setdefault("judgements", {})[layer["tag"]] = {"reason": NOT_JUDGED}
            self._say("New", f"The safeguard “{text}” for “{label}”, not credited")

    def _report_other_layers(self, row: Data, cause: SheetCause) -> None:
        """A safeguard that a later issue drops may be one that the team has credited."""
        given = {layer["tag"] for layer in map(self._registers.known_layer, cause.safeguards) if layer}
        for field, state in (("layers", "credited"), ("uncredited", "not credited")):
            for tag in row.get(field, ()) if cause.line.table.having("safeguard") else ():
                if tag not in given and (layer := self._assembly.find(Kind.LAYER, tag)):
                    name = f"{tag} {layer.get('name', '')}".strip()
                    self._say("Only in the project", f"The safeguard “{name}” for “{cause.name}”, which is {state}")

    def _merge_consequences(self) -> None:
        rows, held = self.hazard["consequences"], list(self.hazard["consequences"])
        rated = {(fold(row.description), row.category, row.severity) for row in self._draft.consequences}
        matched: list[int] = []
        for consequence in self._draft.consequences:
            found = _namesakes(consequence, held, rated)
            matched += map(id, found)
            for row in found:
                self._merge_severity(row, consequence)
                self._widen(row, consequence)
            if not found and len(rows) >= MOST_CONSEQUENCES:
                self._overflow(f"Consequence: {consequence.description} {consequence.severity}")
            elif not found:
                found = [{field: getattr(consequence, field) for field in ("description", "category", "severity")}]
                rows.append(found[0])
                found[0]["causes"] = self._cause_names(consequence)
                self._say("New", f"The consequence “{consequence.description or consequence.severity}”")
            for row in found:
                self._merge_safeguards(row, consequence.safeguards, self.hazard["causes"], consequence.description)
        for row in (row for row in held if id(row) not in matched):
            self._say("Only in the project", f"The consequence “{row.get('description') or row.get('severity', '')}”")

    def _merge_severity(self, row: Data, consequence: SheetConsequence) -> None:
        what = f"severity of “{consequence.description}”"
        if consequence.severity and not row.get("severity"):
            row |= {"category": consequence.category, "severity": consequence.severity}
            self._say("New", f"The {what}, {consequence.severity}")
        elif consequence.severity not in ("", row.get("severity")):
            self._differs(what, consequence.severity, row["severity"])
            words = f"The project keeps {row['severity']} as the {what}. Change it by hand if this is right."
            self._assembly.ledger.say("warning", consequence.line.at("severity"), words)

    def _cause_names(self, consequence: SheetConsequence) -> list[str]:
        """None, which means all, also where a cause has no name of its own to go by."""
        every = [fold(row.get("name", "")) for row in self.hazard["causes"]]
        names = [self._causes[cause].get("name", "") for cause in consequence.causes if cause in self._causes]
        are_known = all(name and every.count(fold(name)) == 1 for name in names)
        return names if are_known and len(names) < len(every) else []

    def _widen(self, row: Data, consequence: SheetConsequence) -> None:
        """A path is only ever added."""
        names, label = self._cause_names(consequence), consequence.description or consequence.severity
        if not row.get("causes") or not consequence.causes:
            return
        given = [self._causes[cause].get("name", "") for cause in consequence.causes if cause in self._causes]
        if new := [name for name in given if name not in row["causes"]]:
            row["causes"] = row["causes"] + new if names else []
        for name in new:
            self._say("New", f"“{name}” leads to “{label}”")

    def _overflow(self, text: str) -> None:
        self._notes.append(text)
        words = f"{self.hazard['tag']} is full, so this goes into its notes and is not counted. {shortened(text, 200)}"
        self._assembly.ledger.say("warning", self._place, words)

    def _merge_notes(self) -> None:
        notes = self.hazard.get("notes", "")
        for text in self._notes:
            if f"\n{text}\n" in f"\n{notes}\n":
                continue
            if len(notes) + len(text) < NOTE_LENGTH:
                notes = f"{notes}\n{text}" if notes else text
                self._say("New", f"The note “{text}”")
            else:
                words = f"The notes of {self.hazard['tag']} are full, so this is left out: {shortened(text, 200)}"
                self._assembly.ledger.say("warning", self._place, words)
        self.hazard["notes"] = notes


def _namesakes(consequence: SheetConsequence, held: list[Data], rated: set[tuple[str, str, str]]) -> list[Data]:
    """The project's rows that it means. Rows with no description, or in different categories, are two things."""

    def key(row: Data) -> tuple[str, str, str]:
        return fold(row.get("description", "")), row.get("category", ""), row.get("severity", "")

    alike = [row for row in held if key(row)[0] == fold(consequence.description)]
    if same := [
        row for row in alike if not consequence.severity or key(row)[1:] == (consequence.category, consequence.severity)
    ]:
        return same
    free = [row for row in alike if key(row) not in rated and key(row)[1] in ("", consequence.category)]
    return free[:1] if consequence.description else []
