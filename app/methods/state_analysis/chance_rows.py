"""The inputs behind each variable of a mitigation model, for the questions that vary them."""

from typing import Any

import numpy as np

from app.methods.insight.model import Floats, Inputs
from app.methods.insight.rows import size_row
from app.methods.method import Case
from app.methods.state_analysis.sums import Sums
from app.model.mitigation import Subsystem
from app.model.parts import Row
from app.model.votes import Vote

_TYPED = {
    "subsystem": ("subsystems", "pfd", "the PFD of"),
    "coverage": ("subsystems", "coverage", "the coverage of"),
    "effectiveness": ("functions", "effectiveness", "the effectiveness of"),
    "branch": ("branches", "probability", "the probability of"),
}


class ChanceRows:
    def __init__(self, inputs: Inputs, case: Case[Any], sums: Sums) -> None:
        def row_of(part: Row, table: str, field: str, words: str) -> int:
            path = ("mitigation", table, part.id, field)
            return inputs.row(f"{words} {part.label}", getattr(part, field), case.hazard, *path)

        self.count, bearing = len(sums.variables), set(sums.bearing)
        self.plain: dict[int, int] = {}
        self.complements: dict[int, int] = {}
        """Both give, by variable, the row of its input."""
        self.votes: list[tuple[int, Vote, int, int | None]] = []
        """A variable, its vote, and the rows of its channel's PFD and its β."""
        for index, (kind, part, label, _) in enumerate(sums.variables):
            if label not in bearing:
                continue
            if kind == "subsystem" and isinstance(part, Subsystem) and part.vote:
                channel = row_of(part, "subsystems", "pfd", "the PFD of one channel of")
                beta = row_of(part, "subsystems", "beta", "the β of") if part.beta.filled else None
                self.votes.append((index, Vote.of(part.vote), channel, beta))
            else:
                is_complement = kind in ("coverage", "effectiveness")
                (self.complements if is_complement else self.plain)[index] = row_of(part, *_TYPED[kind])
        sizes = sums.mitigation.sizes if len(sums.mitigation.sizes) > 1 else []
        self.sizes = [size_row(inputs, case, size) for size in sizes]

    @property
    def linear(self) -> list[int]:
        """The rows in each of which every frequency is linear."""
        return [*self.plain.values(), *self.complements.values()]

    @property
    def curved(self) -> list[int]:
        return [*(row for vote in self.votes for row in vote[2:] if row is not None), *self.sizes]

    def columns(self, values: Floats) -> Floats:
        """Every variable's chance, for each column of the inputs' values."""
        chances = np.zeros((self.count, values.shape[1]))
        chances[list(self.plain)] = values[list(self.plain.values())]
        chances[list(self.complements)] = 1 - values[list(self.complements.values())]
        for index, vote, channel, beta in self.votes:
            chances[index] = np.minimum(vote.pfd(values[channel], 0 if beta is None else values[beta]), 1)
        for at, row in enumerate(self.sizes[:-1]):
            left = values[self.sizes[at:]].sum(axis=0)
            chances[self.count - len(self.sizes) + 1 + at] = values[row] / np.where(left > 0, left, 1)
        return chances
