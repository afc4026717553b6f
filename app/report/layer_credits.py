"""The layers that a risk graph or matrix credits."""

from collections.abc import Iterator
from typing import Any

from app.methods.method import Case
from app.report.blocks import Block, Cell, Paragraph, Rows, grounds, table, value

_RULE = (
    "An existing, independent layer lowers its category's outcome by a level for each full decade in its PFD. "
    "The PFD of a layer that is another SIF is a claim, which that SIF must meet."
)


def credited_layers(case: Case[Any]) -> Iterator[Block]:
    if not case.assessment.layer_tags:
        return
    rows: Rows = (
        [choice.category, Cell(layer.tag, bold=True, small=layer.name), value(layer.pfd), grounds(layer.pfd), why]
        for choice in case.assessment.choices
        for layer, why in ((case.layers[credit.layer], credit.rationale) for credit in choice.credits)
    )
    yield Paragraph(_RULE, "Credit for layers.", leads_on=True)
    yield from table({"Category": 1.3, "Layer": 2.6, "PFD": 1, "Source": 2.2, "Why it is independent": 2.8}, rows)
