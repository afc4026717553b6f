"""Credit that a LOPA should not take."""

import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from math import prod
from typing import Any

from app.methods.equipment import stands_in
from app.methods.limit_checks import limit_findings
from app.methods.lopa.chains import Link, links
from app.methods.lopa.independence import dependence, twins
from app.methods.lopa.paths import Path, demand_paths, set_mode
from app.methods.method import Case
from app.methods.result import Finding
from app.model.figures import figure, figure_beside
from app.model.mitigation import Function, Subsystem
from app.model.parts import Row
from app.model.prevention import LAYER_TESTS, Cause, Consequence, Layer
from app.model.quantities import Frequency, Quantity
from app.model.sif import Sif
from app.model.text import capitalised, listed, spelling
from app.model.typed_numbers import HOURS_PER_YEAR

_ABOUT_PEOPLE = re.compile(
    r"(?i)occup|\bpresence\b|escap|evacuat|\b(un)?manned\b|manning|personnel|\bpersons?\b|people|someone|anyone|"
    r"somebody|workers?\b|\bstaff\b|\bcrew\b|fatal|injur|\bdeath|shelter|^\W*present\W*$|"
    r"(operator|driver|technician)s?\b.*\b(present|near|nearby|exposed|in|at|on)\b"
)
_NOT_ABOUT_PEOPLE = re.compile(r"(?i)ignit|oxygen|\bair\b|(gas|vapou?r|liquid|oil|product) escap")


def findings(case: Case[Any], mode: str | None, demand: Fraction, called: list[Path] | None = None) -> list[Finding]:
    """`mode` is None while the result is incomplete. `called` has its paths, if they are at hand."""
    # A consequence's layers are checked even before there is a cause.
    hazard = case.hazard if case.hazard.causes else case.hazard.model_copy(update={"causes": [Cause(id="none")]})
    paths = [_counted(case, path) for path in called or demand_paths(replace(case, hazard=hazard))]
    credited = list({layer.id: layer for path in paths for layer in path.layers}.values())
    by_cause: dict[str, list[Path]] = {}
    for path in paths:
        by_cause.setdefault(path.cause.id, []).append(path)
    found = [
        *limit_findings(case.criteria, (row.category for row in case.hazard.consequences)),
        *(finding for own in by_cause.values() for finding in _control_loops(case, own)),
        *(finding for layer in credited for finding in _best_credit(case, layer)),
        *(finding for path in paths for finding in dependence(case, path)),
        *(finding for path in paths for finding in (*twins(path), *_too_much_credit(path, mode))),
        *(finding for own in by_cause.values() for finding in _whole_cause(case, own)),
        *_tests_not_met(case, credited),
        *_test_interval(case, demand if mode == "low" else None),
        *_without_source(case, paths),
    ]
    return list({(finding.basis, finding.rows, finding.message): finding for finding in found}.values())


def _counted(case: Case[Any], path: Path) -> Path:
    """In continuous mode the SIF's own failure is the cause, so nothing before it counts."""
    if not (path.is_guarded and set_mode(case) == "continuous"):
        return path
    cause = path.cause.model_copy(update={"kind": "other", "frequency": Frequency(), "equipment": []})
    return replace(path, cause=cause, links=[link for link in path.links if not link.precedes_sif])


def _control_loops(case: Case[Any], paths: list[Path]) -> Iterator[Finding]:
    cause, limits = paths[0].cause, case.criteria.thresholds
    frequency, name = cause.frequency.exact, capitalised(case.hazard.cause_label(cause))
    least = limits.value("bpcs_failures_per_hour") * HOURS_PER_YEAR
    if cause.kind == "bpcs" and frequency is not None and frequency < least and not cause.per_operation.filled:
        claim = figure_beside(frequency, least)
        message = f"{name} is a control loop at {claim} a year. Claim no less than {figure(least)}."
        yield Finding.about([cause], "bpcs-frequency-too-low", message, frequency, least)
    for kind, plural, allowed in (
        ("bpcs", "control loops", limits.value("bpcs_layers") - (cause.kind == "bpcs")),
        ("operator", "operator layers", limits.value("operator_layers")),
    ):
        most = max(([layer for layer in path.layers if layer.kind == kind] for path in paths), key=len)
        if len(most) > allowed:
            credit = {layer.tag: layer.pfd for layer in most}
            message = f"{name} credits the {plural} {listed(credit)}. Credit at most {figure(allowed)}."
            yield Finding.about([cause], f"{kind}-layers-too-many", message, credit, allowed)


