"""Risk criteria: what the owner is prepared to tolerate."""

from typing import Self

from pydantic import Field, model_validator

from app.model.parts import Item, Kind, Name, Row
from app.model.quantities import Quantity, TolerableFrequency
from app.model.sil import BandEdge
from app.model.text import Line, Note, Tag, require_unique


def category_name(category: str) -> Name:
    return Name("category", category, Kind.CRITERIA)


def severity_name(category: str, severity: str) -> Name:
    return Name("severity", severity, Kind.CRITERIA, category)


class Severity(Row):
    name: Tag
    description: Line = ""
    tolerable_frequency: TolerableFrequency = TolerableFrequency()
    weight: Quantity = Quantity()

    noun = "severity"


class Category(Row):
    name: Tag
    severities: list[Severity] = Field(default=[], max_length=30)

    noun = "category"

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        require_unique((severity.name for severity in self.severities), "severity")
        return self

    def severity(self, name: str) -> Severity | None:
        return next((severity for severity in self.severities if severity.name == name), None)


class Criteria(Item):
    categories: list[Category] = Field(default=[], max_length=30)
    band_edge: BandEdge = Field(default="standard", title="rule for band edges")
    notes: Note = ""

    kind = Kind.CRITERIA
    noun = "the risk criteria"

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        require_unique((category.name for category in self.categories), "category")
        return self

    def category(self, name: str) -> Category | None:
        return next((category for category in self.categories if category.name == name), None)

    def declares(self) -> dict[str, Name]:
        names = {}
        for category in self.categories:
            names[category.id] = category_name(category.name)
            names |= {row.id: severity_name(category.name, row.name) for row in category.severities}
        return names
