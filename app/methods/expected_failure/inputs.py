"""What this method adds to the hazard's subsystems and F matrix."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, Literal

from pydantic import Field, field_validator, model_validator

from app.model.assessment import Assessment
from app.model.mitigation import Subsystem, function_name, subsystem_name
from app.model.parts import Part, Reference, Row
from app.model.prevention import Factors
from app.model.quantities import Count, Pfd, Probability, Quantity, Seconds, Share, Shares, total
from app.model.text import Choice, Tag


class Point(Row):
    degree: Probability = Probability()
    probability: Probability = Probability()

    noun = "point"


class Degree(Part):
    """How a subsystem fails. The fields of other kinds are kept, so that trying one loses nothing."""

    kind: Literal["pfd", "number", "response-time", "modules", "distribution"]
    degree: Probability = Field(default=Probability(), title="expected degree")
    expected: Seconds = Field(default=Seconds(), title="expected response time")
    maximum: Seconds = Field(default=Seconds(), title="longest useful response time")
    count: Count = Field(default=Count(), title="number of modules")
    pfd: Pfd = Field(default=Pfd(), title="PFD of one module")
    points: list[Point] = Field(default=[], max_length=50)

    @model_validator(mode="before")
    @classmethod
    def _accept_quantity(cls, data: Any) -> Any:
        if isinstance(data, Degree) or (isinstance(data, dict) and not data.keys() <= Quantity.model_fields.keys()):
            return data
        return {"kind": "pfd"} if data in (None, "", {}) else {"kind": "number", "degree": data}

    def needed(self, subsystem: Subsystem) -> dict[str, Quantity]:
        """The same as `by_name`, by what a sentence calls them."""
        return {f"the {name}": number for name, number in self.by_name(subsystem).items()}

    def by_name(self, subsystem: Subsystem) -> dict[str, Quantity]:
        """The numbers that this kind uses."""
        points = self.points or [Point()]
        by_kind: dict[str, dict[str, Quantity]] = {
            "pfd": {"PFD": subsystem.pfd},
            "number": {"expected degree of failure": self.degree},
            "response-time": {"expected response time": self.expected, "longest useful time": self.maximum},
            "modules": {"number of modules": self.count, "PFD of one module": self.pfd},
            "distribution": {
                f"{field} of point {number}": getattr(point, field)
                for number, point in enumerate(points, 1)
                for field in ("degree", "probability")
            },
        }
        return {f"{name} of {subsystem.tag}": number for name, number in by_kind[self.kind].items()}

    def mean(self, subsystem: Subsystem) -> Fraction:
        """E[q]. For modules the count drops out: a binomial's mean share is the PFD of one."""
        match self.kind:
            case "pfd":
                return subsystem.pfd.known
            case "number":
                return self.degree.known
            case "response-time":
                return self.expected.known / self.maximum.known
            case "modules":
                return self.pfd.known
        return sum((point.degree.known * point.probability.known for point in self.points), Fraction(0))


BINARY = Degree(kind="pfd")


class ExpectedFailure(Assessment):
    function: Choice = ""
    contributions: Shares = Field(default={}, title="contribution")
    degrees: dict[Tag, Degree] = Field(default={}, title="failure")
    consequence_min: Quantity = Field(default=Quantity(), title="least consequence")
    consequence_max: Quantity = Field(default=Quantity(), title="greatest consequence")
    tolerable_risk: Quantity = Quantity()
    modifiers: Factors = []

    @field_validator("degrees")
    @classmethod
    def _drop_defaults(cls, degrees: dict[str, Degree]) -> dict[str, Degree]:
        return {tag: degree for tag, degree in degrees.items() if degree != BINARY}

    def degree(self, subsystem: str) -> Degree:
        return self.degrees.get(subsystem, BINARY)

    def contribution(self, function: str) -> Share:
        return self.contributions.get(function, Share())

    @property
    def contribution_total(self) -> Fraction:
        return total(self.contributions.values())

    def references(self) -> Iterator[Reference]:
        yield from super().references()
        if self.function:
            yield Reference(("function",), function_name(self.hazard, self.function))
        for tag in self.contributions:
            yield Reference(("contributions", tag), function_name(self.hazard, tag), "key")
        for tag in self.degrees:
            yield Reference(("degrees", tag), subsystem_name(self.hazard, tag), "key")