def _best_credit(case: Case[Any], layer: Layer) -> Iterator[Finding]:
    is_sif, limits = layer.tag in case.links or layer.kind == "sif", case.criteria.thresholds
    if layer.kind == "sif" and not (layer.tag in case.links or layer.outside):
        message = (
            f"{layer.tag} is a SIF, but does not say which. If it is the SIF being sized, that SIF is credited against "
            "itself. Choose its SIF, or mark it as outside this study."
        )
        yield Finding.about([layer], "sif-layer-unlinked", message, layer.pfd)
    elif not (layer.tag in case.links or layer.outside) and _mentions(layer, case.sif):
        message = (
            f"{layer.tag} has the tag or the name of {case.sif.tag} in it. If it is that SIF, it is credited against "
            "itself. Under More, say which SIF it is."
        )
        yield Finding.about([layer], "sif-layer-unlinked", message, layer.pfd)
    if not layer.pfd.filled:
        return
    if layer.kind in ("bpcs", "operator") and layer.pfd.known < (best := limits.value(f"{layer.kind}_pfd")):
        who, claim = "a control loop" if layer.kind == "bpcs" else "an operator", figure_beside(layer.pfd.known, best)
        message = f"{layer.tag} claims a PFD of {claim}. Credit {who} with {figure(best)} at best."
        yield Finding.about([layer], f"{layer.kind}-credit-too-high", message, layer.pfd, best)
    if not is_sif and layer.pfd.known < (best := limits.value("layer_pfd")):
        claim = figure_beside(layer.pfd.known, best)
        message = f"{layer.tag} claims a PFD of {claim}. Credit a layer that is not a SIF with {figure(best)} at best."
        yield Finding.about([layer], "layer-credit-too-high", message, layer.pfd, best)


def _mentions(layer: Layer, sif: Sif) -> bool:
    has_its_name = bool(spelling(sif.name)) and spelling(sif.name) in map(spelling, (layer.tag, layer.name))
    return has_its_name or (any(map(str.isdigit, sif.tag)) and stands_in(sif.tag, f"{layer.tag}; {layer.name}"))


def _too_much_credit(path: Path, mode: str | None) -> Iterator[Finding]:
    for link in path.links:
        layer = link.part
        is_early = isinstance(layer, Layer) and layer.acts_before and link.role == "after"
        if mode in ("high", "continuous") and path.is_guarded and is_early:
            message = (
                f"{link.label} acts before the SIF, so it must not be credited in this mode. "
                "Move it to its causes, or set it to act after the SIF."
            )
            yield Finding.about([layer], "layer-before-sif-credited", message, link.probability)
    for link in (link for link in (*path.links, *path.sifs.values()) if link.probability.exact == 0):
        message = f"{link.label} is 0, so this scenario is taken to be impossible. Enter a real figure."
        yield Finding.about([link.part], "zero-probability", message)


def _whole_cause(case: Case[Any], paths: list[Path]) -> Iterator[Finding]:
    cause, least = paths[0].cause, case.criteria.thresholds.value("modifiers")
    name = capitalised(case.hazard.cause_label(cause))
    if case.hazard.consequences and not any(row.follows_from(cause) for row in case.hazard.consequences):
        message = f"{name} leads to no consequence, so it adds no risk. Tick it under a consequence, or remove it."
        yield Finding.about([cause], "cause-leads-nowhere", message)
    if cause.rate == 0:
        message = f"{name} is at 0 a year, so it is taken to be impossible. Enter a real figure."
        yield Finding.about([cause], "zero-probability", message)
    smallest = min((_modifiers(path) for path in paths), key=_product)
    if 0 < _product(smallest) < least:
        message = (
            f"The modifiers {listed(f'“{link.label}”' for link in smallest)} multiply to "
            f"{figure_beside(_product(smallest), least)}. Credit them with {figure(least)} at best."
        )
        credit = [link.probability for link in smallest]
        yield Finding.about([link.part for link in smallest], "modifiers-too-generous", message, credit, least)
    categories = list(dict.fromkeys(filter(None, (path.consequence.category for path in paths))))
    for modifier in cause.modifiers if len(categories) > 1 else ():
        if _ABOUT_PEOPLE.search(modifier.name) and not _NOT_ABOUT_PEOPLE.search(modifier.name):
            message = (
                f"“{modifier.name}” is about people, but on a cause it is credited to {listed(categories)}. "
                "Move it to the consequence that harms people."
            )
            yield Finding.about([cause, modifier], "credit-crosses-categories", message, modifier.probability)


def _modifiers(path: Path) -> list[Link]:
    return [link for link in path.links if link.role == "modifiers" and link.probability.filled]


