"""Reads the workbook back as the data of a project file."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from app.exchange.sheets.assembly import Data
from app.exchange.sheets.cells import one_line, tick
from app.exchange.sheets.ledger import Ledger, Place
from app.exchange.sheets.opening import Book
from app.exchange.sheets.workbook import layout, outline
from app.exchange.sheets.workbook.layout import Register
from app.exchange.sheets.workbook.rows import SheetRow, rows_of
from app.model.parts import Kind
from app.model.prevention import LAYER_TESTS
from app.model.quantities import Frequency, Probability
from app.model.text import fold, listed, split_list

_NEEDED_BY = one_line(layout.NEEDED_BY) + " "


@dataclass
class Contents:
    details: Data = field(default_factory=dict)
    criteria: Data = field(default_factory=dict)
    items: dict[Kind, dict[str, tuple[Data, Place]]] = field(default_factory=dict)
    absent: dict[str, set[str]] = field(default_factory=dict)
    """By sheet, the fields that have no column, since the workbook is older than they are."""


def is_workbook(book: Book) -> bool:
    names = {grid.name for grid in book.grids}
    is_marked = any(grid.cell(0, 0) == layout.MARK for grid in book.grids) and len(names) > 1
    return is_marked or {layout.INPUTS, layout.CRITERIA} <= names


class Reader:
    def __init__(self, book: Book, ledger: Ledger) -> None:
        self.unread, self.ledger, self.contents = {grid.name: grid for grid in book.grids}, ledger, Contents()

    def read(self) -> Contents:
        contents = self.contents
        contents.details, contents.criteria = self._tree(layout.PROJECT), self._tree(layout.CRITERIA)
        contents.criteria["categories"] = self._categories()
        further = {kind: register for kind, register in layout.FURTHER.items() if register.sheet in self.unread}
        for kind, register in (layout.LAID_OUT | further).items():
            contents.items[kind] = self._register(register)
        self._lopa()
        present = {name: register for name, register in layout.WHERE_USED.items() if register.sheet in self.unread}
        for name, register in ({"functions": layout.FUNCTIONS, "rules": layout.RULES} | present).items():
            for row in self._rows(register.sheet, register.required):
                hazard = self._owner(row, Kind.HAZARD, "Hazard")
                hazard.setdefault("mitigation", {}).setdefault(name, []).append(row.record(register))
        for name in [name for name in self.unread if name.startswith(layout.MATRIX)]:
            self._matrix(name)
        if layout.NEEDS in self.unread:
            self._further_needs()
        self._outline(layout.INPUTS, Kind.ASSESSMENT)
        for kind in (kind for kind in further if layout.rows_sheet(kind) in self.unread):
            self._outline(layout.rows_sheet(kind), kind)
        self._results()
        for grid in self.unread.values():
            if grid.width or grid.refusal:
                self.ledger.say(
                    "warning", Place(sheet=grid.name), "Silroom did not write this sheet, and does not read it."
                )
        return contents

    def _rows(self, name: str, headings: list[str]) -> Iterator[SheetRow]:
        if not (grid := self.unread.pop(name, None)) or grid.refusal:
            cause = grid.refusal if grid else "This sheet is missing. Was it renamed?"
            self.ledger.say("error", Place(sheet=name), cause)
            return iter(())
        return rows_of(grid, headings, self.ledger)

    def _register(self, register: Register) -> dict[str, tuple[Data, Place]]:
        items: dict[str, tuple[Data, Place]] = {}
        for row in self._rows(register.sheet, register.required):
            data = row.record(register)
            columns = (column for column in register.fields if column.path[-1] != "document")
            absent = {column.path[0] for column in columns if column.heading not in row.cells}
            self.contents.absent[register.sheet] = absent - data.keys()
            if not data.get("tag") or fold(data["tag"]) in items:
                row.refuse("Tag", "Each row needs a tag of its own.")
            else:
                items[fold(data["tag"])] = (data, row.place())
        return items

    def _owner(self, row: SheetRow, kind: Kind, heading: str) -> Data:
        if found := self.contents.items[kind].get(fold(tag := row.take(heading))):
            return found[0]
        row.refuse(heading, f"The workbook lists no {heading} “{tag}”.")
        return {}

    def _categories(self) -> list[Data]:
        categories: dict[str, Data] = {}
        for row in self._rows(layout.SEVERITIES.sheet, layout.SEVERITIES.required):
            name = row.take("Category")
            category = categories.setdefault(fold(name), {"name": name, "severities": []})
            category["severities"] += filter(None, [row.record(layout.SEVERITIES)])
        return list(categories.values())

    def _lopa(self) -> None:
        parts: dict[tuple[int, str], Data] = {}
        heads: set[tuple[int, str]] = set()
        for row in self._rows(layout.LOPA, layout.LOPA_HEADINGS):
            hazard, label, line = (
                self._owner(row, Kind.HAZARD, "Hazard"),
                row.take("Part"),
                row.take("Line").capitalize(),
            )
            noun, key = label.partition(" ")[0].capitalize(), (id(hazard), fold(label))
            if noun not in ("Cause", "Consequence"):
                row.refuse("Part", "This must be like Cause 1 or Consequence 1.")
                continue
            if key not in parts:
                hazard.setdefault(f"{noun.lower()}s", []).append(parts.setdefault(key, {}))
            part, name = parts[key], row.take("Name")
            if line == noun and key in heads:
                row.refuse("Part", f"There is a {label} already. Give this one another number.")
            elif line == noun == "Cause":
                part |= {"name": name, "kind": row.take("Kind") or None, "frequency": row.quantity(Frequency)}
                part["shared"] = row.take_if_there("Shared value")
                part["equipment"] = split_list(row.take("Equipment"))
                heads.add(key)
            elif line == noun:
                part |= {"description": name, "category": row.take("Category"), "severity": row.take("Severity")}
                heads.add(key)
            elif line in layout.LAYER_LINES:
                part.setdefault(layout.LAYER_LINES[line], []).append(name)
                part.setdefault("judgements", {})[name] = _judgement(row)
            elif noun == "Cause" and line in layout.CAUSE_NUMBERS:
                number, shape = layout.CAUSE_NUMBERS[line]
                if number in part:
                    row.refuse("Line", f"{label} has this line already. Keep one.")
                part[number] = row.quantity(shape)
            elif noun == "Consequence" and line in layout.CONSEQUENCE_LISTS:
                part.setdefault(layout.CONSEQUENCE_LISTS[line], []).append(name)
            elif line in layout.FACTORS:
                part.setdefault(layout.FACTORS[line], []).append(
                    {
                        "name": name,
                        "probability": row.quantity(Probability),
                        "shared": row.take_if_there("Shared value"),
                    }
                )
            else:
                own = layout.CAUSE_NUMBERS if noun == "Cause" else layout.CONSEQUENCE_LISTS
                row.refuse("Line", f"This must be {', '.join([noun, *own, *layout.LAYER_LINES])}, Enabler or Modifier.")

    def _matrix(self, name: str) -> None:
        for row in self._rows(name, layout.SUBSYSTEMS.required):
            mitigation = self._owner(row, Kind.HAZARD, "Hazard").setdefault("mitigation", {})
            mitigation.setdefault("subsystems", []).append(subsystem := row.record(layout.SUBSYSTEMS))
            functions = {_NEEDED_BY + one.get("tag", ""): one for one in mitigation.get("functions", [])}
            for heading in [heading for heading in row.cells if heading.startswith(_NEEDED_BY)]:
                if heading not in functions:
                    place = Place(None, row.cells[heading][0], heading, name)
                    self.ledger.say("error", place, f"The sheet {layout.FUNCTIONS.sheet} does not list this function.")
                if (is_ticked := tick(row.take(heading))) is None:
                    row.refuse(heading, "This is not a tick. Use x, or nothing.")
                elif is_ticked and heading in functions:
                    functions[heading].setdefault("needs", []).append(subsystem.get("tag", ""))

    def _further_needs(self) -> None:
        functions = {
            (id(hazard), fold(function.get("tag", ""))): function
            for hazard, _ in self.contents.items[Kind.HAZARD].values()
            for function in hazard.get("mitigation", {}).get("functions", [])
        }
        for row in self._rows(layout.NEEDS, layout.NEEDS_HEADINGS):
            hazard, tag, needed = self._owner(row, Kind.HAZARD, "Hazard"), row.take("Function"), row.take("Needs")
            if (function := functions.get((id(hazard), fold(tag)))) is not None:
                function.setdefault("needs", []).append(needed)
            else:
                row.refuse("Function", f"The sheet {layout.FUNCTIONS.sheet} does not list this function.")

    def _insert(self, tree: Data, row: SheetRow) -> None:
        grounds = row.grounds()
        value = row.take("Value") or None
        try:
            outline.insert(tree, row.take("Input"), {"value": value, **grounds} if grounds else value)
        except ValueError as error:
            row.refuse("Input", str(error))

    def _tree(self, name: str) -> Data:
        tree: Data = {}
        for row in self._rows(name, layout.OUTLINE_HEADINGS):
            self._insert(tree, row)
        return _fields(tree)

    def _outline(self, sheet: str, kind: Kind) -> None:
        for row in self._rows(sheet, [kind.capitalize(), *layout.OUTLINE_HEADINGS]):
            self._insert(self._owner(row, kind, kind.capitalize()), row)
        for item, _ in self.contents.items[kind].values():
            _list_out(item)

    def _results(self) -> None:
        """These cannot be imported, so an edit to one is refused."""
        advice = "This row has been edited, but it is not an input. Undo the edit, or change the inputs instead."
        for name in (name for name in (layout.TARGETS, layout.SUBSYSTEM_TARGETS) if name in self.unread):
            for row in self._rows(name, [layout.CHECK]):
                if not _is_as_written(row):
                    row.refuse("", advice)
        for row in self._rows(layout.ADOPTED, ["SIF", "Input", "Value", layout.CHECK]):
            if _is_as_written(row):
                self._insert(self._owner(row, Kind.SIF, "SIF").setdefault("adopted", {}), row)
            else:
                row.refuse("", "This row has been edited, but a target can be adopted only in Silroom. Undo the edit.")
        for sif, _ in self.contents.items[Kind.SIF].values():
            _list_out(sif)


def _judgement(row: SheetRow) -> Data:
    tests = [test.lower() for test in split_list(row.take_if_there("Tests met"))]
    if not set(tests) <= set(LAYER_TESTS):
        row.refuse("Tests met", f"This can hold only {listed(LAYER_TESTS)}.")
        return {}
    return {"reason": row.take("Rationale")} | dict.fromkeys(tests, True)


def _is_as_written(row: SheetRow) -> bool:
    headings = list(row.cells)
    return layout.check(row.take(one) for one in headings[: headings.index(layout.CHECK)]) == row.take(layout.CHECK)


def _fields(tree: Data) -> Data:
    return {str(name): outline.listed_out(value) for name, value in tree.items()}


def _list_out(data: Data) -> None:
    fields = _fields(data)
    data.clear()
    data.update(fields)
