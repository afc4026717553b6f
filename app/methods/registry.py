"""The one list of methods."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from app.methods import (
    alarp,
    expected_failure,
    game,
    lopa,
    mem,
    risk_graph,
    risk_matrix,
    severity_probabilities,
    state_analysis,
)
from app.methods.basis import basis_hash
from app.methods.method import Case, Method
from app.methods.result import Finding, Recorded, Result
from app.methods.total_demand import total_demand_findings
from app.model.assessment import Assessment
from app.model.criteria import Criteria
from app.model.kinds import SHAPES as SHAPES
from app.model.parts import Item, Kind
from app.model.problems import invalid, validated
from app.model.project import Project
from app.model.sil import Sil
from app.model.text import listed

ENGINE_VERSION = "2"
"""Raise this whenever a result can change for the same inputs: stored targets are then recomputed."""

METHODS: dict[str, Method[Any]] = {
    module.METHOD.key: module.METHOD
    for module in (
        *(lopa, state_analysis, expected_failure, severity_probabilities),
        *(risk_graph, risk_matrix, mem, game, alarp),
    )
}


def parse_item(kind: Kind, data: object) -> Item:
    """Validate an item. An assessment is validated against its method's inputs."""
    if kind is not Kind.ASSESSMENT or not isinstance(data, Mapping):
        return validated(SHAPES[kind], data)
    key = data.get("method")
    if not isinstance(key, str) or key not in METHODS:
        raise invalid(f"There is no method {key!r}. This release has {listed(METHODS, most=20)}.", "method")
    inputs: type[Assessment] = METHODS[key].inputs
    return validated(inputs, data)


def evaluate(case: Case[Any]) -> Result:
    """The method's result, with the findings that every method shares, and each finding's acceptance."""
    method = METHODS[case.assessment.method]
    result = method.evaluate(case)
    findings = [*result.findings, *high_sil(result.sil, case.criteria)]
    whole = "" if all(finding.basis for finding in findings) else basis_hash([method.basis(case), result.sil])
    based = (
        finding.model_copy(update={"basis": finding.basis or basis_hash([finding.code, finding.subject, whole])})
        for finding in findings
    )
    return result.model_copy(update={"findings": [finding.judged(case.assessment.accepted) for finding in based]})


def high_sil(sil: Sil | None, criteria: Criteria) -> Iterator[Finding]:
    if sil and sil.rank - 1 >= criteria.thresholds.value("high_sil"):
        message = f"{sil.label} is a great deal to ask of one function."
        if sil is Sil.REDESIGN:
            message = "This needs more risk reduction than one function can give."
        yield Finding(code="high-sil", message=f"{message} Look for a safer design or another layer.")


def evaluate_all(project: Project, compute: Callable[[Case[Any]], Result] = evaluate) -> list[tuple[Case[Any], Result]]:
    """Every assessment's own result, with the other SIFs at their claims or solved targets."""
    # This name was released here, before there was a study above the methods.
    from app.study.whole import Study

    return Study.of(project, compute).results


def explained(case: Case[Any], result: Result) -> Result:
    return METHODS[case.assessment.method].explained(case, result)


def with_total_demand(case: Case[Any], result: Result, demands: Sequence[float]) -> Result:
    more = total_demand_findings(result, demands, case.assessment.accepted)
    return result.model_copy(update={"findings": result.findings + more}) if more else result


def recorded(case: Case[Any], result: Result) -> Recorded:
    method = METHODS[case.assessment.method]
    figures = [f"{value:.6e}" for value in (result.required_pfd, result.required_pfh) if value]
    basis = basis_hash([method.key, method.basis(case), result.status, result.sil, figures])
    return Recorded.of(result, basis=basis, findings=result.findings)


def cases(project: Project) -> Iterator[Case[Any]]:
    """Each with what the rest of the study means for it."""
    return (case for case, _ in evaluate_all(project))