def _product(chain: list[Link]) -> Fraction:
    return prod((link.probability.known for link in chain), start=Fraction(1))


def _tests_not_met(case: Case[Any], credited: list[Layer]) -> Iterator[Finding]:
    """The ticks are optional, so only a team that has set some is asked about the rest."""
    hazard = case.hazard
    rows: list[tuple[Cause | Consequence, str]] = [(row, hazard.cause_label(row)) for row in hazard.causes]
    rows += [(row, f"consequence {number}") for number, row in enumerate(hazard.consequences, 1)]
    for layer in credited:
        for row, name in (pair for pair in rows if layer.tag in pair[0].layers):
            passed = row.judgement(layer.tag).passed
            if passed and (failed := [test for test in LAYER_TESTS if test not in passed]):
                message = (
                    f"{layer.tag} is credited on {name}, but is not ticked as {listed(failed)}. "
                    "Tick that if it holds, or take no credit."
                )
                yield Finding.about([row, layer], "layer-test-not-met", message, failed, layer.pfd)


def _test_interval(case: Case[Any], low_demand: Fraction | None) -> Iterator[Finding]:
    limits, hours = case.criteria.thresholds, case.sif.proof_test_hours.exact
    most = limits.value("demands_per_test")
    if low_demand and hours and (demands := low_demand * hours / HOURS_PER_YEAR) > most:
        message = (
            f"There are {figure_beside(demands, most)} demands between proof tests, so the SIF "
            "behaves as in high demand. Test it more often, or set the mode to high."
        )
        yield Finding.about([case.sif], "long-test-interval", message, low_demand, hours, most)


def _without_source(case: Case[Any], paths: list[Path]) -> Iterator[Finding]:
    causes = list({path.cause.id: path.cause for path in paths}.values())
    credited = {link.part.id for path in paths for link in (*path.links, *path.sifs.values())}
    rows: list[Cause | Consequence] = [*causes, *case.hazard.consequences]
    numbers: list[tuple[Row, str, Quantity]] = [
        *((cause, case.hazard.cause_label(cause), cause.per_operation) for cause in causes),
        *((cause, case.hazard.cause_label(cause), cause.frequency) for cause in causes),
        *(
            (link.part, link.label, link.probability)
            for row in rows
            for link in links(row, case.layers)
            if link.part.id in credited
        ),
    ]
    if bare := {row.id: (row, label, number) for row, label, number in numbers if number.lacks_source}:
        parts, labels, values = zip(*bare.values(), strict=True)
        message = f"No source is given for {listed(dict.fromkeys(labels), most=5)}. Say where each number comes from."
        yield Finding.about(parts, "no-source", message, values).model_copy(update={"subject": ""})


def credit_findings(case: Case[Any]) -> list[Finding]:
    """For a mitigation model whose frequency follows from the causes, and so takes the same credit as a LOPA."""
    if case.hazard.mitigation.frequency_from == "typed":
        return []
    causes = [cause.model_copy(update={"modifiers": []}) for cause in case.hazard.causes]
    hazard = case.hazard.model_copy(update={"causes": causes, "consequences": []})
    alone = replace(case, hazard=hazard, context=replace(case.context, mode=""))
    return [*_credited_twice(case), *findings(alone, None, Fraction(0))]


def _credited_twice(case: Case[Any]) -> Iterator[Finding]:
    mitigation = case.hazard.mitigation
    parts: list[Subsystem | Function] = [*mitigation.subsystems, *mitigation.functions]
    named = {spelling(text): part for part in parts for text in (part.name, part.tag) if spelling(text)}
    tags = dict.fromkeys(tag for cause in case.hazard.causes for tag in cause.layers)
    for layer in (case.layers[tag] for tag in tags if case.layers[tag].earns_credit):
        twin = next(
            filter(None, (named.get(spelling(text)) for text in (layer.tag, layer.name, *layer.equipment))), None
        )
        if (sif := case.sif_of(layer)) == case.sif.tag or sif in case.context.mitigating:
            message = (
                f"{layer.tag} is the SIF {sif}, which acts in the mitigation model. It gets no credit on the causes "
                "too. Remove it there, or make it two SIFs."
            )
            yield Finding.about([layer], "credited-twice", message)
        elif twin:
            message = (
                f"The layer {layer.tag} lowers the event's frequency, and the {twin.noun} {twin.tag} is credited after "
                "the event. If they are one thing, it counts twice: keep one."
            )
            yield Finding.about([layer, twin], "credited-twice", message, layer.pfd)
