"""The results of one SIF's lines, and its row of the sheet Targets, beside the study's own target."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from app.exchange.sheets.classic_lopa import formulas
from app.exchange.sheets.classic_lopa.formulas import Formula, Value
from app.exchange.sheets.classic_lopa.lines import ACTS, FREQUENCY, LIMIT, Line
from app.exchange.sheets.classic_lopa.record import HEADER_ROW, LINES, TARGETS
from app.exchange.sheets.grid import letters
from app.methods.result import Target
from app.model.criteria import Criteria
from app.model.sif import MODES, Sif
from app.model.sil import Sil
from app.model.text import listed
from app.study.targets import SifTarget

STUDY, CHECK, WHY = "The study's target for the SIF", "Against the study", "Why it can differ"
RESULTS = (
    *("Frequency without the SIF, a year", "Sum number", "Sum where the SIF acts", "Sum where it does not"),
    *("Gap (required RRF)", "Required PFD", "SIL", STUDY, CHECK),
)
TARGET_HEADINGS = (
    *("SIF", "Name", "Largest gap (required RRF)", "Required PFD", "SIL"),
    *(STUDY, "The study's RRF", CHECK, WHY, "Adopted target"),
)
OTHER_LINE = "Another line sets the target"
_NOT_LOW = "The study's target is a PFH, which a gap does not give. Only what acts after the SIF earns credit there."


class SifResults(NamedTuple):
    lines: list[list[Formula]]
    target: list[Formula]


class Results:
    """Give it the SIFs in the order of their lines."""

    def __init__(self, headings: Sequence[str], criteria: Criteria) -> None:
        self._criteria, self._sums = criteria, 0
        self._columns = {heading: letters(at) for at, heading in enumerate([*headings, *RESULTS])}
        self._last_factor = letters(len(headings) - 4)
        self._next_line = self._next_target = HEADER_ROW + 2

    def of(self, sif: Sif, target: SifTarget, lines: Sequence[Line]) -> SifResults:
        rows, at = range(self._next_line, self._next_line + len(lines)), self._next_target
        self._next_line, self._next_target = rows.stop, at + 1
        mode = target.mode if target.mode in ("high", "continuous") else None
        found = self._sums_and_gaps(lines, rows)
        if mode or not lines:
            gap = Formula(f"C{at}", "", MODES[mode] if mode else "No LOPA")
        else:
            span = f"{LINES}!{self._span(RESULTS[4], rows)}"
            gap = formulas.largest_gap(f"C{at}", span, [own[-1].value for own in found])
        band, rrf = formulas.sil(f"E{at}", gap, self._criteria.band_edge), Formula(f"G{at}", "", _rrf(target))
        check = formulas.comparison(f"H{at}", gap, band, rrf, target.shown.level)
        for row, own in zip(rows, found, strict=True):
            own[-1] = gap._replace(cell=own[-1].cell) if mode else own[-1]
            own += self._line_target(row, own[-1], target, gap, check)
        is_its_own = check.value == formulas.SAME and not (target.set_by and target.set_by.sifs)
        adopted, why = Target.adopted_for(sif), "" if is_its_own else _why(target, lines)
        words = {"A": sif.tag, "B": sif.name, "F": target.shown.words, "I": why, "J": adopted.words if adopted else ""}
        cells = [Formula(f"{column}{at}", "", text) for column, text in words.items()]
        return SifResults(found, [*cells, gap, formulas.required_pfd(f"D{at}", gap), band, rrf, check])

    def _line_target(
        self, row: int, gap: Formula, target: SifTarget, largest: Formula, check: Formula
    ) -> list[Formula]:
        pfd, band, study, verdict = (self._cell(heading, row) for heading in RESULTS[5:])
        # Every line of a SIF says so if the sheet is laxer than the study.
        whole, most = f"{TARGETS}!{check.cell}", f"{TARGETS}!{largest.cell}"
        text = f'IF({whole}="{formulas.SAME}",IF({gap.cell}<{most}*(1-1E-9),"{OTHER_LINE}",{whole}),{whole})'
        is_less = check.value == formulas.SAME and Fraction(gap.value) < Fraction(largest.value) * (1 - 1e-9)
        return [
            formulas.required_pfd(pfd, gap),
            formulas.sil(band, gap, self._criteria.band_edge),
            Formula(study, "", target.shown.words),
            Formula(verdict, text, OTHER_LINE if is_less else check.value),
        ]

    def _sums_and_gaps(self, lines: Sequence[Line], rows: range) -> list[list[Formula]]:
        numbers, frequencies = self._sum_numbers(lines), []
        parts: dict[tuple[int, bool], list[Value]] = defaultdict(list)
        for line, row, number in zip(lines, rows, numbers, strict=True):
            factors = {self._cell(heading, row): exact for heading, exact in line.factors.items()}
            span = f"{self._cell(FREQUENCY, row)}:{self._last_factor}{row}"
            frequencies.append(formulas.path_frequency(self._cell(RESULTS[0], row), span, factors))
            parts[number, line.scenario.path.is_guarded].append(frequencies[-1].value)
        found = []
        for line, row, number, frequency in zip(lines, rows, numbers, frequencies, strict=True):
            key = Formula(self._cell(RESULTS[1], row), "", Fraction(number))
            alike = f"{self._span(RESULTS[1], rows)},{key.cell},{self._span(ACTS, rows)}"
            guarded, unguarded = (
                formulas.total(
                    self._cell(heading, row),
                    self._span(RESULTS[0], rows),
                    f'{alike},"{acts}"',
                    parts[number, acts == "Yes"],
                )
                for heading, acts in ((RESULTS[2], "Yes"), (RESULTS[3], "<>Yes"))
            )
            limit = Formula(self._cell(LIMIT, row), "", self._criteria.limit(*line.scenario.path.outcome).exact or "")
            gap = formulas.gap(self._cell(RESULTS[4], row), guarded, unguarded, limit)
            found.append([frequency, key, guarded, unguarded, gap])
        return found

    def _sum_numbers(self, lines: Sequence[Line]) -> list[int]:
        """Lines with one number add up against one limit. Two LOPAs of one hazard are one risk, and do not."""
        numbers: dict[object, int] = {}
        lopas: dict[str, dict[str, int]] = defaultdict(dict)
        found = []
        for at, line in enumerate(lines):
            case, outcome = line.scenario.case, line.scenario.path.outcome
            own = lopas[case.hazard.tag]
            rank = own.setdefault(case.assessment.tag, len(own))
            scope = {"cause": at, "hazard": case.assessment.tag, "sif": rank}[self._criteria.limit_basis]
            found.append(numbers.setdefault((scope, outcome), self._sums + len(numbers) + 1))
        self._sums += len(numbers)
        return found

    def _cell(self, heading: str, row: int) -> str:
        return f"{self._columns[heading]}{row}"

    def _span(self, heading: str, rows: range) -> str:
        return f"${self._columns[heading]}${rows.start}:${self._columns[heading]}${rows.stop - 1}"


def _rrf(target: SifTarget) -> Value:
    shown = target.shown
    if shown.sil is Sil.NONE:
        return Fraction(1)
    return 1 / Fraction(shown.required_pfd) if shown.required_pfd and not shown.required_pfh else ""


def _why(target: SifTarget, lines: Sequence[Line]) -> str:
    if target.status != "ok":
        return " ".join(target.reasons)[:2_000]
    said = [] if lines else ["It has no LOPA, so this sheet has no line for it."]
    if lines and (target.mode in ("high", "continuous") or target.shown.required_pfh):
        said.append(_NOT_LOW)
    if set_by := target.set_by:
        said.append(set_by.words if set_by.kind == "nothing" else f"The study's target is set by: {set_by.words}")
        said += (
            [f"It shares that limit with {listed(set_by.sifs)}, and they are sized together."] if set_by.sifs else []
        )
    return " ".join(said)
