"""A target that is a tolerable rate of dangerous failure, which MEM and GAME both arrive at."""

from collections.abc import Sequence
from fractions import Fraction

from app.methods.result import Finding, Result, Step, as_float
from app.model.figures import at_most
from app.model.sil import BandEdge, sil_for_pfh


def hourly_target(
    rate: Fraction,
    band_edge: BandEdge,
    aim: str,
    convention: str,
    working: list[Step],
    findings: Sequence[Finding] = (),
) -> Result:
    if rate == 0:
        return Result(status="unreachable", summary=f"The SIF would have to be perfect {aim}.", working=working)
    return Result(
        sil=sil_for_pfh(rate, band_edge),
        mode="high",
        target_pfh=as_float(rate),
        summary=f"The SIF may fail dangerously at most {at_most(rate)} times an hour {aim}.",
        convention=convention,
        working=working,
        findings=list(findings),
    )
