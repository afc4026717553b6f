"""The project file: a whole project's inputs as JSON."""

import json
import re
from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from itertools import chain, islice
from typing import Any

from app.exchange.decoding import decode_json
from app.methods.registry import parse_item
from app.model.criteria import Criteria
from app.model.hazard import Hazard
from app.model.kinds import KEPT_IN, SHAPES
from app.model.parts import Item, ItemT, Kind
from app.model.places import labelled_path
from app.model.portable import portable
from app.model.problems import InvalidInputError, Problem, invalid, row_label, unknown_name
from app.model.project import MAX_ITEMS, Details, Project
from app.model.shared_value import SharedValue
from app.model.sharing_rules import contradictions, misuses
from app.model.text import duplicate_message, fold

FORMAT_VERSION = 1
FORMAT = f"silroom/{FORMAT_VERSION}"
_MOST_PROBLEMS = 20
_PROBLEMS_TO_GIVE_UP = 1_000
_MOST_FIELDS = 100_000
"""In one item. Each that Silroom does not know would cost an error."""


def read_project(content: bytes) -> Project:
    """The project in a file, or an InvalidInputError that gives the place and cause of each problem."""
    data = _load_json(decode_json(content))
    _check_format(data.pop("format", None))
    problems: list[Problem] = []
    lists = {
        kind: list(_read_list(kind.plural, SHAPES[kind], data.pop(kind.plural, None), problems)) for kind in KEPT_IN
    }
    criteria = _read_item(Criteria, data.pop("criteria", {}), ("criteria",), problems)
    details = _read_item(Details, data, (), problems)
    if details and criteria and not problems:
        project = Project.of_registers(details, criteria, lists)
        found = chain(_unknown_names(project), _wrong_sharing(lists[Kind.HAZARD], lists[Kind.VALUE]))
        problems = list(islice(found, _PROBLEMS_TO_GIVE_UP + 1))
        if not problems:
            return project
    if len(problems) > _MOST_PROBLEMS:
        at_least = "at least " if len(problems) > _PROBLEMS_TO_GIVE_UP else ""
        problems[_MOST_PROBLEMS:] = [
            Problem((), f"There are {at_least}{len(problems) - _MOST_PROBLEMS:,} more problems.")
        ]
    raise InvalidInputError(*problems)


def write_project(project: Project) -> bytes:
    data = {"format": FORMAT, **portable(project.details), "criteria": portable(project.criteria)}
    data |= {kind.plural: portable(items) for kind in KEPT_IN if (items := project.all(SHAPES[kind]))}
    return (json.dumps(data, indent=2, ensure_ascii=False) + "\n").encode()


def _load_json(text: str) -> dict[str, Any]:
    if not text.strip():
        raise invalid("The file is empty.")
    try:
        data = json.loads(text, object_pairs_hook=_each_key_once, parse_float=_exact, parse_int=_whole)
    except json.JSONDecodeError as error:
        cause = f"This is not valid JSON ({error.msg}). The file may be cut short, or not a project file."
        raise invalid(cause, f"line {error.lineno}, column {error.colno}") from None
    except RecursionError:
        raise invalid("This is nested too deeply to be a project file.") from None
    if not isinstance(data, dict):
        raise invalid("This is not a project file: it must hold one JSON object.")
    return data


def _each_key_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if key in fields:
            raise invalid("This field is given twice. Keep one.", *filter(None, [str(fields.get("tag", "")), key]))
        fields[key] = value
    return fields


def _exact(text: str) -> float | str:
    """A float, unless that would change the number, as it would turn 1e-400 into 0."""
    try:
        return float(text) if Decimal(repr(float(text))) == Decimal(text) else text
    except InvalidOperation:
        return text


def _whole(text: str) -> int | str:
    return int(text) if len(text) < 100 else text


def _check_format(found: object) -> None:
    if found == FORMAT:
        return
    match = re.fullmatch(r"silroom/([0-9]{1,9})", found) if isinstance(found, str) else None
    if match and int(match[1]) > FORMAT_VERSION:
        cause = f"{found} is from a newer release of Silroom, and this one reads {FORMAT}. Upgrade to open it."
        raise invalid(cause, "format")
    raise invalid(f'This is not a Silroom project file: it must have "format": "{FORMAT}".', "format")


def _read_item(shape: type[ItemT], data: object, place: tuple[str, ...], problems: list[Problem]) -> ItemT | None:
    try:
        if _count_fields(data) > _MOST_FIELDS:
            raise invalid(f"This has more than {_MOST_FIELDS:,} fields, which no item of a project can.")
        item = parse_item(shape.item_kind, data)
    except InvalidInputError as error:
        problems += error.under(*place)
        return None
    assert isinstance(item, shape)
    return item


def _count_fields(data: object) -> int:
    count, waiting = 0, [data]
    while waiting:
        if isinstance(node := waiting.pop(), dict):
            count += len(node)
            waiting += node.values()
        elif isinstance(node, list):
            waiting += node
    return count


def _read_list(key: str, shape: type[Item], rows: object, problems: list[Problem]) -> Iterator[Any]:
    if rows is None:
        return
    if not isinstance(rows, list) or len(rows) > MAX_ITEMS[shape.item_kind]:
        problems.append(Problem((key,), f"This must be a list of at most {MAX_ITEMS[shape.item_kind]:,}."))
        return
    tags: set[str] = set()
    for index, row in enumerate(rows):
        if len(problems) > _PROBLEMS_TO_GIVE_UP:
            return
        place = (key, row_label(row, index))
        if item := _read_item(shape, row, place, problems):
            if fold(item.label) in tags:
                problems.append(Problem((*place, "tag"), duplicate_message(item.label, f"{shape.noun} tag")))
            tags.add(fold(item.label))
            yield item


def _unknown_names(project: Project) -> Iterator[Problem]:
    declared = {name for item in project.items() for name in item.declares().values()}
    reported = 0
    placed = [((item.item_kind.plural, item.label), item) for item in project.items() if item.kept_in]
    for place, item in [(("criteria",), project.criteria), *placed]:
        for use in item.references():
            if use.held_as != "word" and use.name not in declared:
                # Looking for the name that was meant is slow, and only the first few are shown.
                reported += 1
                cause = unknown_name(use.name, declared if reported <= _MOST_PROBLEMS else ())
                yield Problem((*place, *labelled_path(item, use.path)), cause)


def _wrong_sharing(hazards: list[Hazard], values: list[SharedValue]) -> Iterator[Problem]:
    by_tag = {value.tag: value for value in values}
    for hazard in hazards if values else ():
        for number, cause in chain(misuses(hazard, by_tag), contradictions(hazard, by_tag)):
            yield Problem(("hazards", hazard.tag, *labelled_path(hazard, number.path)), cause)
