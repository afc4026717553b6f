"""The LOPA sums, in exact fractions."""

from collections.abc import Iterator
from fractions import Fraction

from app.methods.lopa.chains import links
from app.methods.lopa.findings import findings
from app.methods.lopa.harm import Harm, credit_for, exposure_years, grouped
from app.methods.lopa.outcome import Lopa, LopaResult
from app.methods.lopa.paths import NOWHERE, Path, claim_gaps, demand_paths, demands, number_gaps, set_mode
from app.methods.lopa.waterfall import running_down_causes, scenarios_of
from app.methods.method import Case
from app.methods.result import Step, as_float
from app.methods.working import added, carried, divided, repeated, worked
from app.model.figures import at_most, figure, figure_beside
from app.model.prevention import Cause, Consequence
from app.model.sil import PFD_EDGES, PFH_EDGES, Sil, sil_for_pfd, sil_for_pfh, snapped
from app.model.text import listed
from app.model.typed_numbers import HOURS_PER_YEAR

_HIGH_DEMAND = "In high demand the target is a PFH, and only what acts after the SIF earns credit."


def evaluate(case: Case[Lopa]) -> LopaResult:
    """The PFD or PFH at which the SIF brings every severity of one hazard down to its limit.

    Equation, over the paths to one severity that the SIF guards:
        d = a cause's frequency × its enablers × the PFDs of the layers before the SIF
        k = the PFDs of the layers after the SIF × the modifiers
        room = the tolerable frequency − the frequency of the paths that the SIF does not guard
        low demand:  PFD = room / Σ d × k
        high demand: PFH = room / min(largest k, Σ k × min(1, d × τ)) / 8,760

    Demand is high when Σ d over the causes is more than 1 a year. The strictest severity sets the target.

    Units: frequencies are per year, and the PFH is per hour. τ is half the proof test interval in years, at least 1.

    Source: A. G. King, "SIL Determination and High Demand Mode". With one cause, the PFH is his equation 6.

    Example, by hand: the cause occurs 0.1 times a year, and someone is present 5% of the time. The limit is 1e-5 a
    year, so PFD = 1e-5 / (0.1 × 0.05) = 0.002.

    >>> from app.exchange.examples.worked import example_case, small_case
    >>> cause = {"frequency": 0.1, "modifiers": [{"name": "Someone is present", "probability": 0.05}]}
    >>> hazard = {"causes": [cause], "consequences": [{"category": "Safety", "severity": "Fatality"}]}
    >>> result = evaluate(small_case("lopa", hazard))
    >>> result.mode, result.target_pfd, result.sil.label
    ('low', 0.002, 'SIL 2')

    King's flare drum has 22 demands a year, k = 0.01 × 0.01 × 0.2 = 2e-5, and a limit of 1e-6 a year. His equation 7
    gives 1e-6 / 2e-5 = 0.05 failures a year, which is 5.7e-6 an hour.

    >>> result = evaluate(example_case("flare-drum"))
    >>> result.mode, round(result.target_pfh, 7), result.sil.label
    ('high', 5.7e-06, 'SIL 1')
    """
    called, running = demand_paths(case), running_down_causes(case)
    missing = list(input_gaps(case, called))
    guarded = [path for path in called if path.is_guarded]
    by_cause = {} if missing or set_mode(case) == "continuous" else demands(guarded)
    demand = sum(by_cause.values(), Fraction(0))
    total = demand + case.context.demand_elsewhere
    mode = set_mode(case) or ("high" if total > 1 else "low")
    found = [path for path in called if path.consequence is not NOWHERE]
    missing += [*claim_gaps(case, found, mode)] or _unsolved(case, found)
    if missing:
        missing = list(dict.fromkeys(missing))
        return LopaResult.incomplete(missing, findings=findings(case, None, Fraction(0)), running=running)

    harms = [Harm(case, group, mode) for group in grouped(case, found)]
    if blocked := [harm for harm in harms if harm.is_out_of_reach]:
        result, governing = _unreachable(blocked), blocked
    else:
        result, governing = _target(case, harms, total)
    scenarios, running_on = scenarios_of(case, harms, governing)
    steps = [step for harm in harms if not harm.is_out_of_reach for step in _gap_steps(harm)]
    return result.model_copy(
        update={
            "mode": mode,
            "demand_rate": None if mode == "continuous" else as_float(demand),
            "limiting": list(dict.fromkeys(harm.category for harm in governing)),
            "scenarios": scenarios,
            "running": running | running_on,
            "findings": findings(case, mode, total, called),
            "working": [*_demand_steps(list(by_cause.values()), total), *steps, *result.working],
        }
    )


