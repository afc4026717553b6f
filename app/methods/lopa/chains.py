"""The factors that lie between a cause and a consequence, in the order in which they act."""

from collections.abc import Mapping
from fractions import Fraction
from functools import reduce
from operator import mul
from typing import Literal, NamedTuple

from app.model.prevention import Cause, Consequence, Factor, Layer
from app.model.quantities import Frequency, Probability

_ONE = Fraction(1)
Role = Literal["enablers", "before", "after", "modifiers"]


# In continuous mode the SIF's own failure is the cause. At one a year, the gap is the reduction in that rate.
OWN_FAILURE = Cause(name="The SIF fails", frequency=Frequency(value=1, source="By definition"))


class Link(NamedTuple):
    role: Role
    part: Factor | Layer

    @property
    def probability(self) -> Probability:
        return self.part.pfd if isinstance(self.part, Layer) else self.part.probability

    @property
    def label(self) -> str:
        return self.part.label or ("Enabler" if self.role == "enablers" else "Modifier")

    @property
    def precedes_sif(self) -> bool:
        return self.role in ("enablers", "before")


def links(row: Cause | Consequence, layers: Mapping[str, Layer]) -> list[Link]:
    """A consequence's own layers always count as after the SIF."""
    own, is_cause = [layers[tag] for tag in row.layers], isinstance(row, Cause)
    chain = [Link("enablers", factor) for factor in (row.enablers if isinstance(row, Cause) else ())]
    chain += [Link("before", layer) for layer in own if is_cause and layer.acts_before]
    chain += [Link("after", layer) for layer in own if not (is_cause and layer.acts_before)]
    return chain + [Link("modifiers", factor) for factor in row.modifiers]


def product(chain: list[Link]) -> Fraction:
    """A layer on both a cause and its consequence fails once, so it counts once."""
    return reduce(mul, {link.part.id: link.probability.known for link in chain}.values()) if chain else _ONE
