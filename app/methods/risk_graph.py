"""The risk graph: consequence, exposure, avoidance and demand lead along a path to a SIL."""

from collections.abc import Iterator
from typing import Self

from pydantic import Field, model_validator

from app.methods.by_category import (
    CategoryAssessment,
    CategoryChoice,
    CategoryResult,
    Grounds,
    first_category,
    with_credit,
)
from app.methods.method import Case, Method
from app.methods.result import Finding
from app.model.parts import Part, Reference
from app.model.risk_graph import OUTCOMES, PARAMETERS, Branch, RiskGraph, class_name, graph_name
from app.model.sil import Sil
from app.model.text import Choice, listed, require_unique

_CONVENTION = "A risk graph judges in broad classes and gives a band, not a figure, so it often asks for more."


class GraphGrounds(Part):
    C: Grounds = Grounds()
    F: Grounds = Grounds()
    P: Grounds = Grounds()
    W: Grounds = Grounds()


class GraphChoice(CategoryChoice):
    graph: Choice = ""
    """Blank is the assessment's."""
    C: Choice = ""
    F: Choice = ""
    P: Choice = ""
    W: Choice = ""
    why: GraphGrounds = Field(default=GraphGrounds(), title="grounds")

    @property
    def chosen(self) -> dict[str, str]:
        return {parameter: getattr(self, parameter) for parameter in PARAMETERS if getattr(self, parameter)}

    def open_paths(self, graph: RiskGraph) -> list[Branch]:
        """The paths that nothing chosen so far rules out."""
        chosen = self.chosen
        return [path for path in graph.paths if all(chosen.get(key, name) == name for key, name in path.route.items())]

    def matters(self, graph: RiskGraph, parameter: str) -> bool:
        paths = self.open_paths(graph)
        return parameter == "W" or not paths or any(parameter in path.route for path in paths)


class GraphAssessment(CategoryAssessment):
    graph: Choice = ""
    choices: list[GraphChoice] = []

    @model_validator(mode="after")
    def _one_path_each(self) -> Self:
        require_unique((choice.category for choice in self.choices), "category")
        return self

    def graph_for(self, choice: GraphChoice) -> str:
        return choice.graph or self.graph

    def references(self) -> Iterator[Reference]:
        yield from super().references()
        if self.graph:
            yield Reference(("graph",), graph_name(self.graph))
        for choice in self.choices:
            yield from choice.references()
            if choice.graph:
                yield Reference(("choices", choice.id, "graph"), graph_name(choice.graph))
            graph = self.graph_for(choice)
            for parameter, name in choice.chosen.items() if graph else ():
                yield Reference(("choices", choice.id, parameter), class_name(graph, parameter, name))


def follow(graph: RiskGraph, choice: GraphChoice) -> tuple[str, Sil] | str:
    """The path in words with its outcome, or else what is missing. Of overlapping paths, the highest counts.

    >>> from app.model.example_graphs import example_graphs
    >>> follow(example_graphs()[1], GraphChoice(category="Safety", C="C3", F="F2", W="W2"))
    ('C3 F2 W2', <Sil.SIL_3: '3'>)
    """
    paths = choice.open_paths(graph)
    used = [key for key in PARAMETERS if choice.matters(graph, key)]
    if paths and (blank := [key for key in used if key not in choice.chosen]):
        return f"For {choice.category}, choose {listed(blank)}."
    words = " ".join(name for key, name in choice.chosen.items() if key in used)
    if not paths or any(choice.W not in path.outcomes for path in paths):
        return f"In the risk criteria, give the graph {graph.name} an outcome for {words or 'each path'}."
    return words, max((OUTCOMES[path.outcomes[choice.W]] for path in paths), key=lambda sil: sil.rank)


def evaluate(case: Case[GraphAssessment]) -> CategoryResult:
    """The SIL at the end of the chosen path through a risk graph. The graph is the project's own data.

    Equation:
        SIL = the highest, over the categories, of its graph's outcome for (C, F, P, W), less its layers' levels
        a layer's levels = the full decades in its PFD

    Units: none. C is the class of consequence, F of exposure, P of avoidance and W of demand. The result is a band,
    with no PFD or PFH.

    Source: H. Schäbe, "Definition of Safety Integrity Levels and the Influence of Assumptions, Methods and
    Principles Used", the track worker warning system.

    Example, from the source: several people can be killed (C3), and they are often in the danger zone (F2). That is
    SIL 3 with W2, and SIL 4 with W3.

    >>> from app.exchange.examples.worked import small_case
    >>> for demand in ("W2", "W3"):
    ...     path = {"category": "Safety", "C": "C3", "F": "F2", "W": demand}
    ...     print(evaluate(small_case("risk-graph", graph="iec-61508", choices=[path])).sil.label)
    SIL 3
    SIL 4
    """
    if not (graphs := _graphs(case)):
        return CategoryResult.incomplete(["Choose a risk graph."])
    followed = {
        choice.category: follow(graph, choice) if graph else f"For {choice.category}, choose a risk graph."
        for choice in case.assessment.choices
        for graph in [graphs.get(case.assessment.graph_for(choice))]
    }
    findings = [
        Finding(
            code="example-graph",
            subject="" if name == case.assessment.graph else name,
            message=f"{name}: {graph.description}",
        )
        for name, graph in graphs.items()
        if graph not in case.criteria.risk_graphs
    ]
    return CategoryResult.after_credit(
        case,
        {category: found for category, found in followed.items() if not isinstance(found, str)},
        [found for found in followed.values() if isinstance(found, str)],
        findings=findings,
        convention=_CONVENTION,
        mode=case.sif.mode,
    )


def _graphs(case: Case[GraphAssessment]) -> dict[str, RiskGraph]:
    """Those in use, by name."""
    names = [case.assessment.graph_for(choice) for choice in case.assessment.choices] or [case.assessment.graph]
    return {name: graph for name in names if (graph := case.criteria.graph(name))}


def _basis(case: Case[GraphAssessment]) -> object:
    if not (graphs := _graphs(case)):
        return None
    # A class's description is its calibration, so it counts as an input.
    chosen = sorted(
        [key, place, option.description]
        for choice in case.assessment.choices
        if (graph := graphs.get(case.assessment.graph_for(choice)))
        for key, name in choice.chosen.items()
        for place, option in enumerate(graph.classes(key))
        if option.name == name
    )
    return with_credit(case, chosen)


METHOD = Method(
    key="risk-graph",
    title="Risk graph",
    purpose="A quick qualitative path through consequence, exposure, avoidance and demand.",
    inputs=GraphAssessment,
    result=CategoryResult,
    evaluate=evaluate,
    basis=_basis,
    start=lambda criteria: {"graph": criteria.graphs[0].name, "choices": first_category(criteria)},
)
