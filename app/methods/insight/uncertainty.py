"""How sure are we? Seeded Monte Carlo over the inputs that have a range."""

import math
from collections.abc import Iterator
from statistics import NormalDist

import numpy as np
from pydantic import BaseModel

from app.methods.insight.model import (
    BELOW_1,
    INCOMPLETE,
    LEVELS,
    NONE,
    NOT_TOLERABLE,
    SLACK,
    UNREACHABLE,
    Input,
    Ints,
    Model,
    Progress,
    Targets,
)
from app.model.figures import at_most, figure, part_of
from app.model.text import capitalised

SEED = 61508
DRAWS = (10_000, 100_000, 1_000_000)
PERCENTILES = (5, 25, 50, 75, 95)
_Z95 = NormalDist().inv_cdf(0.95)
_BATCH = 2_500


class Chance(BaseModel, defer_build=True):
    level: str
    name: str
    chance: float
    is_result: bool
    """Whether it is what the values as entered give."""


class Percentile(BaseModel, defer_build=True):
    percent: int
    figure: float | None
    is_hourly: bool
    name: str

    @property
    def requirement(self) -> str:
        if not self.figure:
            return ""
        return f"PFH ≤ {at_most(self.figure)}/h" if self.is_hourly else f"PFD ≤ {at_most(self.figure)}"


class Uncertainty(BaseModel, defer_build=True):
    missing: list[str] = []
    draws: int = 0
    chances: list[Chance] = []
    stricter: float = 0
    """The chance of anything stricter than the result."""
    percentiles: list[Percentile] = []
    """Of all the draws, the strictest first."""
    hourly: float = 0
    """The chance of high demand."""
    limits: dict[str, list[tuple[str, float]]] = {}
    """Under each condition, the chance that each limit is met."""

    @property
    def about_percentiles(self) -> str:
        said = [self._about_first_line()] if self.percentiles else []
        if 0 < self.hourly < 1:
            part = capitalised(part_of(self.hourly))
            said.append(f"{part} of draws are in high demand. PFDs and PFHs are ranked by their bands.")
        return " ".join(filter(None, said))

    def _about_first_line(self) -> str:
        first = self.percentiles[0]
        if first.figure:
            is_mixed = 0 < self.hourly < 1
            return "" if is_mixed else "A design that meets the 5% line is good enough in 19 draws out of 20."
        own = next(chance for chance in self.chances if chance.name == first.name)
        if own.level == LEVELS[UNREACHABLE]:
            return f"No design is good enough in 19 draws out of 20: in {part_of(own.chance)}, no SIF is enough."
        if own.level == LEVELS[NONE]:
            return "At least 19 draws out of 20 need no SIL."
        return "The 5% line has no figure, so no design can be called good enough in 19 draws out of 20."

    @property
    def by_limit(self) -> list[tuple[str, list[float]]]:
        return [(row[0][0], [chance for _, chance in row]) for row in zip(*self.limits.values(), strict=True)]

    @property
    def sentence(self) -> str:
        if self.missing:
            return self.missing[0]
        own = next(chance for chance in self.chances if chance.is_result)
        rest = f"{part_of(self.stricter)} ask for more" if self.stricter else "none asks for more"
        lost = sum(
            chance.chance for chance in self.chances if chance.level == LEVELS[UNREACHABLE] and not chance.is_result
        )
        rest += f", including {part_of(lost)} where no SIF is enough" if lost else ""
        unknown = [
            f" {capitalised(part_of(chance.chance))} have no result: {chance.name.lower()}."
            for chance in self.chances
            if chance.level == LEVELS[INCOMPLETE]
        ]
        return f"Of {self.draws:,} draws, {part_of(own.chance)} give “{own.name}”, and {rest}.{''.join(unknown)}"


def uncertainty(model: Model, draws: int = DRAWS[0], progress: Progress = lambda done, words: None) -> Uncertainty:
    """Each input is lognormal on either side of its value, which is its median. A probability stops at 1."""
    ranged = [row for row, given in enumerate(model.inputs) if given.quantity.has_range]
    missing = [gap for row in ranged for gap in _gaps(model.inputs[row])]
    if missing or not ranged:
        return Uncertainty(missing=missing or ["Give at least one input a range."])
    sigmas = np.array([_sigmas(model.inputs[row]) for row in ranged])
    most = np.array([[model.inputs[row].most] for row in ranged])
    generator, entered, batches = np.random.default_rng(SEED), model.entered, []
    met: dict[str, list[Ints]] = {}
    for done in range(0, draws, _BATCH):
        progress(done / draws, f"Draw {done:,} of {draws:,}")
        normal = generator.standard_normal((len(ranged), min(_BATCH, draws - done)))
        values = np.repeat(entered[:, None], normal.shape[1], axis=1)
        logs = normal * np.where(normal < 0, sigmas[:, :1], sigmas[:, 1:])
        values[ranged] = np.minimum(values[ranged] * np.exp(logs), most)
        for whole in model.wholes:
            values[whole] /= values[whole].sum(axis=0)
        with np.errstate(all="ignore"):
            batches.append(model.targets(values))
            for condition, ratios in model.ratios(values).items():
                met.setdefault(condition, []).append((ratios <= SLACK).sum(axis=1))

    targets = Targets(*map(np.concatenate, zip(*batches, strict=True)))
    with np.errstate(all="ignore"):
        own = int(model.targets(entered[:, None]).level[0])
    chances = np.bincount(targets.level, minlength=len(LEVELS)) / draws
    return Uncertainty(
        draws=draws,
        chances=[
            Chance(level=LEVELS[level], name=model.level_name(level), chance=chance, is_result=level == own)
            for level, chance in enumerate(chances)
            if chance or level == own
        ],
        stricter=float(((targets.level > own) & (targets.level != INCOMPLETE)).mean()),
        percentiles=_percentiles(model, targets),
        hourly=float(targets.is_hourly.mean()),
        limits={name: list(zip(model.limits, np.sum(counts, 0) / draws, strict=True)) for name, counts in met.items()},
    )


def _gaps(given: Input) -> Iterator[str]:
    (factor, low, high), value = given.quantity.range, given.quantity.known
    if not value:
        yield f"A range is a ratio, so it cannot widen {given.label}, which is 0."
    elif not factor and not (low and high):
        yield f"Give the {'high' if low else 'low'} end of the range of {given.label}."
    elif low and high and not low <= value <= high:
        yield f"The range of {given.label}, {figure(low)} to {figure(high)}, must hold its value, {figure(value)}."


def _sigmas(given: Input) -> tuple[float, float]:
    (factor, low, high), value = given.quantity.range, given.quantity.known
    below, above = (value / low, high / value) if low and high else (factor or 1, factor or 1)
    return math.log(below) / _Z95, math.log(above) / _Z95


def _percentiles(model: Model, targets: Targets) -> list[Percentile]:
    has_figure = (targets.level >= BELOW_1) & (targets.level < NOT_TOLERABLE)
    if np.isnan(targets.figure).all():
        return []
    # A PFH lies in the band of a PFD ten thousand times its size.
    ordered = np.lexsort(
        (np.where(has_figure, targets.figure, 0) * np.where(targets.is_hourly, 1e4, 1), -targets.level)
    )
    return [
        Percentile(
            percent=percent,
            figure=targets.figure[at] if has_figure[at] else None,
            is_hourly=bool(targets.is_hourly[at]),
            name=model.level_name(targets.level[at]),
        )
        for percent in PERCENTILES
        for at in [ordered[len(ordered) * percent // 100]]
    ]
