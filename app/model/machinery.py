"""The tables of the two machinery methods, as data that a project can edit."""

from fractions import Fraction
from typing import Annotated, Literal, Self, get_args

from pydantic import BeforeValidator, Field, model_validator

from app.model.classes import without_blanks
from app.model.parts import Part
from app.model.quantities import HourlyRate
from app.model.sil import Sil
from app.model.text import Note

EXAMPLE = (
    "The built-in table is an example, to be checked and calibrated. "
    "It has not been compared with a licensed copy of the standard."
)
UNCHECKED = f"{EXAMPLE} When you have checked it, give its origin in the risk criteria."

Level = Literal["a", "b", "c", "d", "e"]
LEVELS: tuple[Level, ...] = get_args(Level)
USUAL_PFH = dict(zip(LEVELS, ("1e-4", "1e-5", "3e-6", "1e-6", "1e-7"), strict=True))
WAYS = ("F1 P1", "F1 P2", "F2 P1", "F2 P2")
_LEVELS_BY_SEVERITY: dict[str, tuple[Level, ...]] = {"S1": ("a", "b", "b", "c"), "S2": ("c", "d", "d", "e")}
USUAL_LEVELS = {
    f"{severity} {way}": level
    for severity, row in _LEVELS_BY_SEVERITY.items()
    for way, level in zip(WAYS, row, strict=True)
}

CLASS_BANDS = {"3-4": 4, "5-7": 7, "8-10": 10, "11-13": 13, "14-15": 15}
"""Each with its highest class."""
_SILS_BY_SEVERITY = {
    4: "2 2 2 3 3",
    3: "none below-1 1 2 3",
    2: "none none below-1 1 2",
    1: "none none none below-1 1",
}
SEVERITIES = tuple(_SILS_BY_SEVERITY)


def cell_name(severity: int, band: str) -> str:
    return f"Se {severity} class {band}"


USUAL_SILS = {
    cell_name(severity, band): Sil(sil)
    for severity, row in _SILS_BY_SEVERITY.items()
    for band, sil in zip(CLASS_BANDS, row.split(), strict=True)
}


class PfhLimits(Part):
    a: HourlyRate = Field(default=HourlyRate(), title="limit of PL a")
    b: HourlyRate = Field(default=HourlyRate(), title="limit of PL b")
    c: HourlyRate = Field(default=HourlyRate(), title="limit of PL c")
    d: HourlyRate = Field(default=HourlyRate(), title="limit of PL d")
    e: HourlyRate = Field(default=HourlyRate(), title="limit of PL e")

    @model_validator(mode="after")
    def _above_zero(self) -> Self:
        if any(getattr(self, level).exact == 0 for level in LEVELS):
            raise ValueError("A PFH limit must be more than zero.")
        return self


class Machinery(Part):
    """It holds only what the project has set. Whatever is blank has its built-in value."""

    levels: Annotated[dict[str, Level], BeforeValidator(without_blanks)] = Field(default={}, title="performance level")
    levels_origin: Note = Field(default="", title="origin of the performance levels")
    pfh_limits: PfhLimits = Field(default=PfhLimits(), title="PFH limits")
    sils: Annotated[dict[str, Sil], BeforeValidator(without_blanks)] = Field(default={}, title="machinery SIL")
    sils_origin: Note = Field(default="", title="origin of the machinery SILs")

    @model_validator(mode="after")
    def _cells_exist(self) -> Self:
        for given, usual in ((self.levels, USUAL_LEVELS), (self.sils, USUAL_SILS)):
            for name in (name for name in given if name not in usual):
                raise ValueError(f"The table has no cell {name[:40]!r}. Name one like “{next(iter(usual))}”.")
        return self

    def level(self, path: str) -> Level:
        return self.levels.get(path, USUAL_LEVELS[path])

    def pfh_limit(self, level: Level) -> Fraction:
        given: HourlyRate = getattr(self.pfh_limits, level)
        return given.exact or Fraction(USUAL_PFH[level])

    def sil(self, severity: int, band: str) -> Sil:
        return self.sils.get(cell_name(severity, band), USUAL_SILS[cell_name(severity, band)])
