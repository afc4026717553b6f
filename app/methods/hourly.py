"""A target that is a tolerable rate of dangerous failure, which MEM and GAME both arrive at."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from app.methods.insight.model import NONE, UNREACHABLE, Floats, Inputs, Model, Targets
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
    """The target PFH is `rate`, an hour, and its band is the SIL. No SIF can meet a rate of 0."""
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


def hourly_model(
    inputs: Inputs, times: list[int], over: list[int], scale: float, result: Result, band_edge: BandEdge
) -> Model:
    """Of a target that is `scale` times some rows, over others."""

    def rate(values: Floats) -> Floats:
        return np.asarray(scale * values[times].prod(axis=0) / values[over].prod(axis=0))

    def targets(values: Floats) -> Targets:
        rates = rate(values)
        return Targets.banded(rates, True, band_edge).but(rates == 0, UNREACHABLE).but(np.isinf(rates), NONE)

    def ratios(values: Floats) -> dict[str, Floats]:
        return {"With the SIF at its target": result.target_pfh / rate(values)[None]} if result.target_pfh else {}

    return Model(inputs, targets, ["Tolerable rate"], ratios)
