"""Twins are different names that look the same. None can be typed, but a file or an older project may hold some."""

from collections.abc import Iterable, Iterator

from app.model.appearance import appearances, spelt_out
from app.model.parts import Item, Name
from app.model.project import Project
from app.model.text import fold

_MOST_WARNINGS = 20


def pairs(names: Iterable[Name]) -> Iterator[tuple[Name, Name]]:
    """Each name with the first one before it that it can be mistaken for."""
    seen: dict[tuple[str, str, str], Name] = {}
    for name in names:
        for look in appearances(name.text):
            if fold((first := seen.setdefault((name.noun, name.within, look), name)).text) != fold(name.text):
                yield first, name
                break


def declared_by(items: Iterable[Item]) -> Iterator[Name]:
    return (name for item in items for name in item.declares().values())


def in_project(project: Project) -> list[str]:
    return warnings(declared_by(project.items()))


def warnings(names: Iterable[Name]) -> list[str]:
    lines = [
        f"The {first.noun} names {spelt_out(first.text)} and {spelt_out(second.text)}"
        f"{f' in {spelt_out(first.within)}' if first.within else ''} look the same, but are different. "
        "Rename or remove one."
        for first, second in pairs(names)
    ]
    more = len(lines) - _MOST_WARNINGS
    return lines[:_MOST_WARNINGS] + ([f"There are {more:,} more such names."] if more > 0 else [])
