"""A method's sums in floating point, for many sets of values at once. Tests hold each to the exact engine."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.model.parts import Item, Path
from app.model.quantities import Probability, Quantity
from app.model.sil import PFD_EDGES, PFH_EDGES, BandEdge, Sil

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]
Progress = Callable[[float, str], None]

LEVELS = ("tolerable", *map(str, Sil), "not-tolerable", "incomplete", "unreachable")
"""What can come out, mildest first. Where there is no SIL, it is only tolerable or not."""
TOLERABLE, NONE, BELOW_1, NOT_TOLERABLE, INCOMPLETE, UNREACHABLE = 0, 1, 2, 8, 9, 10
SLACK = 1 + 1e-12
"""A value this close to a limit or an edge is on it."""


class Input(NamedTuple):
    label: str
    path: Path
    """As an edit gives it."""
    quantity: Quantity
    whole: str = ""
    """Inputs with the same one sum to 1."""

    @property
    def label_with_unit(self) -> str:
        """For where a time stands as a bare number."""
        return self.label + {" s": " in seconds", " h": " in hours"}.get(self.quantity.unit, "")

    @property
    def most(self) -> float:
        return 1.0 if isinstance(self.quantity, Probability) else np.inf


class Inputs(list[Input]):
    def __init__(self) -> None:
        self._places: dict[Path, int] = {}

    def row(self, label: str, quantity: Quantity, item: Item, *path: str, whole: str = "") -> int:
        """Its row among the values. What is used twice has one row, and so is varied and sampled once."""
        place = (item.item_kind.value, item.id, *path)
        if place not in self._places:
            self._places[place] = len(self)
            self.append(Input(label, place, quantity, whole))
        return self._places[place]


class Targets(NamedTuple):
    level: Ints
    figure: Floats
    """The PFD or PFH, or NaN where there is none."""
    is_hourly: Flags

    @classmethod
    def of_verdict(cls, is_tolerable: Flags) -> "Targets":
        level = np.where(is_tolerable, TOLERABLE, NOT_TOLERABLE)
        return cls(level, np.full(len(level), np.nan), np.zeros(len(level), bool))

    @classmethod
    def banded(cls, figure: Floats, is_hourly: Flags | bool, band_edge: BandEdge) -> "Targets":
        edge = SLACK if band_edge == "conservative" else 1 / SLACK
        hourly = np.broadcast_to(is_hourly, figure.shape)

        def passed(edges: Sequence[Fraction]) -> Ints:
            return np.asarray(sum(figure < float(band_end) * edge for band_end in edges), dtype=np.intp)

        return cls(BELOW_1 + np.where(hourly, passed(PFH_EDGES), passed(PFD_EDGES)), figure, hourly)

    def but(self, where: Flags, level: int) -> "Targets":
        return self._replace(level=np.where(where, level, self.level))


@dataclass(frozen=True)
class Model:
    """Its functions take a row for each input and a column for each set of values."""

    inputs: list[Input]
    targets: Callable[[Floats], Targets]
    limits: Sequence[str] = ()
    ratios: Callable[[Floats], dict[str, Floats]] = lambda values: {}
    """Each limit's level over what it may reach, a row for each, under each named condition."""
    shortcut: Callable[[Floats, Ints], Targets] | None = None
    """In place of `targets`, when each column differs from what was entered only in the given row and its whole."""
    effort: int = 0
    """Roughly, the operations that one column takes beyond the usual."""
    names: dict[str, str] = field(default_factory=dict)
    caveat: str = ""
    """What a steady level does not show."""

    @property
    def entered(self) -> Floats:
        return np.array([float(given.quantity.known) for given in self.inputs])

    @property
    def wholes(self) -> list[list[int]]:
        names = dict.fromkeys(given.whole for given in self.inputs if given.whole)
        return [[row for row, given in enumerate(self.inputs) if given.whole == name] for name in names]

    def level_name(self, level: int) -> str:
        key = LEVELS[level]
        return self.names.get(key) or (
            Sil(key).label if NONE <= level < NOT_TOLERABLE else key.replace("-", " ").capitalize()
        )
