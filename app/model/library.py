"""Typical frequencies and probabilities that a worksheet can borrow."""

from functools import cache
from typing import Literal, Self

from pydantic import model_validator

from app.model.parts import Row
from app.model.problems import InvalidInputError, validated
from app.model.quantities import Frequency, Pfd, Probability, Quantity, Typed, as_typed
from app.model.text import Keyword, Line, Tag

GENERIC = "Generic value, to be confirmed for this plant"
USES = {"cause": "Cause frequency", "layer": "Layer PFD", "factor": "Enabler or modifier"}
_READ_AS: dict[str, type[Quantity]] = {"cause": Frequency, "layer": Pfd, "factor": Probability}


class Typical(Row):
    name: Tag
    use: Literal["cause", "layer", "factor"]
    kind: Keyword = "other"
    typical: Typed = None
    source: Line = GENERIC

    noun = "library value"

    @model_validator(mode="after")
    def _must_be_readable(self) -> Self:
        try:
            validated(_READ_AS[self.use], self.typical)
        except InvalidInputError as error:
            raise ValueError(error.problems[0].cause) from None
        return self

    @property
    def text(self) -> str:
        return as_typed(self.typical)


@cache
def generic_library() -> list[Typical]:
    """Round order-of-magnitude figures of the kind in common use. None is data from a plant."""
    rows = [
        ("cause", "bpcs", "Control loop fails", "0.1"),
        ("cause", "operator", "Error in a routine task done weekly", "0.1"),
        ("cause", "operator", "Error in a rare task with a checklist", "0.01"),
        ("cause", "other", "Pump or compressor stops", "0.1"),
        ("cause", "other", "Cooling water is lost", "0.1"),
        ("cause", "other", "Site power is lost", "0.1"),
        ("cause", "other", "Pressure regulator fails", "0.1"),
        ("cause", "other", "Pump seal leaks", "0.1"),
        ("cause", "other", "Loading hose bursts", "0.01"),
        ("cause", "other", "Exchanger tube ruptures", "0.01"),
        ("cause", "other", "Relief valve opens spuriously", "0.01"),
        ("layer", "bpcs", "Independent control loop", "0.1"),
        ("layer", "operator", "Alarm with time for the operator to act", "0.1"),
        ("layer", "relief", "Relief valve in clean service", "0.01"),
        ("layer", "relief", "Relief valve in fouling service", "0.1"),
        ("layer", "relief", "Bursting disc", "0.01"),
        ("layer", "passive", "Bund or dike", "0.01"),
        ("layer", "passive", "Flame arrester", "0.01"),
        ("layer", "other", "Tested check valve", "0.1"),
        ("factor", "other", "Ignition of a small release", "0.1"),
        ("factor", "other", "Ignition of a large release", "0.5"),
        ("factor", "other", "Someone is present, on rounds only", "0.1"),
        ("factor", "other", "Someone is present, on day shift", "0.25"),
    ]
    return [Typical.model_validate(dict(zip(("use", "kind", "name", "typical"), row, strict=True))) for row in rows]
