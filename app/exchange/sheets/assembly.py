"""The project as an import would leave it, held as the data of a project file until it is checked."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import Any, Literal, NamedTuple

from app.exchange.project_file import FORMAT, read_project
from app.exchange.sheets.ledger import Ledger, Place
from app.model import twins
from app.model.kinds import KEPT_IN, SHAPES
from app.model.minutes import Minute
from app.model.parts import Item, Kind, Part
from app.model.portable import portable
from app.model.problems import InvalidInputError
from app.model.project import Project
from app.model.quantities import Quantity, as_typed
from app.model.text import TAG_LENGTH, fold, listed
from app.store.edits.registers import unused_label

Data = dict[str, Any]
Existing = Literal["", "keep", "update", "add"]
"""What to do where the project has the tag already. Blank asks."""
ACTION_PREFIX = "ACT"
LISTS = {kind: kind.plural for kind, register in KEPT_IN.items() if not register.is_minutes}


class Change(NamedTuple):
    before: Item | None
    after: Item


@dataclass(frozen=True)
class Outcome:
    project: Project
    changes: list[Change]


def spelt(data: Any) -> Any:
    """For comparing: 0.1 and "0.1" are one value, and so are a blank and nothing."""
    if isinstance(data, dict):
        fields = {key: kept for key, value in data.items() if (kept := spelt(value)) not in ("", [], {})}
        if isinstance(fields.get("needs"), list):
            fields["needs"].sort()
        return fields["value"] if list(fields) == ["value"] else fields
    return [spelt(member) for member in data] if isinstance(data, list) else as_typed(data).strip()


def overlaid(shape: type[Part], old: Data, new: Data) -> Data:
    """`old` with what `new` gives. A bare number that is there already keeps the source that the team gave it."""

    def is_news(name: str, value: object) -> bool:
        kind = shape.model_fields[name].annotation
        if value in ("", [], {}):
            return False
        if isinstance(kind, type) and issubclass(kind, Quantity) and not isinstance(value, dict):
            return kind.model_validate(value).exact != kind.model_validate(old.get(name)).exact
        return True

    return old | {name: value for name, value in new.items() if is_news(name, value)}


class Assembly:
    def __init__(self, project: Project, existing: Existing, ledger: Ledger) -> None:
        self.before, self.existing, self.ledger = project, existing, ledger
        self.details: Data = portable(project.details)
        self.criteria: Data = portable(project.criteria)
        self.items: dict[Kind, dict[str, Data]] = {
            kind: {fold(item.label): portable(item) for item in project.all(SHAPES[kind])} for kind in LISTS
        }
        self.clashes: list[str] = []
        self._actions: list[Data] = []
        self._noted = {(note.text, note.hazard) for note in project.all(Minute)}
        self._assessed = {(one.method, one.hazard, one.sif) for one in project.assessments}
        self._origins: dict[tuple[str, ...], Place] = {}
        self._last_tags: dict[tuple[Kind, str], str] = {}

    def find(self, kind: Kind, tag: str) -> Data | None:
        return self.items[kind].get(fold(tag))

    def put(self, kind: Kind, data: Data, origin: Place) -> Data:
        self.items[kind][fold(data["tag"])] = data
        self._origins[LISTS[kind], data["tag"][:TAG_LENGTH]] = origin
        return data

    def free_tag(self, kind: Kind, prefix: str, reserved: frozenset[str] = frozenset()) -> str:
        last = self._last_tags.get((kind, prefix), f"{prefix}-0")
        tag = self._last_tags[kind, prefix] = unused_label(last, lambda one: one in self.items[kind] or one in reserved)
        return tag

    def variant(self, kind: Kind, tag: str) -> Iterator[str]:
        """The tag, then the tag with (2), (3) and so on, up to the first that is free."""
        number, candidate = 1, tag
        while self.find(kind, candidate):
            yield candidate
            number += 1
            candidate = f"{tag[: TAG_LENGTH - 8]} ({number})"
        yield candidate

    def may_replace(self, what: str, origin: Place) -> bool:
        """For something that the project has in another form."""
        self.clashes.append(what)
        if self.existing == "keep":
            self.ledger.say("warning", origin, f"The file's {what} differs from the project's, and is not imported.")
        return self.existing == "update"

    def offer(self, kind: Kind, data: Data, origin: Place, *, whole: bool = False) -> Data | None:
        """Add an item, or settle its clash with the project's. None if the project's stays instead."""
        if not (old := self.find(kind, data["tag"])):
            return self.put(kind, data, origin)
        new = (data if whole else overlaid(SHAPES[kind], old, data)) | {"tag": old["tag"]}
        if not whole and old.get("notes") and data.get("notes"):
            new["notes"] = old["notes"] if data["notes"] in old["notes"] else f"{old['notes']}\n{data['notes']}"
        if spelt(new) == spelt(old):
            return old
        if self.may_replace(f"{kind.upper() if kind is Kind.SIF else kind} {old['tag']}", origin):
            return self.put(kind, new, origin)
        if self.existing == "add":
            *_, tag = self.variant(kind, data["tag"])
            return self.put(kind, data | {"tag": tag}, origin)
        return None

    def assess(self, method: str, hazard: str, sif: str, origin: Place) -> None:
        if (method, hazard, sif) not in self._assessed:
            self._assessed.add((method, hazard, sif))
            wanted = {"hazard": hazard, "sif": sif, "method": method}
            self.put(Kind.ASSESSMENT, {"tag": self.free_tag(Kind.ASSESSMENT, "A"), **wanted}, origin)

    def add_action(self, action: Data) -> None:
        """Unless the project has it already."""
        if (key := (action["text"], action["hazard"])) not in self._noted:
            self._noted.add(key)
            self._actions.append(action | {"type": "action"})

    def _tagged_actions(self) -> Iterator[Data]:
        taken = {fold(note.tag) for note in self.before.all(Minute)}
        tags = (tag for number in count(1) if fold(tag := f"{ACTION_PREFIX}-{number}") not in taken)
        return (action | {"tag": next(tags)} for action in self._actions)

    def finish(self) -> Outcome | None:
        """Checked as a project file is. None, with the reasons in the ledger, if it would not be sound."""
        if self.clashes and not self.existing:
            cause = f"The project already has {listed(self.clashes, most=5)}, and the file differs. Choose what to do."
            self.ledger.say("error", Place(), cause)
        data = {"format": FORMAT, **self.details, "criteria": self.criteria}
        data |= {name: list(self.items[kind].values()) for kind, name in LISTS.items()}
        data[Kind.NOTE.plural] = list(self._tagged_actions())
        try:
            project = read_project(json.dumps(data).encode())
        except InvalidInputError as error:
            for problem in error.problems:
                self.ledger.say("error", self._origins.get(problem.place[:2], Place()), str(problem))
            return None
        for warning in twins.in_project(project):
            self.ledger.say("warning", Place(), warning)
        old = {(item.item_kind, fold(item.label)): item for item in self.before.items()}
        pairs = (Change(old.get((item.item_kind, fold(item.label))), item) for item in project.items())
        changes = [one for one in pairs if not one.before or spelt(portable(one.before)) != spelt(portable(one.after))]
        return Outcome(project, changes)
