"""What would change it? For each input alone, the nearest values above and below at which the level moves."""

import math

import numpy as np
from pydantic import BaseModel

from app.methods.insight.model import BELOW_1, LEVELS, NOT_TOLERABLE, Floats, Ints, Model, Progress
from app.model.figures import figure, figure_beside

DECADES = 9
_STEPS = np.linspace(0, DECADES, 6 * DECADES + 1)[1:]
_HALVINGS = 42
COLUMNS_PER_INPUT = 2 * (len(_STEPS) + _HALVINGS)
_FOR_ZERO = 1e-9


class Threshold(BaseModel, defer_build=True):
    value: float
    factor: float
    """The value over the one entered."""
    level: str
    name: str
    is_stricter: bool
    measure: str = ""
    """PFD or PFH, if the demand mode has changed on the way."""

    @property
    def is_laxer(self) -> bool:
        """A lower SIL in the other mode's bands may well ask for more."""
        return not (self.is_stricter or self.measure)

    @property
    def words(self) -> str:
        mark = "▲" if self.is_stricter else "▼" if self.is_laxer else "◆"
        return f"{mark} {self.name}" + (f" ({self.measure})" if self.measure else "")

    @property
    def distance(self) -> float:
        return abs(math.log10(self.factor))


class Swing(BaseModel, defer_build=True):
    label: str
    entered: float
    below: Threshold | None
    above: Threshold | None

    @property
    def nearest(self) -> Threshold | None:
        return min(filter(None, (self.above, self.below)), key=lambda threshold: threshold.distance, default=None)

    def shown(self, threshold: Threshold) -> str:
        return figure_beside(threshold.value, self.entered)


class Sensitivity(BaseModel, defer_build=True):
    name: str
    swings: list[Swing]
    """Of the inputs that can move the level, nearest first."""
    inert: list[str]
    caveat: str = ""

    @property
    def sentence(self) -> str:
        said = [_in_words(*pair) for pair in self._cited] or [
            f"No single input can move the result from “{self.name}”."
        ]
        return " ".join([*said, self.caveat]).strip()

    def nearest(self, most: int) -> list[Swing]:
        """So many, and any further one that the sentence names."""
        cited = [swing for swing, _ in self._cited]
        return self.swings[:most] + [swing for swing in self.swings[most:] if swing in cited]

    @property
    def _cited(self) -> list[tuple[Swing, Threshold]]:
        sides = [(swing, threshold) for swing in self.swings for threshold in (swing.above, swing.below) if threshold]
        return [
            min(found, key=lambda pair: round(pair[1].distance, 8))
            for is_stricter in (True, False)
            if (found := [pair for pair in sides if pair[1].is_stricter == is_stricter])
        ]


def _in_words(swing: Swing, threshold: Threshold) -> str:
    verb, entered = "rise" if threshold is swing.above else "fall", figure(swing.entered)
    how = f"if {swing.label} {verb}s from {entered} past {swing.shown(threshold)}"
    if threshold.factor == 1:
        how = f"with any {verb} in {swing.label}, now {entered}"
    mode = {"PFH": "high", "PFD": "low"}.get(threshold.measure)
    return (
        f"It becomes “{threshold.name}” {how}" + (f", which is {mode} demand, with other bands" if mode else "") + "."
    )


def sensitivity(model: Model, progress: Progress = lambda done, words: None) -> Sensitivity:
    entered = model.entered
    level = int(model.targets(entered[:, None]).level[0])
    swings: list[Swing] = []
    batch = max(min(2_000_000 // (len(entered) * COLUMNS_PER_INPUT), 50), 1)
    for start in range(0, len(entered), batch):
        progress(start / len(entered), "Varying the inputs")
        rows = np.arange(start, min(start + batch, len(entered)))
        found = _thresholds(model, np.tile(rows, 2), np.repeat([-1.0, 1.0], len(rows)), level)
        swings += [
            Swing(label=model.inputs[row].label_with_unit, entered=entered[row], below=below, above=above)
            for row, below, above in zip(rows, found, found[len(rows) :], strict=False)
        ]
    moving = [(round(swing.nearest.distance, 8), at) for at, swing in enumerate(swings) if swing.nearest]
    return Sensitivity(
        name=model.level_name(level),
        swings=[swings[at] for _, at in sorted(moving)],
        inert=[swing.label for swing in swings if not swing.nearest],
        caveat=model.caveat,
    )


def _thresholds(model: Model, rows: Ints, signs: Floats, level: int) -> list[Threshold | None]:
    entered, wholes = model.entered, model.wholes
    most = np.array([given.most for given in model.inputs])[rows]

    def states(rows: Ints, values: Floats) -> Ints:
        """The level and the demand mode, since a change of mode can hide a level that holds only briefly."""
        columns = _varied(entered, wholes, rows, values)
        with np.errstate(all="ignore"):
            targets = model.shortcut(columns, rows) if model.shortcut else model.targets(columns)
        return np.asarray(2 * targets.level + targets.is_hourly, dtype=np.intp)

    found: list[Threshold | None] = [None] * len(rows)
    start = np.where((entered[rows] == 0) & (signs > 0), _FOR_ZERO, entered[rows])
    searching, state = np.arange(len(rows)), states(rows, entered[rows])
    was_hourly = int(state[0]) % 2
    # Once more, for those that met only a change of mode.
    for _ in range(2):
        grid = np.minimum(start[searching, None] * 10 ** np.outer(signs[searching], _STEPS), most[searching, None])
        moved = states(np.repeat(rows[searching], len(_STEPS)), grid.ravel()).reshape(grid.shape) != state[:, None]
        hit = moved.any(axis=1)
        if not hit.any():
            break
        searching, state = searching[hit], state[hit]
        first, edges = moved[hit].argmax(axis=1), np.column_stack([start[searching], grid[hit]])
        near, far = (edges[np.arange(len(first)), first + step] for step in (0, 1))
        for _ in range(_HALVINGS):
            middle = (near + far) / 2
            same = states(rows[searching], middle) == state
            near, far = np.where(same, middle, near), np.where(same, far, middle)
        state, start[searching] = states(rows[searching], far), far
        for at, value, (new, is_hourly) in zip(
            searching, far, (divmod(value, 2) for value in state.tolist()), strict=True
        ):
            if new != level:
                value = float(f"{value:.10g}")
                factor = float(f"{value / (entered[rows[at]] or _FOR_ZERO * value):.9g}")
                name, has_figure = model.level_name(new), BELOW_1 <= new < NOT_TOLERABLE
                measure = ("PFD", "PFH")[is_hourly] if has_figure and is_hourly != was_hourly else ""
                found[at] = Threshold(
                    value=value, factor=factor, level=LEVELS[new], name=name, is_stricter=new > level, measure=measure
                )
        searching, state = searching[state // 2 == level], state[state // 2 == level]
        if not len(searching):
            break
    return found


def _varied(entered: Floats, wholes: list[list[int]], rows: Ints, values: Floats) -> Floats:
    """A column for each value. When a share moves, the others of its whole give way in proportion."""
    columns = np.repeat(entered[:, None], len(rows), axis=1)
    columns[rows, np.arange(len(rows))] = values
    for whole in wholes:
        for row in set(whole).intersection(rows.tolist()):
            own, others = np.flatnonzero(rows == row), np.setdiff1d(whole, row)
            if rest := entered[others].sum():
                columns[np.ix_(others, own)] *= (1 - values[own]) / rest
            else:
                columns[row, own] = entered[row]
    return columns
