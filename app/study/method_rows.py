"""The lines of the proof for the methods that have a limit of their own."""

from collections.abc import Iterator
from typing import Any

from app.methods.alarp import AlarpResult
from app.methods.expected_failure.analysis import FailureResult, consequence_at
from app.methods.method import Case
from app.methods.registry import METHODS
from app.methods.result import Result
from app.study.forward import Forward, Harm, MissingError
from app.study.proof_rows import LimitRow, Note


def method_rows(case: Case[Any], result: Result, forward: Forward, missing: list[Note]) -> Iterator[LimitRow]:
    tag, title, sif = case.assessment.tag, METHODS[case.assessment.method].title, case.sif.tag
    in_force = forward.in_force[sif]
    pfd = min(in_force.rate, 1.0) if in_force.pfd is None and in_force.rate is not None else in_force.pfd

    def row(what: str, level: float, limit: float, unit: str) -> LimitRow:
        found = LimitRow.of("method", Harm("", "", level), limit, [case.hazard.tag], assessment=tag, sifs=[sif])
        return found.model_copy(update={"name": f"{title}: {what}", "unit": unit})

    if isinstance(result, AlarpResult) and result.region:
        risk, limit = case.assessment.individual_risk.known, case.assessment.limits[1]
        yield row("individual risk", float(risk), float(limit), "a year")
        return
    if isinstance(result, FailureResult) and result.tolerable_risk:
        # The result credits claims on the causes, and the proof uses none.
        try:
            growth = forward.events(forward.group.hazards[case.hazard.tag]) / (result.demand_rate or 1)
        except MissingError as error:
            missing.append(Note(kind="hazard", tag=case.hazard.tag, words=str(error)))
            return
        if not result.sil:
            yield row("risk as entered", (result.risk or 0) * growth, result.tolerable_risk, "a year")
            return
        if abs(growth - 1) > 1e-9 and result.tolerable_consequence and pfd is not None:
            events = growth * result.tolerable_risk / result.tolerable_consequence
            yield row("risk", events * consequence_at(case, result, pfd), result.tolerable_risk, "a year")
            return
    if case.assessment.method in ("expected-failure", "mem", "game"):
        for measure, asked, given in (("PFD", result.required_pfd, pfd), ("PFH", result.required_pfh, in_force.pfh)):
            if asked and given is None:
                words = f"{tag} asks for a {measure}, but the adopted target has none. Adopt the proposed target."
                missing.append(Note(kind="sif", tag=sif, words=words))
            elif asked and given is not None:
                yield row(f"the SIF's {measure}", given, asked, "an hour" if measure == "PFH" else "")
