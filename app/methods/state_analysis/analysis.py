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
from app.methods.state_analysis.ends import categories_of, ends_of, key_prefix
from app.methods.state_analysis.findings import (
    function_findings,
    logic_findings,
    share_findings,
    size_findings,
    target_findings,
    too_large,
)
from app.methods.state_analysis.inputs import StateAnalysis
from app.methods.state_analysis.logic import read_logic
from app.methods.state_analysis.outcome import COLLECTIVE, Limit, StateResult
from app.methods.state_analysis.sums import Sums
from app.methods.state_analysis.whole_function import WholeFunction
from app.model.criteria import Category
from app.model.mitigation import Mitigation, Subsystem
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
    categories = categories_of(mitigation, case.criteria)
    logic, errors = read_logic(mitigation, case.criteria)
    findings = [*matrix_findings(mitigation), *size_findings(mitigation), *share_findings(case), *credit_findings(case)]
    findings += limit_findings(case.criteria, mitigation.categories)
    missing = list(gaps.logic_gaps(mitigation, errors))
    diagram = build_diagram(logic) if logic and categories else None
    if logic and categories and diagram:
        findings[:0] = logic_findings(mitigation, categories, logic, diagram)
        findings += function_findings(case, diagram)
        if diagram.unclassified != FALSE:
            missing.append("Give every state a severity in the consequence logic.")
    elif logic and categories:
        findings.insert(0, too_large(case.hazard))
        missing.append(findings[0].message)
    missing += [*dict.fromkeys(cause_gaps(case)), *gaps.number_gaps(mitigation), *_limit_gaps(categories, collective)]
    summable = not missing
    missing += gaps.share_gaps(case)

    classified = diagram.unclassified == FALSE if diagram else None
    result = (StateResult.incomplete(missing) if missing else StateResult()).model_copy(
        update={"findings": findings, "rule_errors": errors, "classified": classified}
    )
    if not (summable and logic and categories and diagram):
        return result
    sums = Sums(mitigation, categories, logic, diagram)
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
    return None if any(cause_gaps(case)) or any(_limit_gaps(sums.categories, is_collective)) else sums


def _limit_gaps(categories: list[Category], is_collective: bool) -> list[str]:
    return list(dict.fromkeys(gap for category in categories for gap in criteria_gaps(category, is_collective)))


def _with_findings(case: Case[StateAnalysis], result: StateResult) -> StateResult:
    return result.model_copy(update={"findings": [*result.findings, *target_findings(case, result)]})


def _as_entered(case: Case[StateAnalysis], sums: Sums, result: StateResult) -> StateResult:
    each = [Limit(end.key, {end.key: 1.0}, float(end.severity.tolerable_frequency.known)) for end in sums.ends]
    limits = each
    if case.assessment.criterion == COLLECTIVE:
        limits = [_collective_limit(sums, category) for category in sums.categories]
    [frequencies], tag = sums.frequencies({}), case.assessment.function
    whole = WholeFunction.of(sums.mitigation, tag) if sums.mitigation.function(tag) else None
    return result.model_copy(
        update={
            "frequencies": frequencies,
            "frequencies_by_category": sums.by_category(frequencies),
            "has_alternatives": bool(whole and whole.has_alternatives),
            "demand_rate": sums.frequency,
            "convention": _COLLECTIVE if case.assessment.criterion == COLLECTIVE else "",
            "tolerable": not any(limit.broken_by(frequencies) for limit in limits),
            "function_pfd": whole.pfd({}) if whole and not whole.is_too_tangled else None,
            "limits": limits,
            "severity_limits": each,
        }
    )


def _collective_limit(sums: Sums, category: Category) -> Limit:
    """Σ frequency × weight may reach Σ limit × weight (equation 23), in each category."""
    weights = {end.key: float(end.severity.weight.known) for end in sums.ends if end.category is category}
    name = key_prefix(sums.mitigation, category.name) + COLLECTIVE
    return Limit(name, weights, float(category.collective_limit), is_collective=True)


def basis(case: Case[StateAnalysis]) -> object:
    """Places stand in for names, so that a rename moves nothing."""
    inputs, mitigation = case.assessment, case.hazard.mitigation
    categories = categories_of(mitigation, case.criteria)
    logic, _ = read_logic(mitigation, case.criteria)
    if not (logic and categories):
        return None
    ends = ends_of(mitigation, categories)
    places = {fold(end.key): f"severity {at}" for at, end in enumerate(ends)}
    rules = [places[fold(clause.severity)] for clause in logic.clauses]
    named = {fold(row.tag): f"function {at}" for at, row in enumerate(mitigation.named_in_rules)}
    spelt = {}
    for category in categories:
        own = {fold(end.severity.name): places[fold(end.key)] for end in ends if end.category is category}
        spelt[category.name] = tuple((own | named).items())
    users: dict[str, list[int]] = {}
    for at, function in enumerate(mitigation.functions):
        for tag in function.needs:
            users.setdefault(tag, []).append(at)
    shares = inputs.exact_shares
    subsystems = sorted(
        (str(row.pfd.exact), str(shares.get(row.tag)), users.get(row.tag, []), *_as_built(row))
        for row in mitigation.subsystems
    )
    is_weighted = inputs.criterion == COLLECTIVE
    limits = [(end.severity.tolerable_frequency, end.severity.weight if is_weighted else None) for end in ends]
    texts = [_spelt(rule.when, spelt[mitigation.category_of(rule)]) for rule in mitigation.rules]
    return mitigation.frequency, inputs.criterion, subsystems, rules, texts, limits, *_beyond_the_matrix(mitigation)


def _as_built(row: Subsystem) -> list[str]:
    """Nothing for a plain subsystem, so that targets adopted before there were votes keep their basis."""
    return [f"{row.vote} {row.beta.exact} {row.coverage.exact}"] if row.vote or row.coverage.filled else []


def _beyond_the_matrix(mitigation: Mitigation) -> list[object]:
    within, places = mitigation.functions_within, {row.tag: at for at, row in enumerate(mitigation.functions)}
    found: list[object] = [
        (at, row.at_least, row.effectiveness, sorted(places[tag] for tag in within.get(row.tag, ())))
        for at, row in enumerate(mitigation.functions)
        if row.at_least or row.effectiveness.filled or row.tag in within
    ]
    return [*found, *(row.probability for row in mitigation.branches), *([row.share] for row in mitigation.sizes)]


@lru_cache(maxsize=1024)
def _spelt(rule: str, named: tuple[tuple[str, str], ...]) -> str:
    places = dict(named)
    return ",".join(
        places[fold(word.text)] if word.kind == "NAME" else word.kind + "".join(filter(str.isdecimal, word.text))
        for word in words(rule)
    )
