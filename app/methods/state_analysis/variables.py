"""The independent chances in a mitigation model. Each is a variable of its diagram, which "fails" with that chance."""

import math
from fractions import Fraction
from typing import Literal, NamedTuple

from app.model.mitigation import Branch, Function, Mitigation, Size, Subsystem

Kind = Literal["subsystem", "coverage", "effectiveness", "branch", "size"]


class Variable(NamedTuple):
    kind: Kind
    row: Subsystem | Function | Branch | Size
    label: str
    """No other variable of the model has it. A subsystem's is its tag."""
    exact: Fraction | None

    @property
    def chance(self) -> float:
        """NaN stands for a blank, so that using one by mistake could never give a number."""
        return math.nan if self.exact is None else float(self.exact)

    @property
    def is_failure(self) -> bool:
        """A branch or a size is a circumstance, and no failure of anything."""
        return self.kind not in ("branch", "size")

    @property
    def id(self) -> str:
        return f"{self.row.id}-{self.kind}" if self.kind in ("coverage", "effectiveness") else self.row.id


def variables(mitigation: Mitigation) -> list[Variable]:
    """The subsystems come first, so that a subsystem's place is its variable's.

    Sizes exclude each other, so they are a chain of questions: is it the first, and if not, is it the second?
    """
    found = [Variable("subsystem", row, row.tag, row.whole_pfd) for row in mitigation.subsystems]
    labels = {variable.label for variable in found}

    def add(kind: Kind, row: Subsystem | Function | Branch | Size, label: str, exact: Fraction | None) -> None:
        while label in labels:
            label += f" ({kind})"
        labels.add(label)
        found.append(Variable(kind, row, label, exact))

    for subsystem in (row for row in mitigation.subsystems if row.coverage.filled):
        add("coverage", subsystem, f"{subsystem.tag} coverage", 1 - subsystem.coverage.known)
    for function in (row for row in mitigation.functions if row.effectiveness.filled):
        add("effectiveness", function, f"{function.tag} effectiveness", 1 - function.effectiveness.known)
    for branch in mitigation.branches:
        add("branch", branch, branch.tag, branch.probability.exact)
    for at, size in enumerate(mitigation.sizes[:-1]):
        add("size", size, size.tag, _first_of(mitigation.sizes[at:]))
    return found


def _first_of(sizes: list[Size]) -> Fraction | None:
    if not all(size.share.filled for size in sizes):
        return None
    left = sum(size.share.known for size in sizes)
    return sizes[0].share.known / left if left else Fraction(0)
