"""A hazard seen whole: what its bow-tie shows, taken from its own data."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import Any, NamedTuple

from app.methods.context import Context
from app.methods.expected_failure.analysis import FailureResult
from app.methods.lopa.chains import Link, links
from app.methods.lopa.outcome import Lopa, LopaResult
from app.methods.method import Case
from app.methods.result import Result, as_float
from app.methods.state_analysis.inputs import StateAnalysis
from app.methods.state_analysis.outcome import COLLECTIVE, StateResult
from app.methods.state_analysis.polynomial import exceeds
from app.model.criteria import Criteria
from app.model.figures import against_limit, figure, how_often, part_of
from app.model.hazard import Hazard
from app.model.prevention import Layer
from app.model.sif import Sif
from app.model.text import counted

_ANY_SIF = Sif(id="any", tag="Any SIF of the bow-tie")


class Barrier(NamedTuple):
    name: str
    probability: float | None
    is_layer: bool


class Threat(NamedTuple):
    name: str
    frequency: float | None
    barriers: list[Barrier]
    left: float | None


class Outcome(NamedTuple):
    name: str
    frequency: float | None
    limit: float | None
    barriers: list[Barrier]

    @property
    def is_over(self) -> bool:
        return bool(self.frequency and self.limit and exceeds(self.frequency, self.limit))


@dataclass(frozen=True)
class BowTie:
    event: str
    frequency: float | None
    """What the causes come to."""
    mitigated_frequency: float | None
    """What the mitigation model uses."""
    threats: list[Threat]
    consequences: list[Outcome]
    """Those of a LOPA, without any SIF."""
    functions: list[Barrier]
    severities: list[Outcome]
    is_final: bool
    is_continuous: bool = False
    remarks: tuple[str, ...] = ()
    credits_sifs: bool = False

    @property
    def is_empty(self) -> bool:
        return not (self.threats or self.consequences or self.functions)

    @property
    def sentence(self) -> str:
        said = ["In continuous mode the SIF's own failure is the cause"] if self.is_continuous else []
        if self.frequency is not None:
            causes = counted(len(self.threats), "cause")
            worst = max(self.threats, key=lambda threat: threat.left or 0)
            said.append(f"With no SIF, the event follows from {causes} at {how_often(self.frequency)}")
            if len(self.threats) > 1 and self.frequency:
                said[0] += f", {part_of((worst.left or 0) / self.frequency)} of it from “{worst.name}”"
        if self.mitigated_frequency not in (None, self.frequency) and self.functions:
            entered = f"{figure(self.mitigated_frequency or 0)} a year"
            said.append(
                f"The event's frequency is entered as {entered}"
                if self.frequency is None
                else f"With the SIFs on its causes, the mitigation model uses {entered}"
                if self.credits_sifs
                else f"The mitigation model uses its own figure of {entered} instead"
            )
        ratios = [
            (outcome.frequency / outcome.limit, outcome.name)
            for outcome in self.consequences + self.severities
            if outcome.frequency and outcome.limit
        ]
        if ratios:
            ratio, name = max(ratios)
            said.append(
                f"As entered, {name} is at {against_limit(ratio)}"
                + (", the most of any outcome" if len(ratios) > 1 else "")
            )
        return " ".join(f"{part}." for part in [*said, *self.remarks]) or "Frequencies appear once the numbers are in."


def bow_tie(
    hazard: Hazard,
    layers: Mapping[str, Layer],
    criteria: Criteria,
    compute: Callable[[Case[Any]], Result | None],
    assessed: Iterable[Case[Any]] = (),
    context: Context | None = None,
) -> BowTie:
    """`compute` may give None for a result that is not ready. The outcomes are judged as `assessed` judge them."""
    assessed = list(assessed)
    computed = [(case.assessment, compute(case)) for case in assessed]
    common = {"id": "any", "tag": "any", "hazard": hazard.tag, "sif": _ANY_SIF.tag}
    modelled = (case.context for case in assessed if case.sif.tag in case.context.mitigating)
    context = next(modelled, context or Context(links={}))
    model = Case(
        StateAnalysis.model_validate(common | {"method": "state-analysis"}),
        hazard,
        _ANY_SIF,
        criteria,
        layers,
        "",
        context,
    )
    # The left side is drawn with no SIF, so a layer that is one earns nothing there.
    sifs = {tag: layers[tag].model_copy(update={"status": "proposed", "sif": ""}) for tag in context.links or ()}
    layers, each_hazard = {**layers, **sifs}, criteria.model_copy(update={"limit_basis": "hazard"})
    lopa = Lopa.model_validate(common | {"method": "lopa"})
    left, right = compute(Case(lopa, hazard, _ANY_SIF, each_hazard, layers, "", Context(links={}))), compute(model)
    mitigation = model.hazard.mitigation
    pfds = {row.tag: row.pfd for row in mitigation.subsystems}
    if is_continuous := {assessment.mode for assessment, _ in computed if isinstance(assessment, Lopa)} == {
        "continuous"
    }:
        hazard = hazard.model_copy(update={"causes": []})
    scenarios = left.scenarios if isinstance(left, LopaResult) and not is_continuous else {}
    frequencies = (right.frequencies if isinstance(right, StateResult) else None) or {}
    judged_by = {assessment.criterion for assessment, _ in computed if isinstance(assessment, StateAnalysis)}
    is_by_degrees = not judged_by and any(isinstance(result, FailureResult) for _, result in computed)

    def barrier(link: Link) -> Barrier:
        if isinstance(link.part, Layer) and not link.part.earns_credit:
            return Barrier(f"{link.label} ({'SIF' if link.label in sifs else 'no credit'})", None, True)
        return Barrier(link.label, _float(link.probability.exact), isinstance(link.part, Layer))

    def limit(category: str, severity: str) -> float | None:
        found = (own_category := criteria.category(category)) and own_category.severity(severity)
        return _float(found.tolerable_frequency.exact) if found else None

    def function_pfd(needs: list[str]) -> float | None:
        works = [1 - pfds[tag].known for tag in needs if pfds[tag].filled]
        return _float(1 - prod(works, start=Fraction(1))) if len(works) == len(needs) else None

    threats = [
        Threat(
            cause.name or f"Cause {number}",
            _float(cause.rate),
            [barrier(link) for link in links(cause, layers) if link.role != "modifiers"],
            _float(cause.event_frequency(layers)),
        )
        for number, cause in enumerate(hazard.causes, 1)
    ]
    # A cause's own modifiers lie between the event and every consequence, but apply to that cause alone.
    modified = (
        [Barrier("Modifiers of the causes", None, False)] if any(cause.modifiers for cause in hazard.causes) else []
    )
    consequences = [
        Outcome(
            ": ".join(filter(None, [row.category, row.severity])) or row.description or "Consequence",
            scenarios[row.id].frequency if row.id in scenarios else None,
            limit(row.category, row.severity),
            modified + [barrier(link) for link in links(row, layers)],
        )
        for row in hazard.consequences
    ]
    category = criteria.category(mitigation.category)
    ruled = [
        name
        for name in (category.worst_first if category else [])
        if name in {rule.severity for rule in mitigation.rules}
    ]
    severities = [
        Outcome(
            name, frequencies.get(name), None if judged_by == {COLLECTIVE} else limit(mitigation.category, name), []
        )
        for name in ruled
        if not is_by_degrees
    ]
    return BowTie(
        event=f"{hazard.tag} {hazard.name}".strip(),
        frequency=_float(hazard.event_frequency(layers)),
        mitigated_frequency=_float(mitigation.frequency.exact),
        threats=threats,
        consequences=consequences,
        functions=[
            Barrier(function.tag, None if is_by_degrees else function_pfd(function.needs), True)
            for function in mitigation.functions
        ],
        severities=severities + [risk for assessment, result in computed for risk in _risks(assessment.tag, result)],
        is_final=None not in (left, right, *(result for _, result in computed)),
        is_continuous=is_continuous,
        credits_sifs=mitigation.frequency_from == "causes",
        remarks=tuple(remark for assessment, result in computed for remark in _about_risk(assessment.tag, result)),
    )


def _risks(tag: str, result: Result | None) -> Iterator[Outcome]:
    if isinstance(result, FailureResult):
        yield Outcome(f"Expected risk ({tag})", result.risk, result.tolerable_risk, [])
    if isinstance(result, StateResult) and result.frequencies:
        for limit in (limit for limit in result.limits if limit.name == COLLECTIVE):
            yield Outcome(f"{limit.label} ({tag})", limit.level(result.frequencies), limit.tolerable, [])


def _about_risk(tag: str, result: Result | None) -> Iterator[str]:
    """An expected risk stands among frequencies, and neither its modifiers nor its consequence are drawn."""
    if isinstance(result, FailureResult) and result.risk and result.expected_consequence:
        events, consequence = figure(result.risk / result.expected_consequence), figure(result.expected_consequence)
        yield (
            f"{tag}'s expected risk is not a frequency: it is {events} a year, after any modifiers, "
            f"× the expected consequence of {consequence} that mitigation leaves"
        )


def _float(exact: Fraction | None) -> float | None:
    return None if exact is None else as_float(exact)
