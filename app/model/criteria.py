"""Risk criteria: what the owner is prepared to tolerate."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from app.model.example_graphs import example_graphs
from app.model.library import Typical, generic_library
from app.model.machinery import Machinery
from app.model.parts import Item, Kind, Name, Part, Reference, Row
from app.model.quantities import Count, HourlyRate, Pfd, Positive, Probability, Quantity, TolerableFrequency
from app.model.risk_graph import RiskGraph
from app.model.risk_matrix import RiskMatrix
from app.model.sil import BandEdge
from app.model.text import Choice, Line, Note, Tag, as_list, capitalised, require_unique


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

    @property
    def worst_first(self) -> list[str]:
        """The worse severity is tolerated less often. Failing that, it is the one listed first."""
        if not all(row.tolerable_frequency.filled for row in self.severities):
            return [row.name for row in self.severities]
        return [row.name for row in sorted(self.severities, key=lambda row: row.tolerable_frequency.known)]

    @property
    def collective_limit(self) -> Fraction:
        """Σ tolerable frequency × weight."""
        return sum((row.tolerable_frequency.known * row.weight.known for row in self.severities), Fraction(0))


class Total(Row):
    """A limit on a sum over hazards, such as one person's risk. It counts its severity and every worse one."""

    name: Tag
    category: Choice = ""
    severity: Choice = ""
    tolerable_frequency: TolerableFrequency = TolerableFrequency()
    hazards: Annotated[list[Tag], BeforeValidator(as_list)] = Field(default=[], max_length=5_000)
    """None means all."""

    noun = "total"

    def references(self) -> Iterator[Reference]:
        row = ("totals", self.id)
        if self.category:
            yield Reference((*row, "category"), category_name(self.category))
        if self.category and self.severity:
            yield Reference((*row, "severity"), severity_name(self.category, self.severity))
        for tag in self.hazards:
            yield Reference((*row, "hazards", tag), Name("hazard", tag, Kind.HAZARD))


LimitBasis = Literal["cause", "hazard", "sif"]
LIMIT_BASES = {
    "sif": ("Each SIF", "The sum over all the hazards that one SIF is assessed for must meet the limit."),
    "hazard": ("Each hazard", "The sum over the causes of one hazard must meet the limit."),
    "cause": ("Each cause", "Each cause alone must meet the limit, however many causes a hazard has."),
}
"""The strictest first, each with its name and what it means."""

USUAL_THRESHOLDS = {
    "bpcs_failures_per_hour": "1e-5",
    "bpcs_pfd": "0.1",
    "bpcs_layers": "2",
    "operator_pfd": "0.1",
    "demands_per_test": "1",
    "high_sil": "3",
    "worst_limit": "0.01",
    "operator_layers": "1",
    "layer_pfd": "1e-3",
    "modifiers": "1e-3",
    "combined_reduction": "10000",
}


class Thresholds(Part):
    """Where findings begin. A blank one has its usual value."""

    bpcs_failures_per_hour: HourlyRate = Field(
        default=HourlyRate(), title="least failure rate of a control loop, per hour"
    )
    bpcs_pfd: Pfd = Field(default=Pfd(), title="best PFD of a control loop")
    bpcs_layers: Count = Field(default=Count(), title="most control loops in a scenario, counting its cause")
    operator_pfd: Pfd = Field(default=Pfd(), title="best PFD of an operator")
    demands_per_test: Positive = Field(default=Positive(), title="most demands between proof tests in low demand")
    high_sil: Count = Field(default=Count(), title="lowest SIL that calls for a second look")
    worst_limit: TolerableFrequency = Field(
        default=TolerableFrequency(), title="highest believable limit for a category's worst severity, a year"
    )
    operator_layers: Count = Field(default=Count(), title="most operator layers on one path")
    layer_pfd: Pfd = Field(default=Pfd(), title="best PFD of a layer that is not a SIF")
    modifiers: Probability = Field(default=Probability(), title="least product of the modifiers on one path")
    combined_reduction: Positive = Field(
        default=Positive(), title="most risk reduction from SIFs and control loops on one path"
    )

    @classmethod
    def title(cls, name: str) -> str:
        return capitalised(str(cls.model_fields[name].title))

    def value(self, name: str) -> Fraction:
        given: Quantity = getattr(self, name)
        return given.known if given.filled else Fraction(USUAL_THRESHOLDS[name])


class Criteria(Item):
    categories: list[Category] = Field(default=[], max_length=30)
    band_edge: BandEdge = Field(default="standard", title="rule for band edges")
    limit_basis: LimitBasis = Field(default="hazard", title="basis of the limits")
    totals: list[Total] = Field(default=[], max_length=100)
    notes: Note = ""
    risk_graphs: list[RiskGraph] = Field(default=[], max_length=20)
    risk_matrices: list[RiskMatrix] = Field(default=[], max_length=20)
    library: list[Typical] = Field(default=[], max_length=500)
    thresholds: Thresholds = Thresholds()
    machinery: Machinery = Field(default=Machinery(), title="machinery tables")

    item_kind = Kind.CRITERIA
    noun = "the risk criteria"

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        require_unique((category.name for category in self.categories), "category")
        require_unique((total.name for total in self.totals), "total")
        require_unique((graph.name for graph in self.risk_graphs), "risk graph")
        require_unique((matrix.name for matrix in self.risk_matrices), "risk matrix")
        return self

    def category(self, name: str) -> Category | None:
        return next((category for category in self.categories if category.name == name), None)

    @property
    def graphs(self) -> list[RiskGraph]:
        """The project's own, then the examples that none of those replaces by taking its name."""
        own = {graph.name for graph in self.risk_graphs}
        return self.risk_graphs + [graph for graph in example_graphs() if graph.name not in own]

    def graph(self, name: str) -> RiskGraph | None:
        return next((graph for graph in self.graphs if graph.name == name), None)

    def limit(self, category: str, severity: str) -> TolerableFrequency:
        """Blank if there is no such severity."""
        row = (found := self.category(category)) and found.severity(severity)
        return row.tolerable_frequency if row else TolerableFrequency()

    def matrix(self, name: str) -> RiskMatrix | None:
        return next((matrix for matrix in self.risk_matrices if matrix.name == name), None)

    def typical(self, *uses: str) -> list[Typical]:
        """From the project's library, or from the generic one while it has none."""
        return [row for row in self.library or generic_library() if row.use in uses and row.text]

    def references(self) -> Iterator[Reference]:
        yield from super().references()
        for graph in self.risk_graphs:
            yield from graph.references()
        for matrix in self.risk_matrices:
            yield from matrix.references()
        for total in self.totals:
            yield from total.references()

    def declares(self) -> dict[str, Name]:
        names = {row: name for graph in self.graphs for row, name in graph.declares().items()}
        names |= {row: name for matrix in self.risk_matrices for row, name in matrix.declares().items()}
        for category in self.categories:
            names[category.id] = category_name(category.name)
            names |= {row.id: severity_name(category.name, row.name) for row in category.severities}
        return names
