"""The LOPA sums, in exact fractions."""

from collections.abc import Iterator
from fractions import Fraction

from app.methods.lopa.chains import Link, counted_causes, links, product
from app.methods.lopa.findings import findings
from app.methods.lopa.outcome import Fall, Lopa, LopaResult, Scenario
from app.methods.method import Case
from app.methods.result import Step, as_float, blanks
from app.methods.working import added, carried, divided, repeated, worked
from app.model.figures import at_most, figure, figure_beside
from app.model.prevention import Cause, Consequence
from app.model.quantities import Frequency
from app.model.sil import Sil, sil_for_pfd, sil_for_pfh
from app.model.typed_numbers import HOURS_PER_YEAR

_HIGH_DEMAND = "In high demand the target is a PFH, and only what acts after the SIF earns credit."


def evaluate(case: Case[Lopa]) -> LopaResult:
    """Demand D = Σ frequency × enablers × layers before the SIF.

    A consequence's gap is its frequency without the SIF over its tolerable frequency; the largest governs.
    Up to one demand a year the target is PFD = 1 / gap. Above that it is PFH = D / gap / 8760 (King, equation 6).
    """
    causes, running = counted_causes(case), _running(case)
    if missing := list(dict.fromkeys(_gaps(case))):
        return LopaResult.incomplete(missing, findings=findings(case, None, Fraction(0)), running=running)
    demands = [
        cause.frequency.known * product([link for link in links(cause, case.layers) if link.precedes_sif])
        for cause in causes
    ]
    demand = sum(demands, Fraction(0))
    falls = {row.id: _falls(case, row) for row in case.hazard.consequences}
    limits = {row.id: _limit(case, row).known for row in case.hazard.consequences}
    gaps = {row: falls[row][-1][1] / limit for row, limit in limits.items()}
    gap = max(gaps.values())
    governing = [row for row in case.hazard.consequences if gaps[row.id] == gap]
    scenarios = {
        row.id: Scenario(
            f"{row.category}: {row.severity}",
            frequency=as_float(falls[row.id][-1][1]),
            tolerable=as_float(limits[row.id]),
            gap=as_float(gaps[row.id]),
            governs=row in governing,
            falls=[Fall(label, as_float(left)) for label, left in falls[row.id]],
        )
        for row in case.hazard.consequences
    }
    gap_steps = [
        worked(f"Gap for {one.label}", "{} / {}", [falls[row][-1][1], limits[row]], divided)
        for row, one in scenarios.items()
    ]
    result = _target(case, demand, gap, scenarios[governing[0].id])
    return result.model_copy(
        update={
            "limiting": list(dict.fromkeys(row.category for row in governing)),
            "scenarios": scenarios,
            "running": running | _running_on(case, falls),
            "findings": findings(case, result.mode, demand),
            "working": [*_demand_step(case, demands), *gap_steps, *result.working],
        }
    )


def _target(case: Case[Lopa], demand: Fraction, gap: Fraction, worst: Scenario) -> LopaResult:
    edge, mode = case.criteria.band_edge, case.assessment.mode or ("high" if demand > 1 else "low")
    result = LopaResult(mode=mode, sil=Sil.NONE)
    if mode != "continuous":
        if_low = (sil_for_pfd(1 / gap, edge) if gap > 1 else Sil.NONE) if mode == "high" else None
        result = LopaResult(
            mode=mode, sil=Sil.NONE, demand_rate=as_float(demand), gap=as_float(gap), sil_if_low_demand=if_low
        )
    limit, unaided = f"{figure(worst.tolerable)} a year", figure_beside(worst.frequency, worst.tolerable)
    if gap <= (0 if mode == "continuous" else 1):
        summary = f"Without the SIF, {worst.label} is at {unaided}, within its limit of {limit}."
        return result.model_copy(update={"summary": summary})
    if mode == "low":
        return result.model_copy(
            update={
                "sil": sil_for_pfd(1 / gap, edge),
                "rrf": as_float(gap),
                "target_pfd": as_float(1 / gap),
                "summary": f"The SIF must cut {worst.label} from {unaided} to {limit}.",
                "working": [worked("Target PFD, in low demand", "{} / {}", [Fraction(1), gap], divided, show=at_most)],
            }
        )
    terms = [demand, gap, Fraction(HOURS_PER_YEAR)]
    pfh = divided(terms)
    why = "In continuous mode" if mode == "continuous" else f"With {figure_beside(demand, 1)} demands a year"
    return result.model_copy(
        update={
            "sil": sil_for_pfh(pfh, edge),
            "target_pfh": as_float(pfh),
            "pfd_if_low_demand": as_float(1 / gap) if mode == "high" else None,
            "convention": _HIGH_DEMAND,
            "summary": f"{why}, the SIF needs a PFH of {at_most(pfh)} or less to keep {worst.label} within {limit}.",
            "working": [worked("Target PFH", "{} / {} / {} h", terms, divided, "/h", at_most)],
        }
    )


