"""How sure are we? Seeded Monte Carlo over the inputs that have a range."""

import math
from collections.abc import Iterator
from statistics import NormalDist

import numpy as np
from pydantic import BaseModel

from app.methods.insight.model import (
    BELOW_1,
    LEVELS,
    NONE,
    NOT_TOLERABLE,
    SLACK,
    UNREACHABLE,
    Input,
    Model,
    Progress,
    Targets,
)
from app.model.figures import at_most, figure, part_of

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
    name: str

    @property
    def words(self) -> str:
        return at_most(self.figure) if self.figure else self.name


class Spread(BaseModel, defer_build=True):
    """Of the draws whose target is in one measure. The strictest target comes first."""

    measure: str
    chance: float
    percentiles: list[Percentile]


class Uncertainty(BaseModel, defer_build=True):
    missing: list[str] = []
    draws: int = 0
    chances: list[Chance] = []
    stricter: float = 0
    """The chance of anything stricter than the result."""
    spreads: list[Spread] = []
    limits: dict[str, list[tuple[str, float]]] = {}
    """Under each condition, the chance that each limit is met."""

    def heading(self, spread: Spread) -> str:
        return spread.measure + (f", in {part_of(spread.chance)} of draws" if len(self.spreads) > 1 else "")

    @property
    def by_percentile(self) -> list[tuple[int, list[str]]]:
        rows = zip(*(spread.percentiles for spread in self.spreads), strict=True)
        return [(row[0].percent, [one.words for one in row]) for row in rows]

    @property
    def by_limit(self) -> list[tuple[str, list[float]]]:
        return [(row[0][0], [chance for _, chance in row]) for row in zip(*self.limits.values(), strict=True)]

    @property
    def sentence(self) -> str:
        if self.missing:
            return self.missing[0]
        own = next(one for one in self.chances if one.is_result)
        rest = f"{part_of(self.stricter)} ask for more" if self.stricter else "none asks for more"
        lost = sum(one.chance for one in self.chances if one.level == LEVELS[UNREACHABLE] and not one.is_result)
        rest += f", including {part_of(lost)} where no SIF is enough" if lost else ""
        return f"Of {self.draws:,} draws, {part_of(own.chance)} give “{own.name}”, and {rest}."


def uncertainty(model: Model, draws: int = DRAWS[0], progress: Progress = lambda done, words: None) -> Uncertainty:
    """Each input is lognormal on either side of its value, which is its median. A probability stops at 1."""
    ranged = [row for row, one in enumerate(model.inputs) if one.quantity.has_range]
    missing = [gap for row in ranged for gap in _gaps(model.inputs[row])]
    if missing or not ranged:
        return Uncertainty(missing=missing or ["Give at least one input a range."])
    sigmas = np.array([_sigmas(model.inputs[row]) for row in ranged])
    most = np.array([[model.inputs[row].most] for row in ranged])
    generator, entered, batches = np.random.default_rng(SEED), model.entered, []
    met: dict[str, list[np.ndarray]] = {}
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
        stricter=float((targets.level > own).mean()),
        spreads=list(_spreads(model, targets)),
        limits={name: list(zip(model.limits, sum(counts) / draws, strict=True)) for name, counts in met.items()},  # type: ignore[arg-type]
    )


def _gaps(one: Input) -> Iterator[str]:
    (factor, low, high), value = one.quantity.range, one.quantity.known
    if not factor and not (low and high):
        yield f"Give the {'high' if low else 'low'} end of the range of {one.label}."
    elif low and high and not low <= value <= high:
        yield f"The range of {one.label}, {figure(low)} to {figure(high)}, must hold its value, {figure(value)}."


def _sigmas(one: Input) -> tuple[float, float]:
    (factor, low, high), value = one.quantity.range, one.quantity.known
    below, above = (value / low, high / value) if low and high else (factor or 1, factor or 1)
    return math.log(below) / _Z95, math.log(above) / _Z95


def _spreads(model: Model, targets: Targets) -> Iterator[Spread]:
    has_figure = (targets.level >= BELOW_1) & (targets.level < NOT_TOLERABLE) & np.isfinite(targets.figure)
    counts = has_figure | (targets.level == NONE) | (targets.level == UNREACHABLE)
    figures = np.where(has_figure, targets.figure, np.where(targets.level == NONE, np.inf, 0))
    for measure, is_hourly in (("PFD", False), ("PFH", True)):
        chosen = np.flatnonzero(counts & (targets.is_hourly == is_hourly))
        if has_figure[chosen].any():
            ordered = chosen[figures[chosen].argsort()]
            picks = [(percent, ordered[len(ordered) * percent // 100]) for percent in PERCENTILES]
            percentiles = [
                Percentile(
                    percent=percent,
                    figure=figures[at] if has_figure[at] else None,
                    name=model.level_name(targets.level[at]),
                )
                for percent, at in picks
            ]
            yield Spread(measure=measure, chance=len(chosen) / len(figures), percentiles=percentiles)
