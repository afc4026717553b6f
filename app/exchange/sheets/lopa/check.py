"""Compares the sheet's own results with what its inputs give, as Silroom has read them."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from app.exchange.sheets.cells import is_number, one_line, split_footnote
from app.exchange.sheets.columns import Column
from app.exchange.sheets.ledger import Place
from app.exchange.sheets.lopa.grouping import SheetHazard
from app.exchange.sheets.lopa.phrases import category_in
from app.exchange.sheets.lopa.scenarios import Scenario
from app.exchange.sheets.roles import OWN_RESULTS
from app.exchange.sheets.table import Line
from app.exchange.sheets.vocabulary import plain
from app.model.figures import figure
from app.model.typed_numbers import read_number, read_rate

_TOLERANCE = 0.03


class Comparison(NamedTuple):
    hazard: str
    place: Place
    theirs: str
    ours: str
    agrees: bool
    is_laxer: bool
    """Whether Silroom's reading asks for less than the sheet does."""
    is_band: bool
    """Whether it is a SIL, which is too coarse to choose between readings."""
    note: str = ""


class _Figures(NamedTuple):
    frequency: float
    gap: float | None


def compare(hazard: SheetHazard, scenarios: Sequence[Scenario]) -> Iterator[Comparison]:
    """A result may be its row's alone, or the sum over the hazard's causes. Either counts as agreeing."""
    for column in hazard.lines[0].table.having(*OWN_RESULTS):
        own = [
            scenario for scenario in scenarios if column.category in ("", category_in(scenario.consequence.category))
        ]
        lines = [line for line in hazard.lines if line.cell(column) and column.index not in line.carried]
        for line in lines:
            theirs = _their_figure(column.role, line.cell(column))
            readings = [_our_figure(column.role, figures) for figures in _readings(line, own, is_alone=len(lines) == 1)]
            ours = [number for number in readings if number is not None]
            if theirs is not None and ours:
                yield _compared(hazard, line, column, theirs, ours, own)


def _compared(
    hazard: SheetHazard, line: Line, column: Column, theirs: float, ours: list[float], scenarios: list[Scenario]
) -> Comparison:
    role, text = column.role, one_line(line.cell(column))
    stages = [("enabler", "layer")] if role == "own_frequency" and "intermediate" in plain(column.heading) else []
    earlier = [figures.frequency for stage in stages for figures in _readings(line, scenarios, False, *stage)]
    match = next((number for number in ours + earlier if _agrees(role, text, theirs, number)), None)
    shown, note = ours[0] if match is None else match, ""
    if match is None:
        generous = (_our_figure(role, figures) for figures in _readings(line, scenarios, False, with_uncredited=True))
        if any(number is not None and _agrees(role, text, theirs, number) for number in generous):
            note = "The sheet counts a layer that earns no credit."
    words = (f"SIL {_sil(shown)}" if _sil(shown) else "no SIL") if role == "own_sil" else figure(Fraction(shown), 3)
    is_laxer = _sil(shown) < theirs if role == "own_sil" else shown > theirs if role == "own_pfd" else shown < theirs
    return Comparison(
        hazard.tag or hazard.name,
        line.place(column),
        text,
        words,
        match is not None,
        is_laxer and match is None,
        role == "own_sil",
        note,
    )


def _readings(
    line: Line, scenarios: Sequence[Scenario], is_alone: bool, *families: str, with_uncredited: bool = False
) -> list[_Figures]:
    """The likeliest first."""
    above = [scenario.line.row for scenario in scenarios if scenario.line.row <= line.row]
    on_row = [scenario for scenario in scenarios if scenario.line.row == max(above, default=-1)]
    found = []
    for chosen in (scenarios, on_row) if is_alone else (on_row, scenarios):
        sums: dict[object, _Figures] = {}
        for scenario in chosen:
            frequency, consequence = (
                scenario.frequency(*families, with_uncredited=with_uncredited),
                scenario.consequence,
            )
            if frequency is None:
                return []
            total = float(frequency) + sums.get(consequence.outcome, _Figures(0, None)).frequency
            sums[consequence.outcome] = _Figures(
                total, total / consequence.limit.known if consequence.limit.filled else None
            )
        found += sorted(sums.values(), key=lambda figures: -(figures.gap or 0))
    return found


def _our_figure(role: str, figures: _Figures) -> float | None:
    if role == "own_frequency":
        return figures.frequency
    return None if not figures.gap else 1 / figures.gap if role == "own_pfd" else figures.gap


def _their_figure(role: str, cell: str) -> float | None:
    text = re.sub(r"(?i)^([<>≤≥~≈=]|rrf|pfd| )+", "", split_footnote(cell)[0])
    if role == "own_sil":
        found = re.fullmatch(r"(?:sil )?([0-4])|(?:sil )?a|no(ne| sil.*)|n r|not required", plain(text))
        return float(found[1] or 0) if found else None
    if role == "own_rrf" and re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", text):
        text = text.replace(",", "")
    with suppress(ValueError):
        return float(read_rate(text) if role == "own_frequency" else read_number(text)) if is_number(text) else None
    return None


def _sil(gap: float) -> int:
    return max(0, math.ceil(math.log10(gap) - 1e-9) - 1)


def _agrees(role: str, text: str, theirs: float, ours: float) -> bool:
    """As far as the sheet's rounding lets it."""
    if role == "own_sil":
        return theirs in (_sil(ours), _sil(ours * 1.000001))
    if (role == "own_rrf" and max(theirs, ours) <= 1) or (role == "own_pfd" and min(theirs, ours) >= 1):
        return True
    last_digit = 10.0 ** int(Decimal(f"{theirs:.6g}").normalize().as_tuple().exponent)
    rounding = min(last_digit, 1) if text.isdecimal() else last_digit / 2
    return math.isclose(theirs, ours, rel_tol=_TOLERANCE) or (theirs > 0 and abs(theirs - ours) < rounding)
