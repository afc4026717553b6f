"""A fault tree as a project: one hazard, once a year, with one state analysis.

A basic event is a subsystem that fails, and a gate is a function that fails. So a gate that occurs when k of its n
arguments do is a function that works while n − k + 1 of its needs do.
"""

import json
import unicodedata
from collections.abc import Iterator
from itertools import count
from pathlib import PurePath
from typing import NamedTuple

from app.exchange.fault_trees import BasicEvent, FaultTree, Gate, read_fault_tree
from app.exchange.project_file import FORMAT, read_project
from app.exchange.xml_files import is_xml
from app.model.appearance import appearance
from app.model.mitigation import MAX_FUNCTIONS, MAX_SUBSYSTEMS
from app.model.problems import invalid
from app.model.project import Project
from app.model.rule_words import written
from app.model.text import LINE_LENGTH, TAG_LENGTH, counted, listed, printable_label

MAX_TOPS = 20
_TOP_EVENT, _NO_TOP_EVENT = "Top event", "No top event"
# A state analysis gives no frequency without limits. This one is strict, so that it passes no real risk as tolerable.
_PLACEHOLDER_LIMIT = "1e-9"
_PLACEHOLDER_SOURCE = "A placeholder: a fault tree has no limits"

_Tags = dict[Gate | BasicEvent, str]


class ImportedTree(NamedTuple):
    project: Project
    remarks: list[str]
    """What was read, changed and assumed. The project's description holds them too."""


def import_project(content: bytes, file_name: str) -> Project:
    """From a fault tree or a project file, whichever it is."""
    return import_fault_tree(content, file_name).project if is_xml(content, file_name) else read_project(content)


def import_fault_tree(content: bytes, file_name: str) -> ImportedTree:
    tree = read_fault_tree(content)
    tops = tree.tops
    _require_within_limits(tree, tops)
    tags, name = _tags(tree), printable_label(tree.name or PurePath(file_name).stem).strip() or "Fault tree"
    remarks = list(_remarks(tree, tops, tags))
    # Two top events can occur together, and the severities of one category cannot.
    categories = {top: tags[top] if len(tops) > 1 else "Fault tree" for top in tops}
    mitigation = {
        "frequency": {"value": 1, "source": "Once a year, so that a frequency equals the tree's probability"},
        "category": categories[tops[0]],
        "subsystems": [_row(event, tags) | {"pfd": event.probability} for event in tree.events],
        "functions": [_function(gate, tags) for gate in tree.gates],
        "rules": [
            {"severity": severity, "when": when, "category": "" if top is tops[0] else category}
            for top, category in categories.items()
            for severity, when in ((_TOP_EVENT, f"{written(tags[top])} fails"), (_NO_TOP_EVENT, "otherwise"))
        ],
    }
    file = {
        "format": FORMAT,
        "name": name,
        "description": "\n".join(remarks),
        "criteria": {"categories": [_category(category, top) for top, category in categories.items()]},
        "sifs": [{"tag": "SIF-1", "name": "From a fault tree. Enter the top event's limit in the risk criteria"}],
        "hazards": [{"tag": "H-1", "name": _line(tree.label or name), "mitigation": mitigation}],
        "assessments": [{"tag": "A-1", "hazard": "H-1", "sif": "SIF-1", "method": "state-analysis"}],
    }
    return ImportedTree(read_project(json.dumps(file, ensure_ascii=False).encode()), remarks)


def _require_within_limits(tree: FaultTree, tops: list[Gate]) -> None:
    for found, most, noun in (
        (tree.events, MAX_SUBSYSTEMS, "basic events"),
        (tree.gates, MAX_FUNCTIONS, "gates, counting formulas inside others"),
        (tops, MAX_TOPS, "top gates"),
    ):
        if len(found) > most:
            raise invalid(f"The file has {len(found):,} {noun}, and the limit is {most:,}. Split the tree.")


def _tags(tree: FaultTree) -> _Tags:
    """A name that can be a tag stays. Open-PSA tells `a` from `A` and has no longest name, so others get a number."""
    events: list[Gate | BasicEvent] = [*tree.events, *tree.gates]
    taken, tags = {appearance(_TOP_EVENT), appearance(_NO_TOP_EVENT)}, _Tags()
    wanted = {event: _as_tag(event.name) for event in events}
    for event in events:
        if wanted[event] == event.name and appearance(event.name) not in taken:
            taken.add(appearance(event.name))
            tags[event] = event.name
    numbers: dict[str, Iterator[int]] = {}
    for event in (event for event in events if event not in tags):
        tag, stem = wanted[event], wanted[event][: TAG_LENGTH - 6].strip()
        while appearance(tag) in taken:
            tag = f"{stem}~{next(numbers.setdefault(appearance(stem), count(2)))}"
        taken.add(appearance(tag))
        tags[event] = tag
    return tags


def _as_tag(name: str) -> str:
    plain = printable_label(" ".join(name.split()))
    return " ".join(unicodedata.normalize("NFC", plain)[:TAG_LENGTH].split()) or "unnamed"


def _line(text: str) -> str:
    return text if len(text) <= LINE_LENGTH else text[: LINE_LENGTH - 1] + "…"


def _row(event: Gate | BasicEvent, tags: _Tags) -> dict[str, object]:
    former = event.name if tags[event] != event.name else ""
    return {"tag": tags[event], "name": _line(": ".join(filter(None, [former, event.label])))}


def _function(gate: Gate, tags: _Tags) -> dict[str, object]:
    row = _row(gate, tags) | {"needs": [tags[argument] for argument in gate.arguments]}
    return row if gate.least == 1 else row | {"at_least": len(gate.arguments) - gate.least + 1}


def _category(name: str, top: Gate) -> dict[str, object]:
    limit = {"value": _PLACEHOLDER_LIMIT, "source": _PLACEHOLDER_SOURCE}
    occurs = {"name": _TOP_EVENT, "description": _line(top.label or top.name), "tolerable_frequency": limit}
    return {"name": name, "severities": [occurs, {"name": _NO_TOP_EVENT, "tolerable_frequency": limit | {"value": 1}}]}


def _remarks(tree: FaultTree, tops: list[Gate], tags: _Tags) -> Iterator[str]:
    yield (
        f"Read from an Open-PSA fault tree: {counted(len(tree.events), 'basic event')} as subsystems, "
        f"and {counted(len(tree.gates), 'gate')} as functions."
    )
    names = listed(tags[top] for top in tops)
    yield f"The top event is {names}." if len(tops) == 1 else f"The top events are {names}. Each has its own category."
    yield (
        f"The hazard happens once a year. The top event's limit of {_PLACEHOLDER_LIMIT} a year is a placeholder: "
        "enter your own in the risk criteria."
    )
    if renamed := [f"{printable_label(event.name)} is {tag}" for event, tag in tags.items() if tag != event.name]:
        yield f"Tags must differ by more than case, and have at most {TAG_LENGTH} characters. So {listed(renamed)}."
    if blank := [tags[event] for event in tree.events if event.probability is None]:
        yield f"The file gives no probability for {listed(blank)}. Enter each as a PFD."
    if any(len(event.label) > LINE_LENGTH for event in tags):
        yield f"Labels were cut to {LINE_LENGTH:,} characters."
    if tree.has_attributes:
        yield "The file's <attributes> were not kept. They are notes for other tools, and no part of the logic."
