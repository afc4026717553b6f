"""The options of a project, and which of them are compared."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.model.assessment import Assessment
from app.model.hazard import Hazard
from app.model.option import Option
from app.model.parts import Kind
from app.store.options.overlay import Overlay, differing
from app.store.options.steps import Fit
from app.store.options.words import sentence
from app.study.side_by_side import MOST_OPTIONS, Section

NONE = "none"
_MOST_SHOWN = 8
_MOST_LINKS = 6


def compared(options: Sequence[Option], asked: str) -> list[str]:
    """The ids of those that the address names, or else of the first four."""
    return [option.id for option in options if not asked or option.id in asked.split(",")][:MOST_OPTIONS]


def toggled(chosen: Sequence[str], option_id: str) -> str:
    """The address's choice, with this option put in or taken out."""
    return (
        ",".join([other for other in chosen if other != option_id] if option_id in chosen else [*chosen, option_id])
        or NONE
    )


def has_room(chosen: Sequence[str], option_id: str) -> bool:
    return option_id in chosen or len(chosen) < MOST_OPTIONS


def is_unfolded(section: Section, asked: str) -> bool:
    return section.noun in asked.split(",")


@dataclass(frozen=True)
class ChangeLines:
    shown: list[tuple[Fit, str]]
    folded: list[tuple[Fit, str]]


def change_lines(laid: Overlay) -> ChangeLines:
    """A change that does not fit is never folded away."""
    lines = [(fit, sentence(laid, fit)) for fit in sorted(laid.fits, key=lambda fit: not fit.problem)]
    room = max(_MOST_SHOWN, len(laid.problems)) if len(lines) > _MOST_SHOWN + 2 else len(lines)
    return ChangeLines(lines[:room], lines[room:])


def worksheets(laid: Overlay) -> list[Assessment]:
    """The first few whose inputs the option changes."""
    items = [item for key in differing(laid.base, laid.contents) if (item := laid.contents.get(key))]
    tags = {kind: {item.label for item in items if item.item_kind is kind} for kind in Kind}
    tags[Kind.HAZARD] |= {row.tag for row in laid.project.all(Hazard) if tags[Kind.LAYER].intersection(row.layer_tags)}
    rows = laid.project.assessments
    return [row for row in rows if row.tag in tags[Kind.ASSESSMENT] or row.hazard in tags[Kind.HAZARD]][:_MOST_LINKS]
