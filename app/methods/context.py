"""What the rest of the study means for one assessment."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from app.methods.equipment import Equipment

SetMode = Literal["", "high", "continuous"]


@dataclass(frozen=True)
class Context:
    """The default is an assessment that stands alone. SIFs, layers and subsystems go by their tags."""

    links: Mapping[str, tuple[str, ...]] | None = None
    """The SIF that each layer is. Several if its spelling leaves that open."""
    mitigating: frozenset[str] = frozenset()
    """The SIFs that act within the hazard's mitigation model, and so cannot also lower its frequency."""
    pfds: Mapping[str, Fraction] = field(default_factory=dict)
    """The solved targets of other SIFs, for layers with no PFD."""
    path_pfds: Mapping[tuple[str, str, str], Fraction] = field(default_factory=dict)
    """The same for a SIF in high demand, whose credit differs by the ids of cause and consequence."""
    budgets: Mapping[str, Fraction] = field(default_factory=dict)
    """The subsystems that another SIF holds to a budget."""
    mode: SetMode = ""
    """As any of the SIF's assessments sets it."""
    demand_elsewhere: Fraction = Fraction(0)
    """What the study adds to this assessment's own demand on the SIF, a year."""
    hourly: Mapping[str, str] = field(default_factory=dict)
    """The mode of the other SIFs that are not in low demand."""
    equipment: Mapping[str, Equipment] = field(default_factory=dict)
    """Of the other SIFs that the hazard lists."""
