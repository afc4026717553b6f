"""Credit that a LOPA should not take."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations

from app.methods.lopa.chains import links
from app.methods.lopa.outcome import Lopa
from app.methods.method import Case
from app.methods.result import Finding
from app.model.figures import figure
from app.model.prevention import Cause, Consequence, Layer
from app.model.sif import Sif
from app.model.sil import Sil
from app.model.text import fold, listed
from app.model.typed_numbers import HOURS_PER_YEAR


def findings(case: Case[Lopa], mode: str | None, demand: Fraction, sil: Sil | None) -> Iterator[Finding]:
    """`mode` and `sil` are None while the result is incomplete."""
    limits, low_demand = case.criteria.thresholds, demand if mode == "low" else None
    for cause in case.hazard.causes:
        yield from _control_loops(case, cause)
    for layer in case.layers.values():
        best = {"bpcs": limits.value("bpcs_pfd"), "operator": limits.value("operator_pfd")}.get(layer.kind)
        if best and layer.pfd.exact is not None and layer.pfd.exact < best:
            who = "a control loop" if layer.kind == "bpcs" else "an operator"
            message = (
                f"{layer.tag} claims a PFD of {figure(layer.pfd.exact)}. Credit {who} with {figure(best)} at best."
            )
            yield Finding(code=f"{layer.kind}-credit-too-high", message=message, row=layer.id)
    yield from {finding.message: finding for finding in _dependence(case)}.values()
    yield from {finding.message: finding for finding in _too_much_credit(case, mode)}.values()
    hours = case.sif.proof_test_hours.exact
    if low_demand and hours and low_demand * hours / HOURS_PER_YEAR > limits.value("demands_per_test"):
        message = (
            f"There are {figure(low_demand * hours / HOURS_PER_YEAR)} demands between proof tests, so the SIF "
            "behaves as in high demand. Test it more often, or set the mode to high."
        )
        yield Finding(code="long-test-interval", message=message)
    if sil and sil.rank - 1 >= limits.value("high_sil"):
        message = f"“{sil.label}” is a great deal to ask of one function. Look for a safer design or another layer."
        yield Finding(code="high-sil", message=message)
    if unsourced := _without_source(case):
        yield Finding(code="no-source", message=f"No source is given for {listed(unsourced, most=5)}.")


def _control_loops(case: Case[Lopa], cause: Cause) -> Iterator[Finding]:
    limits, frequency = case.criteria.thresholds, cause.frequency.exact
    least = limits.value("bpcs_failures_per_hour") * HOURS_PER_YEAR
    if cause.kind == "bpcs" and frequency is not None and frequency < least:
        message = f"“{cause.name}” is a control loop at {figure(frequency)} a year. Claim no less than {figure(least)}."
        yield Finding(code="bpcs-frequency-too-low", message=message, row=cause.id)
    allowed = limits.value("bpcs_layers") - (cause.kind == "bpcs")
    paths = [dict.fromkeys(cause.layers + row.layers) for row in case.hazard.consequences or [Consequence()]]
    loops = max(([tag for tag in path if case.layers[tag].kind == "bpcs"] for path in paths), key=len)
    if len(loops) > allowed:
        message = f"“{cause.name}” credits the control loops {listed(loops)}. Credit at most {figure(allowed)}."
        yield Finding(code="bpcs-layers-too-many", message=message, row=cause.id)


def _dependence(case: Case[Lopa]) -> Iterator[Finding]:
    for cause in case.hazard.causes:
        for consequence in case.hazard.consequences or [Consequence()]:
            for tag in (tag for tag in cause.layers if tag in consequence.layers):
                message = f"{tag} is listed for both a cause and its consequence. It is credited only once."
                yield Finding(code="layer-listed-twice", message=message, row=case.layers[tag].id)
            layers = [case.layers[tag] for tag in dict.fromkeys(cause.layers + consequence.layers)]
            parts: list[Cause | Sif | Layer] = [cause, case.sif, *layers]
            for one, other in combinations(parts, 2):
                if shared := [name for name in one.equipment if fold(name) in map(fold, other.equipment)]:
                    message = (
                        f"“{one.label}” and “{other.label}” both rely on {listed(shared)}, so they are not "
                        "independent. Separate them, or take no credit for one."
                    )
                    yield Finding(code="not-independent", message=message, row=(one if other is case.sif else other).id)


def _too_much_credit(case: Case[Lopa], mode: str | None) -> Iterator[Finding]:
    for consequence in case.hazard.consequences:
        for layer in (case.layers[tag] for tag in consequence.layers):
            if mode in ("high", "continuous") and layer.acts_before:
                message = (
                    f"{layer.tag} acts before the SIF, so it should earn no credit in this mode, but under a "
                    "consequence it does. Move it to its causes, or set it to act after the SIF."
                )
                yield Finding(code="layer-before-sif-credited", message=message, row=layer.id)
        for cause in case.hazard.causes or [Cause()]:
            chain = {link.part.id: link for row in (cause, consequence) for link in links(row, case.layers)}
            names = [fold(link.part.name) for link in chain.values()]
            for link in chain.values():
                if link.part.name and names.count(fold(link.part.name)) > 1:
                    message = (
                        f"“{link.part.name}” is credited more than once in one scenario. If it is one thing, keep one."
                    )
                    yield Finding(code="same-name-credited-twice", message=message, row=link.part.id)
                if link.probability.exact == 0:
                    message = f"{link.label} is 0, so this scenario is taken to be impossible. Enter a real figure."
                    yield Finding(code="zero-probability", message=message, row=link.part.id)


def _without_source(case: Case[Lopa]) -> list[str]:
    numbers = [(cause.name or "a cause", cause.frequency) for cause in case.hazard.causes]
    rows: list[Cause | Consequence] = [*case.hazard.causes, *case.hazard.consequences]
    chances = [(link.label, link.probability) for row in rows for link in links(row, case.layers)]
    return list(dict.fromkeys(label for label, one in (*numbers, *chances) if one.filled and not one.source))
