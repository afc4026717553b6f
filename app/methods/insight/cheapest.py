"""What is cheapest? The least-cost values that meet the criteria, checked by the exact engine."""

import math
from collections.abc import Iterator
from decimal import ROUND_FLOOR, Context
from fractions import Fraction
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel

from app.methods import registry
from app.methods.insight.allocation import Allocation, Changes, Lever
from app.methods.insight.model import SLACK, Floats, Progress
from app.methods.insight.search import Space, feasible_point, local_optima
from app.methods.method import Case
from app.methods.result import Target
from app.model.figures import figure, figure_beside
from app.model.parts import Path
from app.model.text import listed


class Line(BaseModel, defer_build=True):
    tag: str
    entered: float
    best: float | None
    allocated: float | None
    cheapest: float
    cost: float


class Cheapest(BaseModel, defer_build=True):
    status: Literal["incomplete", "tolerable", "impossible", "not-found", "found"]
    sentence: str
    caveat: str = ""
    measure: str = ""
    lines: list[Line] = []
    cost: float | None = None
    allocated_cost: float | None = None
    """Of the current allocation, if all that it asks for is priced and achievable."""
    ratios: list[tuple[str, float, float]] = []
    """Each limit, with its level over what it may reach: as entered, and then."""
    target: Target | None = None
    """What the assessment gives once the changes are made."""
    changes: list[tuple[Path, str]] = []

    @property
    def new_shares(self) -> dict[str, str]:
        """Those that the changes replace, by subsystem."""
        return {str(path[3]): text for path, text in self.changes if path[2::2] == ("shares", "value")}


def gaps(allocation: Allocation) -> Iterator[str]:
    priced = [lever.subsystem for lever in allocation.levers if lever.subsystem.cost_per_decade.filled]
    if not priced:
        yield "Give a cost and a best achievable value to each subsystem that could be improved."
    if blank := [row.tag for row in priced if not row.best.exact]:
        yield f"Give {listed(blank)} a best achievable value above zero."


def cheapest(case: Case[Any], allocation: Allocation, progress: Progress = lambda done, words: None) -> Cheapest:
    """Cost = Σ cost per decade × log10(entered / new). A subsystem with no cost stays as it is, and none gets worse."""
    if missing := list(gaps(allocation)):
        return Cheapest(status="incomplete", sentence=" ".join(missing))
    free = [(at, lever) for at, lever in enumerate(allocation.levers) if _can_improve(lever)]
    space = Space(
        allocation,
        entered=np.array([float(lever.entered) for lever in allocation.levers]),
        free=np.array([at for at, _ in free], dtype=np.intp),
        reach=np.array([math.log10(lever.entered / lever.subsystem.best.known) for _, lever in free]),
        costs=np.array([float(lever.subsystem.cost_per_decade.known) for _, lever in free]),
    )
    if (allocation.ratios(space.entered[:, None]) <= SLACK).all():
        return Cheapest(
            status="tolerable", sentence="The values as entered meet the criteria, so nothing need be spent."
        )
    known, is_impossible = feasible_point(space) if free else (None, True)
    if is_impossible:
        return Cheapest(status="impossible", sentence=_why_impossible(space))
    optima, starts = local_optima(space, known, progress)
    for decades in optima:
        for digits in (3, 4, 6, 12):
            values = _rounded([lever for _, lever in free], decades, digits)
            changes = allocation.changes(values)
            result = registry.evaluate(case.edited(changes))
            if getattr(result, "tolerable", False):
                return _answer(space, values, changes, Target.of(result), starts)
    return Cheapest(
        status="not-found",
        sentence="No values were found that meet the criteria, though it could not be proved that there are none.",
    )


def _can_improve(lever: Lever) -> bool:
    return lever.subsystem.cost_per_decade.filled and lever.subsystem.best.known < lever.entered


def _why_impossible(space: Space) -> str:
    floors = space.floors(np.zeros((len(space.reach), 1)), space.reach[:, None])[:, 0]
    over = [
        f"{name} stays at {figure_beside(floor, 1)} times its limit or more"
        for name, floor in zip(space.allocation.limits, floors.tolist(), strict=True)
        if floor > SLACK
    ]
    why = listed(over) if over else "whatever meets one limit breaks another"
    return f"Nothing achievable meets the criteria: {why}. Price more subsystems, or change the design."


def _rounded(levers: list[Lever], decades: Floats, digits: int) -> dict[str, Fraction]:
    down = Context(prec=digits, rounding=ROUND_FLOOR)
    return {
        lever.subsystem.tag: max(
            Fraction(down.create_decimal(f"{float(lever.entered) * 10**-gain:.14g}")), lever.subsystem.best.known
        )
        for lever, gain in zip(levers, decades.tolist(), strict=True)
        if gain > 1e-9
    }


def _cost(lever: Lever, value: float) -> float | None:
    if value >= float(lever.entered):
        return 0
    if not _can_improve(lever) or value < float(lever.subsystem.best.known):
        return None
    return float(lever.subsystem.cost_per_decade.known) * math.log10(lever.entered / value)


def _answer(space: Space, values: dict[str, Fraction], changes: Changes, target: Target, starts: int) -> Cheapest:
    allocation = space.allocation
    lines = [
        Line(
            tag=row.tag,
            entered=float(lever.entered),
            best=float(row.best.known) if _can_improve(lever) else None,
            allocated=lever.allocated,
            cheapest=value,
            cost=_cost(lever, value) or 0,
        )
        for lever in allocation.levers
        for row in [lever.subsystem]
        for value in [float(values.get(row.tag, lever.entered))]
    ]
    cost = sum(line.cost for line in lines)
    current = [_cost(lever, lever.allocated) for lever in allocation.levers if lever.allocated is not None]
    allocated_cost = sum(filter(None, current)) if current and None not in current else None
    against = "" if allocated_cost is None else f", against {figure(allocated_cost)} for the current allocation"
    if None in current:
        against = ". The current allocation asks for something that has no price or is not achievable"
    ratios = allocation.ratios(np.array([[line.entered, line.cheapest] for line in lines])).tolist()
    return Cheapest(
        status="found",
        sentence=f"The cheapest way found improves {listed(values)}, and costs {figure(cost)}{against}.",
        caveat=f"The exact engine confirms that these values meet the criteria. They are the best of {starts} local "
        "searches, rounded toward safety, and are not proved to be the cheapest of all.",
        measure=allocation.measure,
        lines=lines,
        cost=cost,
        allocated_cost=allocated_cost,
        ratios=[(name, before, after) for name, (before, after) in zip(allocation.limits, ratios, strict=True)],
        target=target,
        changes=list(changes.items()),
    )
