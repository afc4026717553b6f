"""A hazard seen whole: what its bow-tie shows, taken from its own data."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple, cast

from app.methods.context import Context
from app.methods.lopa.chains import Link, links
from app.methods.lopa.outcome import Lopa, LopaResult
from app.methods.method import Case
from app.methods.registry import METHODS
from app.methods.result import Result, as_float
from app.methods.state_analysis.ends import categories_of, worst_first
from app.methods.state_analysis.gaps import branches_in_rules
from app.methods.state_analysis.inputs import StateAnalysis
from app.methods.state_analysis.outcome import StateResult
from app.methods.state_analysis.polynomial import exceeds
from app.methods.state_analysis.whole_function import WholeFunction
from app.model.criteria import Criteria
from app.model.figures import against_limit, figure, how_often, part_of
from app.model.hazard import Hazard
from app.model.mitigation import Mitigation
from app.model.prevention import Layer
from app.model.rule_words import words
from app.model.sif import Sif
from app.model.text import counted, fold

_ANY_SIF = Sif(id="any", tag="Any SIF of the bow-tie")
_MOST_FUNCTIONS = 100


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
                said[0] += (
                    f", {part_of((worst.left or 0) / self.frequency)} of it from cause {self.threats.index(worst) + 1}"
                )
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
    parts = [METHODS[assessment.method].in_bow_tie(assessment, result) for assessment, result in computed]
    if is_continuous := {part.is_continuous for part in parts} - {None} == {True}:
        hazard = hazard.model_copy(update={"causes": []})
    scenarios = cast(LopaResult, left).scenarios if left and not is_continuous else {}
    frequencies = (cast(StateResult, right).frequencies if right else None) or {}
    judged_by = {part.judges for part in parts} - {""}
    is_by_degrees = judged_by == {"degrees"}

    def barrier(link: Link) -> Barrier:
        if isinstance(link.part, Layer) and not link.part.earns_credit:
            return Barrier(f"{link.label} ({'SIF' if link.label in sifs else 'no credit'})", None, True)
        return Barrier(link.label, _float(link.probability.exact), isinstance(link.part, Layer))

    def limit(category: str, severity: str) -> float | None:
        found = (own_category := criteria.category(category)) and own_category.severity(severity)
        return _float(found.tolerable_frequency.exact) if found else None

    threats = [
        Threat(
            f"{number}. {cause.name}" if cause.name else f"Cause {number}",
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
    ruled = {(mitigation.category_of(rule), rule.severity) for rule in mitigation.rules}
    is_summed = judged_by - {"degrees"} == {"their sum"}
    severities = [
        Outcome(key, frequencies.get(key), None if is_summed else limit(category.name, name), [])
        for category in ([] if is_by_degrees else categories_of(mitigation, criteria))
        for key, name in zip(worst_first(mitigation, category), category.worst_first, strict=True)
        if (category.name, name) in ruled
    ]
    return BowTie(
        event=f"{hazard.tag} {hazard.name}".strip(),
        frequency=_float(hazard.event_frequency(layers)),
        mitigated_frequency=_float(mitigation.frequency.exact),
        threats=threats,
        consequences=consequences,
        functions=_mitigating(mitigation, is_by_degrees),
        severities=severities + [Outcome(*risk, []) for part in parts for risk in part.risks],
        is_final=None not in (left, right, *(result for _, result in computed)),
        is_continuous=is_continuous,
        credits_sifs=mitigation.frequency_from == "causes",
        remarks=tuple(remark for part in parts for remark in part.remarks),
    )


def _mitigating(mitigation: Mitigation, is_by_degrees: bool) -> list[Barrier]:
    """A function that is only part of another is left out. Sizes and branches are drawn as modifiers are."""
    named = {fold(word.text) for rule in mitigation.rules for word in words(rule.when) if word.kind == "NAME"}
    inner = {tag for tags in mitigation.functions_within.values() for tag in tags}
    tags = [row.tag for row in mitigation.functions if row.tag not in inner or fold(row.tag) in named]
    drawn = [
        Barrier(tag, None if is_by_degrees else _function_pfd(mitigation, tag), True) for tag in tags[:_MOST_FUNCTIONS]
    ]
    if len(tags) > len(drawn):
        drawn.append(Barrier(f"and {len(tags) - len(drawn):,} more", None, True))
    # An event has one size, so they are one box.
    sizes = [Barrier(" or ".join(row.tag for row in mitigation.sizes), None, False)] if mitigation.sizes else []
    branches = [] if is_by_degrees else branches_in_rules(mitigation)
    return sizes + drawn + [Barrier(row.tag, _float(row.probability.exact), False) for row in branches]


def _function_pfd(mitigation: Mitigation, tag: str) -> float | None:
    whole = WholeFunction.of(mitigation, tag)
    is_known = not any(math.isnan(whole.entered[label]) for label in whole.labels)
    return whole.pfd({}) if is_known and not whole.is_too_tangled else None


def _float(exact: Fraction | None) -> float | None:
    return None if exact is None else as_float(exact)
