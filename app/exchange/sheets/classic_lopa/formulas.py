"""The sheet's arithmetic. Each step is a formula, with the value that it has in exact fractions."""

from collections.abc import Sequence
from fractions import Fraction
from math import prod
from typing import NamedTuple

from app.model.sil import BANDS, PFD_EDGES, BandEdge, Sil, sil_for_pfd

INCOMPLETE, UNREACHABLE = "Incomplete", "Unreachable"
SAME, STRICTER = "Same as the study", "Stricter than the study"
LAXER, NO_FIGURE = "LAXER: use the study's target", "Use the study's target"
Value = Fraction | str


class Formula(NamedTuple):
    cell: str
    """Its address. One with no text is a plain value."""
    text: str
    value: Value


def path_frequency(cell: str, span: str, factors: dict[str, Fraction | None]) -> Formula:
    """A blank is not known, and must not count as 1."""
    text = f'IF(COUNT({",".join(factors)})<{len(factors)},"{INCOMPLETE}",PRODUCT({span}))'
    known = [number for number in factors.values() if number is not None]
    return Formula(cell, text, prod(known, start=Fraction(1)) if len(known) == len(factors) else INCOMPLETE)


def total(cell: str, frequencies: str, condition: str, parts: Sequence[Value]) -> Formula:
    text = f'IF(COUNTIFS({condition},{frequencies},"{INCOMPLETE}")>0,"{INCOMPLETE}",SUMIFS({frequencies},{condition}))'
    known = [part for part in parts if isinstance(part, Fraction)]
    return Formula(cell, text, sum(known, Fraction(0)) if len(known) == len(parts) else INCOMPLETE)


def gap(cell: str, guarded: Formula, unguarded: Formula, limit: Formula) -> Formula:
    """Σ guarded / (limit − Σ unguarded). Rounding keeps the noise of floating point from using up the limit."""
    on, off, most = guarded.cell, unguarded.cell, limit.cell
    share = f"ROUND({off}/{most},12)"
    text = (
        f'IF(COUNT({on},{off},{most})<3,"{INCOMPLETE}",IF(OR({share}>1,AND({share}=1,{on}>0)),"{UNREACHABLE}",'
        f"IF({on}=0,0,{on}/({most}-{off}))))"
    )
    if isinstance(guarded.value, str) or isinstance(unguarded.value, str) or isinstance(limit.value, str):
        return Formula(cell, text, INCOMPLETE)
    used = round(unguarded.value / limit.value, 12)
    if used > 1 or (used == 1 and guarded.value):
        return Formula(cell, text, UNREACHABLE)
    return Formula(cell, text, guarded.value and guarded.value / (limit.value - unguarded.value))


def largest_gap(cell: str, span: str, gaps: Sequence[Value]) -> Formula:
    text = (
        f'IF(COUNTIF({span},"{UNREACHABLE}")>0,"{UNREACHABLE}",'
        f'IF(COUNT({span})<ROWS({span}),"{INCOMPLETE}",MAX({span})))'
    )
    known = [value for value in gaps if isinstance(value, Fraction)]
    if UNREACHABLE in gaps:
        return Formula(cell, text, UNREACHABLE)
    return Formula(cell, text, max(known) if len(known) == len(gaps) else INCOMPLETE)


def required_pfd(cell: str, gap: Formula) -> Formula:
    text = f'IF(ISNUMBER({gap.cell}),IF(ROUND({gap.cell},9)>1,1/{gap.cell},""),"")'
    return Formula(cell, text, 1 / gap.value if isinstance(gap.value, Fraction) and round(gap.value, 9) > 1 else "")


def sil(cell: str, gap: Formula, edge: BandEdge) -> Formula:
    """Rounded, so that 0.1 × 0.1 / 1e-4 is on the band's edge and not beside it."""
    rounded, beyond = f"ROUND({gap.cell},9)", ">=" if edge == "conservative" else ">"
    text = f'IF({rounded}>1,"{Sil.BELOW_1.label}","{Sil.NONE.label}")'
    for band, pfd in zip(BANDS[1:], PFD_EDGES, strict=True):
        text = f'IF({rounded}{beyond}{1 / pfd},"{band.label}",{text})'
    text = f"IF(ISNUMBER({gap.cell}),{text},{gap.cell})"
    if isinstance(gap.value, str):
        return Formula(cell, text, gap.value)
    needed = round(gap.value, 9)
    return Formula(cell, text, (sil_for_pfd(1 / needed, edge) if needed > 1 else Sil.NONE).label)


def comparison(cell: str, gap: Formula, band: Formula, study_rrf: Formula, study_band: str) -> Formula:
    """`study_rrf` is 1 where no SIL is needed, and blank where the study's target is no PFD."""
    ratio = f"ROUND(MAX({gap.cell},1)/{study_rrf.cell},6)"
    text = (
        f'IF(COUNT({gap.cell},{study_rrf.cell})<2,"{NO_FIGURE}",IF({ratio}>1,"{STRICTER}",'
        f'IF(AND({ratio}=1,{band.cell}="{study_band}"),"{SAME}","{LAXER}")))'
    )
    if isinstance(gap.value, str) or isinstance(study_rrf.value, str):
        return Formula(cell, text, NO_FIGURE)
    found = round(max(gap.value, Fraction(1)) / study_rrf.value, 6)
    return Formula(cell, text, STRICTER if found > 1 else SAME if found == 1 and band.value == study_band else LAXER)
