"""What the report's two machinery sections share."""

from collections.abc import Mapping
from typing import Any

from app.report.blocks import Block, Cell, Rows, source, table


def choices(assessment: Any, parameters: Mapping[str, str], classes: Mapping[str, Mapping[str, str]]) -> list[Block]:
    rows: Rows = (
        [f"{name} ({key})", Cell(str(chosen), bold=True), classes[key][str(chosen)], source(why), why.rationale]
        for key, name in parameters.items()
        for chosen, why in [(getattr(assessment, key), getattr(assessment.why, key))]
        if chosen
    )
    return table({"Parameter": 1.7, "Class": 0.8, "Meaning": 3, "Source": 2, "Rationale": 2.6}, rows, "Choices")