def _limit(case: Case[Lopa], row: Consequence) -> Frequency:
    category = case.criteria.category(row.category)
    severity = category.severity(row.severity) if category else None
    return severity.tolerable_frequency if severity else Frequency()


def _gaps(case: Case[Lopa]) -> Iterator[str]:
    if case.assessment.mode and not case.assessment.mode_reason:
        yield "Give the reason for setting the demand mode."
    if not counted_causes(case):
        yield "Add a cause."
    if not case.hazard.consequences:
        yield "Add a consequence."
    for number, cause in enumerate(counted_causes(case), 1):
        yield from blanks({f"the frequency of {cause.name or f'cause {number}'}": cause.frequency})
    rows: list[Cause | Consequence] = [*counted_causes(case), *case.hazard.consequences]
    for link in (link for row in rows for link in links(row, case.layers)):
        yield from blanks(
            {f"the {'PFD' if link.role in ('before', 'after') else 'probability'} of {link.label}": link.probability}
        )
    for number, row in enumerate(case.hazard.consequences, 1):
        if not (row.category and row.severity):
            yield f"Choose the severity of consequence {number}."
        elif not _limit(case, row).filled:
            yield f"In the risk criteria, enter a tolerable frequency for {row.category}: {row.severity}."


def _falls(case: Case[Lopa], consequence: Consequence) -> list[tuple[str, Fraction]]:
    """The frequency over all causes, as each factor in turn is applied to the causes that have it."""
    causes = counted_causes(case)
    left = [cause.frequency.known for cause in causes]
    falls = [(causes[0].name or "The cause" if len(causes) == 1 else f"{len(causes)} causes", sum(left, Fraction(0)))]
    steps: dict[tuple[str, str], list[tuple[int, Link]]] = {}
    for role in ("enablers", "before", "after", "modifiers"):
        for index, cause in enumerate(causes):
            for link in links(cause, case.layers):
                if link.role == role:
                    steps.setdefault((role, link.label), []).append((index, link))
    for link in links(consequence, case.layers):
        fresh = [index for index, cause in enumerate(causes) if link.role != "after" or link.label not in cause.layers]
        steps[link.part.id, link.label] = [(index, link) for index in fresh]
    for (_, label), uses in steps.items():
        layer = case.layers.get(label)
        for index, link in uses:
            left[index] *= link.probability.known
        falls.append(
            (f"{label} {layer.name}" if layer and layer.name not in ("", label) else label, sum(left, Fraction(0)))
        )
    return falls


def _running(case: Case[Lopa]) -> dict[tuple[str, str], float]:
    """As far down each cause as its numbers are filled in."""
    running = {}
    for cause in case.hazard.causes:
        left = cause.frequency.exact
        for link in [None, *links(cause, case.layers)]:
            factor = link.probability.exact if link else Fraction(1)
            if left is None or factor is None:
                break
            left *= factor
            running[cause.id, link.part.id if link else cause.id] = as_float(left)
    return running


def _running_on(case: Case[Lopa], falls: dict[str, list[tuple[str, Fraction]]]) -> dict[tuple[str, str], float]:
    running: dict[tuple[str, str], float] = {}
    for row in case.hazard.consequences:
        ids = [row.id, *(link.part.id for link in links(row, case.layers))]
        running |= {
            (row.id, own): as_float(left) for own, (_, left) in zip(ids, falls[row.id][-len(ids) :], strict=True)
        }
    return running


def _demand_step(case: Case[Lopa], demands: list[Fraction]) -> Iterator[Step]:
    def shown(total: Fraction) -> str:
        return figure_beside(total, 1) if carried(total) == "1" else carried(total)

    if case.assessment.mode != "continuous":
        yield worked("Demand on the SIF", repeated("{}", "+", len(demands)), demands, added, " a year", shown)


def basis(case: Case[Lopa]) -> object:
    def numbers(row: Cause | Consequence) -> list[str]:
        return sorted(f"{link.role} {link.probability.exact}" for link in links(row, case.layers))

    causes = sorted([str(row.frequency.exact), *numbers(row)] for row in counted_causes(case))
    consequences = sorted([str(_limit(case, row).exact), *numbers(row)] for row in case.hazard.consequences)
    return case.assessment.mode, causes, consequences