def input_gaps(case: Case[Lopa], called: list[Path]) -> Iterator[str]:
    if case.assessment.mode and not case.assessment.mode_reason:
        yield "Give the reason for setting the demand mode."
    yield from number_gaps(case, called)


def _unsolved(case: Case[Lopa], found: list[Path]) -> Iterator[str]:
    for path in found:
        for sif in (sif for sif in path.unclaimed if credit_for(case, path, sif) is None):
            yield f"Enter the PFD of {path.sifs[sif].label}, or finish the assessments of {sif}."


def _unreachable(blocked: list[Harm]) -> LopaResult:
    harm = blocked[0]
    bare = [path for path in harm.paths if not path.is_guarded]
    causes = listed(dict.fromkeys(harm.case.hazard.cause_label(path.cause) for path in bare))
    summary = (
        f"Even with a perfect SIF, {harm.label} is at {figure_beside(harm.unguarded, harm.limit)} a year against a "
        f"limit of {figure(harm.limit)}. The SIF does not guard {causes}."
    )
    if claims := {f"{path.sifs[sif].label} at {figure(pfd)}" for path in bare for sif, pfd in path.claims.items()}:
        summary += f" That counts the claims of {listed(sorted(claims))}."
    return LopaResult(status="unreachable", summary=summary)


def _target(case: Case[Lopa], harms: list[Harm], demand: Fraction) -> tuple[LopaResult, list[Harm]]:
    edge, mode = case.criteria.band_edge, harms[0].mode
    gap = max(harm.gap for harm in harms)
    is_inexact = any(harm.is_inexact for harm in harms)
    if gap and is_inexact:
        gap = 1 / snapped(1 / gap, (Fraction(1), *PFD_EDGES))
    known: dict[str, object] = {}
    if mode != "continuous":
        if_low = (sil_for_pfd(1 / gap, edge) if gap > 1 else Sil.NONE) if mode == "high" else None
        known = {"gap": as_float(gap), "sil_if_low_demand": if_low}
    needed = 0 if mode == "continuous" else 1

    def strictness(harm: Harm) -> Fraction:
        if mode == "low" or gap <= needed:
            return harm.gap
        return harm.per_failure / harm.room if harm.gap > needed else Fraction(0)

    strictest = max(map(strictness, harms))
    governing = [harm for harm in harms if strictness(harm) == strictest]
    worst = governing[0]
    limit, unaided = f"{figure(worst.limit)} a year", figure_beside(worst.guarded + worst.unguarded, worst.limit)
    if gap <= needed:
        summary = f"Without the SIF, {worst.label} is at {unaided}, within its limit of {limit}."
        known |= {"sil": Sil.NONE, "summary": summary}
    elif mode == "low":
        known |= {
            "sil": sil_for_pfd(1 / gap, edge),
            "rrf": as_float(gap),
            "target_pfd": as_float(1 / gap),
            "summary": f"The SIF must cut {worst.label} from {unaided} to {limit}.",
            "working": [worked("Target PFD, in low demand", "{} / {}", [Fraction(1), gap], divided, show=at_most)],
        }
    else:
        terms = [worst.room, worst.per_failure, Fraction(HOURS_PER_YEAR)]
        pfh = snapped(divided(terms), PFH_EDGES) if is_inexact else divided(terms)
        why = "In continuous mode" if mode == "continuous" else f"With {figure_beside(demand, 1)} demands a year"
        target = worked(
            "Target PFH: limit / harm per failure / a year", "{} / {} / {} h", terms, divided, "/h", at_most
        )
        known |= {
            "sil": sil_for_pfh(pfh, edge),
            "target_pfh": as_float(pfh),
            "pfd_if_low_demand": as_float(1 / gap) if mode == "high" else None,
            "convention": _HIGH_DEMAND,
            "summary": f"{why}, the SIF needs a PFH of {at_most(pfh)} or less to keep {worst.label} within {limit}.",
            "working": [*_failure_steps(worst), target],
        }
    return LopaResult().model_copy(update=known), governing


