"""A function's need is a tag, and a subsystem wins over a function of the same tag. No edit may change its meaning."""

from collections.abc import Iterator

from app.model.hazard import Hazard
from app.model.mitigation import Function, Mitigation, Subsystem, subsystem_name
from app.model.parts import Item, Reference
from app.model.problems import invalid


def lost_needs(before: Item | None, after: Item | None) -> Iterator[Reference]:
    """The needs of a removed subsystem that a function of its tag would take over. Any other takeover is refused."""
    if not (isinstance(before, Hazard) and isinstance(after, Hazard)):
        return
    was, now = _meanings(before.mitigation), _meanings(after.mitigation)
    tags = {row.id: row.tag for row in after.mitigation.subsystems} | {
        row.id: row.tag for row in after.mitigation.functions
    }
    needs = {row.id: set(row.needs) for row in after.mitigation.functions}
    for function in (row for row in before.mitigation.functions if row.id in needs):
        for old in (was[tag] for tag in function.needs if tag in was):
            tag = tags.get(old.id, old.tag)
            if tag not in needs[function.id] or (new := now.get(tag, old)).noun == old.noun:
                continue
            if old.id in tags:
                raise invalid(
                    f"{function.tag} needs the {old.noun} {old.tag}. A {new.noun} with the same tag would take its "
                    "place, so choose another tag.",
                    "tag",
                )
            if isinstance(old, Subsystem) and new.id != function.id:
                yield Reference(("mitigation", "functions", function.id, "needs", tag), subsystem_name(after.tag, tag))


def _meanings(mitigation: Mitigation) -> dict[str, Subsystem | Function]:
    rows: list[Subsystem | Function] = [*mitigation.functions, *mitigation.subsystems]
    return {row.tag: row for row in rows}
