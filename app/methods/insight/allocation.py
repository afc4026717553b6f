"""What a method gives the search for the least cost."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from app.methods.insight.model import Floats
from app.model.mitigation import Subsystem
from app.model.parts import Path
from app.model.quantities import Quantity

Changes = dict[Path, str]
"""New text for fields, by an edit's path."""


@dataclass(frozen=True)
class Lever:
    subsystem: Subsystem
    entered: Fraction
    allocated: float | None
    """What the method's own allocation asks of it."""


@dataclass(frozen=True)
class Allocation:
    """Its functions take a row for each lever. Every ratio is linear in each lever alone."""

    measure: str
    levers: list[Lever]
    limits: list[str]
    ratios: Callable[[Floats], Floats]
    floors: Callable[[Floats, Floats], Floats]
    """No ratio is lower than this anywhere between the two corners."""
    changes: Callable[[Mapping[str, Fraction]], Changes]
    """The edits that give subsystems these values."""


def retyped(path: Path, was: Quantity, value: Fraction) -> Changes:
    """The old source vouched for another number, and so did the ends of its range."""
    before = (f"; was {was.text}" if was.filled else "") + (f" ({was.source[:200]})" if was.source else "")
    fields = {"value": f"{float(value):.12g}", "source": f"Required by the least-cost allocation{before}"}
    fields |= {end: "" for end in ("low", "high") if getattr(was, end) is not None}
    fields |= {"document": ""} if was.document else {}
    return {(*path, name): text for name, text in fields.items()}
