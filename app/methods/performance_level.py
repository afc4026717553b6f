"""The required performance level of a machine's safety function, from severity, exposure and avoidance."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Literal

from pydantic import Field

from app.methods.by_category import Grounds
from app.methods.method import Case, Method
from app.methods.result import Finding, Result, Step, as_float
from app.model.assessment import Assessment
from app.model.figures import at_most
from app.model.machinery import LEVELS, UNCHECKED, Level, Machinery
from app.model.parts import Part
from app.model.sil import sil_for_pfh
from app.model.text import listed

PARAMETERS = {"S": "Severity", "F": "Exposure", "P": "Avoidance"}
CLASSES = {
    "S": {"S1": "An injury that normally heals", "S2": "A lasting injury, or death"},
    "F": {"F1": "Seldom, or for a short time", "F2": "Often, or for a long time"},
    "P": {"P1": "Possible in some conditions", "P2": "Hardly possible"},
}
_CONVENTION = (
    "A performance level is judged in broad classes. The SIL beside it is the band of the PFHs just under its limit. "
    "The level also asks for a structure and for diagnostics, which Silroom does not check."
)


class LevelGrounds(Part):
    S: Grounds = Grounds()
    F: Grounds = Grounds()
    P: Grounds = Grounds()


class PerformanceLevel(Assessment):
    S: Literal["", "S1", "S2"] = ""
    F: Literal["", "F1", "F2"] = ""
    P: Literal["", "P1", "P2"] = ""
    why: LevelGrounds = Field(default=LevelGrounds(), title="grounds")

    @property
    def path(self) -> str:
        return f"{self.S} {self.F} {self.P}"


class LevelResult(Result):
    performance_level: Level | None = None


def evaluate(case: Case[PerformanceLevel]) -> LevelResult:
    """The performance level (PL) at the end of the chosen path, and its PFH limit. The table is the project's data.

    Equation:
        PL = the table's level for (S, F, P)
        target PFH = the limit of that PL

    A design must stay under the limit, so the SIL is the band just under it: PL d, under 1e-6, is SIL 2.

    Units: the PFH is per hour. S is the class of severity, F of exposure and P of avoidance.

    Source: the risk graph of ISO 13849-1, as open sources give it. It has not been compared with a licensed copy.

    Example, by hand: a press can maim (S2), its operator reaches in at every cycle (F2), and it closes slowly enough
    to pull away (P1). That is PL d.

    >>> from app.exchange.examples.worked import small_case
    >>> result = evaluate(small_case("performance-level", S="S2", F="F2", P="P1"))
    >>> result.performance_level, result.target_pfh, result.sil.label
    ('d', 1e-06, 'SIL 2')
    """
    inputs, tables = case.assessment, case.criteria.machinery
    findings = list(_table_findings(tables))
    if blank := [f"the {name.lower()} ({key})" for key, name in PARAMETERS.items() if not getattr(inputs, key)]:
        return LevelResult.incomplete([f"Choose {listed(blank)}."], findings=findings)
    level = tables.level(inputs.path)
    limit = tables.pfh_limit(level)
    return LevelResult(
        performance_level=level,
        sil=sil_for_pfh(limit, "conservative"),
        mode="continuous" if case.sif.mode == "continuous" else "high",
        target_pfh=as_float(limit),
        summary=f"{inputs.path} gives PL {level}, which needs a PFH under {at_most(limit)} an hour.",
        convention=_CONVENTION,
        working=[
            Step("Required performance level", inputs.path, f"PL {level}"),
            Step("Target PFH", f"the limit of PL {level}", f"{at_most(limit)}/h"),
        ],
        findings=findings,
    )


def _table_findings(tables: Machinery) -> Iterator[Finding]:
    if not tables.levels_origin:
        yield Finding(code="example-table", message=UNCHECKED)
    for lower, higher in pairwise(LEVELS):
        if tables.pfh_limit(higher) >= tables.pfh_limit(lower):
            message = f"The PFH limit of PL {higher} is no stricter than that of PL {lower}. Check the risk criteria."
            yield Finding(code="limit-implausible", subject=f"PL {higher}", message=message)


def _basis(case: Case[PerformanceLevel]) -> object:
    inputs = case.assessment
    return inputs.path, inputs.S and inputs.F and inputs.P and case.criteria.machinery.level(inputs.path)


METHOD = Method(
    key="performance-level",
    title="Performance level",
    purpose="For machinery (ISO 13849-1): severity, exposure and avoidance give a PL from a to e.",
    inputs=PerformanceLevel,
    result=LevelResult,
    evaluate=evaluate,
    basis=_basis,
)
