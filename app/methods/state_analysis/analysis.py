"""A state analysis from end to end: check the inputs, sum the states, allocate the target."""

from app.methods.method import Case
from app.methods.result import incomplete_summary
from app.methods.state_analysis import gaps
from app.methods.state_analysis.allocation import allocate
from app.methods.state_analysis.diagram import FALSE, build_diagram
from app.methods.state_analysis.findings import logic_findings, matrix_findings, too_large
from app.methods.state_analysis.inputs import StateAnalysis
from app.methods.state_analysis.logic import read_logic
from app.methods.state_analysis.outcome import COLLECTIVE, Limit, StateResult
from app.methods.state_analysis.sums import Sums
from app.model.criteria import Category


def evaluate(case: Case[StateAnalysis]) -> StateResult:
    mitigation, collective = case.hazard.mitigation, case.assessment.criterion == COLLECTIVE
    category = case.criteria.category(mitigation.category)
    logic, errors = read_logic(mitigation, category)
    findings = list(matrix_findings(case))
    missing = list(gaps.logic_gaps(mitigation, errors))
    diagram = build_diagram(logic) if logic and category else None
    if logic and category and diagram:
        findings[:0] = logic_findings(mitigation, category, logic, diagram)
        if diagram.unclassified != FALSE:
            missing.append("Give every state a severity in the consequence logic.")
    elif logic and category:
        findings.insert(0, too_large(case.hazard))
        missing.append(findings[0].message)
    missing += [*gaps.number_gaps(mitigation), *gaps.criteria_gaps(category, collective)]
    summable = not missing
    missing += gaps.share_gaps(case)

    result = StateResult(
        status="incomplete" if missing else "ok",
        summary=incomplete_summary(missing) if missing else "",
        missing=missing,
        findings=findings,
        rule_errors=errors,
        classified=diagram.unclassified == FALSE if diagram else None,
    )
    if not (summable and logic and category and diagram):
        return result
    sums = Sums(mitigation, category, logic, diagram)
    result = _as_entered(case, sums, result)
    if missing:
        return result
    if case.assessment.exact_shares:
        return allocate(case, sums, result)
    verdict = "tolerable" if result.tolerable else "not tolerable"
    summary = f"With the PFDs as entered, the risk is {verdict}. Give the SIF's subsystems shares to get a target."
    return result.model_copy(update={"summary": summary})


def _as_entered(case: Case[StateAnalysis], sums: Sums, result: StateResult) -> StateResult:
    each = [Limit(row.name, {row.name: 1.0}, float(row.tolerable_frequency.known)) for row in sums.category.severities]
    limits = [_collective_limit(sums.category)] if case.assessment.criterion == COLLECTIVE else each
    [frequencies] = sums.frequencies({})
    function = sums.mitigation.function(case.assessment.function)
    return result.model_copy(
        update={
            "frequencies": frequencies,
            "tolerable": not any(limit.broken_by(frequencies) for limit in limits),
            "function_pfd": sums.function_pfd(function, {}) if function else None,
            "limits": limits,
            "severity_limits": each,
        }
    )


def _collective_limit(category: Category) -> Limit:
    """Σ frequency × weight may reach Σ limit × weight (equation 23)."""
    weights = {row.name: float(row.weight.known) for row in category.severities}
    tolerable = sum(row.tolerable_frequency.known * row.weight.known for row in category.severities)
    return Limit(COLLECTIVE, weights, float(tolerable))
