"""What one assessment adds to its hazard's bow-tie."""

from collections.abc import Sequence
from typing import Literal, NamedTuple


class Risk(NamedTuple):
    """An outcome beside the severities, such as a collective risk."""

    name: str
    level: float | None
    limit: float | None


class BowTiePart(NamedTuple):
    is_continuous: bool | None = None
    """None unless it judges the causes."""
    judges: Literal["each severity", "their sum", "degrees", ""] = ""
    """How it judges the mitigation model."""
    risks: Sequence[Risk] = ()
    remarks: Sequence[str] = ()
