from collections.abc import Iterator

from app.charts.risk_graph import tree
from app.methods.by_category import CategoryResult
from app.methods.method import Case
from app.methods.risk_graph import GraphAssessment
from app.model.risk_graph import PARAMETERS
from app.report.blocks import Block, Cell, Rows, outcomes, pictures, source, table
from app.report.layer_credits import credited_layers

ACCOUNT = [
    "The team chooses a class of consequence (C), exposure (F), avoidance (P) and demand (W) for each category. The "
    "path leads to an outcome, and the highest governs: – needs no SIL, a is below SIL 1, and b needs a redesign. "
    "The graph and the meaning of each class are under the risk criteria.",
]


def blocks(case: Case[GraphAssessment], result: CategoryResult) -> Iterator[Block]:
    for choice in case.assessment.choices:
        if not (graph := case.criteria.graph(case.assessment.graph_for(choice))):
            continue
        rows: Rows = (
            [PARAMETERS[key], Cell(name, bold=True), option.description, source(why), why.rationale]
            for key, name in choice.chosen.items()
            for option in graph.classes(key)
            for why in [getattr(choice.why, key)]
            if option.name == name and choice.matters(graph, key)
        )
        columns = {"Parameter": 1.4, "Class": 0.9, "Meaning": 3.4, "Source": 2, "Rationale": 2.4}
        yield from table(columns, rows, f"Path for {choice.category}")
        yield from pictures((tree(graph, choice), f"Graph {graph.name}, with the path for {choice.category}"))
    yield from credited_layers(case)
    yield from outcomes(result.working)
