"""A state analysis from end to end: check the inputs, sum the states, allocate the target."""

from functools import lru_cache
from typing import Any

from app.methods.limit_checks import limit_findings
from app.methods.lopa.findings import credit_findings
from app.methods.method import Case
from app.methods.mitigation_checks import cause_gaps, criteria_gaps, matrix_findings
from app.methods.state_analysis import gaps
from app.methods.state_analysis.allocation import allocate
from app.methods.state_analysis.diagram import FALSE, build_diagram
from app.methods.state_analysis.findings import (
    function_findings,
    logic_findings,
    share_findings,
    target_findings,
    too_large,
)
from app.methods.state_analysis.inputs import StateAnalysis
from app.methods.state_analysis.logic import read_logic
from app.methods.state_analysis.outcome import COLLECTIVE, Limit, StateResult
from app.methods.state_analysis.sums import Sums
from app.model.criteria import Category
from app.model.rule_words import words
from app.model.text import fold, listed

_COLLECTIVE = "The collective criterion lets room under one severity's limit make up for excess over another's."


def evaluate(case: Case[StateAnalysis]) -> StateResult:
    """The frequency of each severity after a hazardous event and, with shares, the SIF's largest tolerable PFD.

    Equation:
        P(state) = Π PFD of the failed subsystems × Π (1 − PFD) of the working ones
        frequency of a severity = frequency of the event × Σ P(state), over the states that end in that severity

    Subsystems must fail independently. `allocate` gives each subsystem with a share the PFD share × p. The target is
    the largest p such that every value from 0 to p is tolerable.

    Units: frequencies are per year. A PFD, a share and p are numbers from 0 to 1.

    Source: H. Jahanian, "SIL Allocation for Mitigation Safety Functions" (arXiv:2506.02309), equation 19.

    Example, from the source: a tunnel has 0.7 fires a year. A fire is catastrophic when both kinds of smoke extraction
    and the evacuation fail. The paper gives 2.45e-2 a year, and a target of 2.1e-3. By hand, those states are:
        PCS or OMS fails:                 a = 1 − 0.98 × 0.9993                    = 0.02069
        TOp fails, and LHD, FDP or TVS:   b = 0.1 × (1 − 0.975 × 0.98 × 0.965)     = 0.00779
        TOp works, TVS fails, EMS or TUs: c = 0.9 × 0.035 × (1 − 0.98 × 0.8)       = 0.00680
        frequency:                        0.7 × (a + (1 − a) × (b + c))            = 0.0245

    >>> from app.exchange.examples.worked import example_case
    >>> result = evaluate(example_case("road-tunnel"))
    >>> round(result.frequencies["Catastrophic"], 4), round(result.target_pfd, 4), result.sil.label
    (0.0245, 0.0021, 'SIL 2')
    """
    mitigation, collective = case.hazard.mitigation, case.assessment.criterion == COLLECTIVE
    category = case.criteria.category(mitigation.category)
    logic, errors = read_logic(mitigation, category)
    findings = [*matrix_findings(mitigation), *share_findings(case), *credit_findings(case)]
    findings += limit_findings(case.criteria, [mitigation.category])
    missing = list(gaps.logic_gaps(mitigation, errors))
    diagram = build_diagram(logic) if logic and category else None
    if logic and category and diagram:
        findings[:0] = logic_findings(mitigation, category, logic, diagram)
        findings += function_findings(case, diagram)
        if diagram.unclassified != FALSE:
            missing.append("Give every state a severity in the consequence logic.")
    elif logic and category:
        findings.insert(0, too_large(case.hazard))
        missing.append(findings[0].message)
    missing += [*dict.fromkeys(cause_gaps(case)), *gaps.number_gaps(mitigation), *criteria_gaps(category, collective)]
    summable = not missing
    missing += gaps.share_gaps(case)

    classified = diagram.unclassified == FALSE if diagram else None
    result = (StateResult.incomplete(missing) if missing else StateResult()).model_copy(
        update={"findings": findings, "rule_errors": errors, "classified": classified}
    )
    if not (summable and logic and category and diagram):
        return result
    sums = Sums(mitigation, category, logic, diagram)
    result = _as_entered(case, sums, result)
    if missing:
        return result
    if case.assessment.exact_shares:
        return _with_findings(case, allocate(case, sums, result))
    verdict = "tolerable" if result.tolerable else "not tolerable"
    step = "give its subsystems shares" if case.assessment.function else "choose the SIF's function, above the matrix"
    summary = f"With the PFDs as entered, the risk is {verdict}. For the SIF's largest tolerable PFD, {step}."
    if case.context.budgets:
        summary += f" The study counts {listed(case.context.budgets)} at the budgets of other SIFs instead."
    return _with_findings(case, result.model_copy(update={"summary": summary}))


