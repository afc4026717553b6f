"""Brings a workbook's contents into a project, which may hold some of them already."""

from app.exchange.sheets.assembly import Assembly, Data, spelt
from app.exchange.sheets.ledger import Ledger, Place
from app.exchange.sheets.opening import Book
from app.exchange.sheets.workbook import layout
from app.exchange.sheets.workbook.reading import Contents, Reader
from app.methods.registry import parse_item
from app.model.hazard import Hazard
from app.model.parts import Kind
from app.model.places import place_in_words
from app.model.portable import portable
from app.model.problems import InvalidInputError
from app.model.text import capitalised, fold, listed

_NAMED = {"categories": "category", "risk_graphs": "risk graph", "risk_matrices": "risk matrix"}


def merge_workbook(book: Book, assembly: Assembly) -> bool:
    """False if the workbook itself is not sound."""
    return merge_contents(Reader(book, assembly.ledger).read(), assembly)


def merge_contents(contents: Contents, assembly: Assembly) -> bool:
    ledger, before = assembly.ledger, assembly.before

    def checked(kind: Kind, data: Data, place: Place) -> Data:
        try:
            return dict(portable(parse_item(kind, data)))
        except InvalidInputError as error:
            for problem in error.problems:
                ledger.say("error", place, f"{data['tag']} › {problem}" if "tag" in data else str(problem))
            return data

    details = checked(Kind.PROJECT, contents.details, Place(sheet=layout.PROJECT))
    criteria = checked(Kind.CRITERIA, contents.criteria, Place())
    items = [
        (kind, checked(kind, data, place), place)
        for kind, held in contents.items.items()
        for data, place in held.values()
    ]
    _refuse_two_numbers(contents, ledger)
    if ledger.has("error"):
        return False
    if assembly.existing == "add":
        assembly.existing = ""
    # Nothing rests on the criteria of a project with no hazards, which are most likely the examples.
    if before.hazards:
        _merge_criteria(assembly, criteria)
        _merge_details(assembly, details)
    else:
        if before.criteria.categories and spelt([assembly.criteria, assembly.details]) != spelt([criteria, details]):
            ledger.say("warning", Place(), "This project has no hazards, so it takes the workbook's name and criteria.")
        assembly.criteria, assembly.details = criteria, assembly.details | details
    for kind, data, place in items:
        old = assembly.find(kind, data["tag"])
        if old and spelt(old.get("adopted")) != spelt(data.get("adopted")):
            ledger.say("warning", place, f"{old['tag']} keeps the adopted target that it has in the project, if any.")
            data = data | {"adopted": old.get("adopted")}
        if old and old.get("accepted"):
            data = data | {"accepted": old["accepted"]}
        if old:
            data = data | {name: old[name] for name in contents.absent.get(place.sheet, ()) if name in old}
        assembly.offer(kind, data, place, whole=True)
    for kind, held in contents.items.items():
        if others := [one["tag"] for tag, one in assembly.items[kind].items() if tag not in held]:
            ledger.say("note", Place(), f"An import removes nothing, so the project keeps {listed(others)}.")
    return True


def _refuse_two_numbers(contents: Contents, ledger: Ledger) -> None:
    """A file has a shared value's number only once, so one that is typed beside it would be lost."""
    for data, _ in contents.items[Kind.HAZARD].values() if not ledger.has("error") else ():
        hazard = parse_item(Kind.HAZARD, data)
        assert isinstance(hazard, Hazard)
        for number in (number for number in hazard.numbers() if number.row.shared and number.number.filled):
            place = place_in_words(hazard, number.path)
            cause = f"{capitalised(place)} has both a value and the shared value {number.row.shared}. Keep one."
            ledger.say("error", Place(sheet=layout.LOPA), cause)


def _merge_details(assembly: Assembly, details: Data) -> None:
    for name, value in details.items():
        if name == "name" or spelt(value) == spelt(assembly.details.get(name)):
            continue
        if name not in assembly.details or assembly.may_replace(name.replace("_", " "), Place(sheet=layout.PROJECT)):
            assembly.details[name] = value


def _merge_criteria(assembly: Assembly, criteria: Data) -> None:
    held = assembly.criteria
    for name, noun in _NAMED.items():
        rows = {fold(row["name"]): row for row in held.get(name, [])}
        for row in criteria.get(name, []):
            old = rows.setdefault(fold(row["name"]), row)
            if spelt(old) != spelt(row) and assembly.may_replace(f"{noun} {row['name']}", Place()):
                rows[fold(row["name"])] = row
        held[name] = list(rows.values())
    for name in sorted((held.keys() | criteria.keys()) - _NAMED.keys()):
        what = f"criteria ({name.replace('_', ' ')})"
        if spelt(held.get(name)) != spelt(criteria.get(name)) and assembly.may_replace(
            what, Place(sheet=layout.CRITERIA)
        ):
            held[name] = criteria.get(name)