def _gap_steps(harm: Harm) -> Iterator[Step]:
    if harm.unguarded and harm.guarded:
        label = f"Room for {harm.label}, after the paths that the SIF does not guard"
        yield worked(label, "{} − {}", [harm.limit, harm.unguarded], lambda pair: pair[0] - pair[1], " a year")
    if harm.guarded or (harm.room and not harm.unguarded):
        outcomes = len({path.consequence.id for path in harm.paths})
        label = f"Gap for {harm.label}" + (f", over its {outcomes} consequences" if outcomes > 1 else "")
        yield worked(label, "{} / {}", [harm.guarded, harm.room], divided)


def _failure_steps(harm: Harm) -> Iterator[Step]:
    if harm.mode == "high" and harm.revealed != harm.largest_chance:
        years = carried(exposure_years(harm.case.sif))
        label = f"Harm per failure: the smaller of the largest k, and Σ k × min(1, d × {years})"
        yield worked(label, "min({}, {})", [harm.largest_chance, harm.revealed], min)


def _demand_steps(parts: list[Fraction], total: Fraction) -> Iterator[Step]:
    def shown(demand: Fraction) -> str:
        return figure_beside(demand, 1) if carried(demand) == "1" else carried(demand)

    if parts:
        yield worked("Demand on the SIF", repeated("{}", "+", len(parts)), parts, added, " a year", shown)
    if parts and total > added(parts):
        both = [added(parts), total - added(parts)]
        yield worked("Demand with its other hazards", "{} + {}", both, added, " a year", shown)


def basis(case: Case[Lopa]) -> object:
    """The same as ever for a worksheet without counts, statuses or chosen paths, so that its adoption stands."""

    def numbers(row: Cause | Consequence) -> list[str]:
        return sorted(
            f"{link.role} {link.probability.exact}"
            + ("" if (status := getattr(link.part, "status", "existing")) == "existing" else f" {status}")
            for link in links(row, case.layers)
        )

    def chosen(row: Consequence) -> list[str]:
        places = [f"from {at}" for at, cause in enumerate(case.hazard.causes) if cause.name in row.causes]
        return places + sorted(f"without {case.layers[tag].pfd.exact}" for tag in row.without)

    def barred(row: Cause | Consequence) -> list[str]:
        """Writing down a safeguard that is credited nowhere changes nothing."""
        others = case.hazard.consequences if isinstance(row, Cause) else case.hazard.causes
        tags = [tag for tag in row.uncredited if tag in case.links or any(tag in other.layers for other in others)]
        return sorted(f"after no {case.layers[tag].pfd.exact}" for tag in tags)

    causes = sorted([str(row.rate), *numbers(row), *barred(row)] for row in case.hazard.causes)
    if case.assessment.mode == "continuous":
        # Only what acts after the SIF counts.
        later = [[text for text in cause[1:] if text.startswith(("after", "modifiers"))] for cause in causes]
        causes = [["1", *cause] for cause in later] if later and all(later) else [["1"]]
    consequences = sorted(
        [str(case.criteria.limit(row.category, row.severity).exact), *numbers(row), *chosen(row), *barred(row)]
        for row in case.hazard.consequences
    )
    return case.assessment.mode, causes, consequences