def finished_sums(case: Case[Any], is_collective: bool) -> Sums | None:
    """None while anything but the shares is missing."""
    sums = Sums.of(case.hazard.mitigation, case.criteria)
    if not (sums and sums.mitigation.functions and sums.names and sums.diagram.unclassified == FALSE):
        return None
    return None if any(cause_gaps(case)) or any(criteria_gaps(sums.category, is_collective)) else sums


def _with_findings(case: Case[StateAnalysis], result: StateResult) -> StateResult:
    return result.model_copy(update={"findings": [*result.findings, *target_findings(case, result)]})


def _as_entered(case: Case[StateAnalysis], sums: Sums, result: StateResult) -> StateResult:
    each = [Limit(row.name, {row.name: 1.0}, float(row.tolerable_frequency.known)) for row in sums.category.severities]
    limits = [_collective_limit(sums.category)] if case.assessment.criterion == COLLECTIVE else each
    [frequencies] = sums.frequencies({})
    function = sums.mitigation.function(case.assessment.function)
    return result.model_copy(
        update={
            "frequencies": frequencies,
            "demand_rate": sums.frequency,
            "convention": _COLLECTIVE if case.assessment.criterion == COLLECTIVE else "",
            "tolerable": not any(limit.broken_by(frequencies) for limit in limits),
            "function_pfd": sums.function_pfd(function, {}) if function else None,
            "limits": limits,
            "severity_limits": each,
        }
    )


def _collective_limit(category: Category) -> Limit:
    """Σ frequency × weight may reach Σ limit × weight (equation 23)."""
    weights = {row.name: float(row.weight.known) for row in category.severities}
    return Limit(COLLECTIVE, weights, float(category.collective_limit))


def basis(case: Case[StateAnalysis]) -> object:
    inputs, mitigation = case.assessment, case.hazard.mitigation
    category = case.criteria.category(mitigation.category)
    logic, _ = read_logic(mitigation, category)
    if not (logic and category):
        return None
    # Places stand in for names, so that a rename moves nothing.
    places = {fold(row.name): f"severity {at}" for at, row in enumerate(category.severities)}
    rules = [places[fold(rule.severity)] for rule in mitigation.rules]
    places |= {fold(row.tag): f"function {at}" for at, row in enumerate(mitigation.functions)}
    named = tuple(places.items())
    spelt = [_spelt(rule.when, named) for rule in mitigation.rules]
    users: list[list[int]] = [[] for _ in mitigation.subsystems]
    for function, needs in enumerate(logic.needs):
        for subsystem in needs:
            users[subsystem].append(function)
    shares = inputs.exact_shares
    subsystems = sorted(
        (str(row.pfd.exact), str(shares.get(row.tag)), own)
        for row, own in zip(mitigation.subsystems, users, strict=True)
    )
    limits = [
        (row.tolerable_frequency, row.weight if inputs.criterion == COLLECTIVE else None) for row in category.severities
    ]
    return mitigation.frequency, inputs.criterion, subsystems, rules, spelt, limits


@lru_cache(maxsize=1024)
def _spelt(rule: str, named: tuple[tuple[str, str], ...]) -> str:
    places = dict(named)
    return ",".join(
        places[fold(word.text)] if word.kind == "NAME" else word.kind + "".join(filter(str.isdecimal, word.text))
        for word in words(rule)
    )
