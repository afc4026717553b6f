"""Why this target? What drives each outcome, in a form that every method shares."""

from pydantic import BaseModel


class Driver(BaseModel, defer_build=True):
    label: str
    part: float
    """Of the outcome, what would go if this never failed or never happened. Negative if it would grow."""
    part_at_target: float | None = None
    birnbaum: float | None = None


class CutSet(BaseModel, defer_build=True):
    failed: list[str]
    frequency: float
    """Of these being failed at an event, whatever the others do."""


class CutSets(BaseModel, defer_build=True):
    likeliest: list[CutSet]
    count: int | None
    """None if the model is too tangled for them to be found."""
    single_points: list[str]
    monotone: bool | None


class Reasons(BaseModel, defer_build=True):
    outcome: str
    governs: bool
    sentence: str
    drivers: list[Driver]
    """The greatest first."""
    cut_sets: CutSets | None = None
    later: str = "At target"
    """What `part_at_target` is for."""
