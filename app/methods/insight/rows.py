"""The inputs that several methods' models share."""

from collections.abc import Callable
from math import prod
from typing import Any

from app.methods.insight.model import Floats, Inputs
from app.methods.method import Case
from app.model.criteria import Category, Severity
from app.model.mitigation import Size
from app.model.prevention import Cause, Consequence, Factor, Layer
from app.model.quantities import DerivedPfd


def cause_rows(inputs: Inputs, case: Case[Any], cause: Cause) -> list[int]:
    """Those whose product is its rate."""
    numbers = {"frequency": "frequency", "count": "number of like items", "per_operation": "probability per operation"}
    return [
        inputs.row(
            f"the {words} of {_name(case, cause)}", getattr(cause, field), case.hazard, "causes", cause.id, field
        )
        for field, words in numbers.items()
        if getattr(cause, field).filled
    ]


def credit_row(inputs: Inputs, case: Case[Any], owner: Cause | Consequence, part: Factor | Layer) -> int:
    if isinstance(part, Layer):
        return inputs.row(f"the PFD of {part.tag}", part.pfd, part, "pfd")
    is_cause = isinstance(owner, Cause)
    role = "modifiers" if any(part is modifier for modifier in owner.modifiers) else "enablers"
    label = f"“{part.name or role[:-1]}”"
    rows: list[Cause | Consequence] = [*case.hazard.causes, *case.hazard.consequences]
    if sum(factor.name == part.name for row in rows for factor in row.modifiers + getattr(row, "enablers", [])) > 1:
        label += f" under {_name(case, owner)}"
    path = ("causes" if is_cause else "consequences", owner.id, role, part.id, "probability")
    return inputs.row(f"the probability of {label}", part.probability, case.hazard, *path)


def _name(case: Case[Any], row: Cause | Consequence) -> str:
    if isinstance(row, Consequence):
        return f"{row.category}: {row.severity}"
    return case.hazard.cause_label(row)


def severity_row(inputs: Inputs, case: Case[Any], category: Category, severity: Severity, field: str) -> int:
    name = f"{category.name}: {severity.name}" if len(case.criteria.categories) > 1 else severity.name
    label = f"the {'weight' if field == 'weight' else 'limit'} of {name}"
    path = ("categories", category.id, "severities", severity.id, field)
    return inputs.row(label, getattr(severity, field), case.criteria, *path)


def size_row(inputs: Inputs, case: Case[Any], size: Size) -> int:
    path = ("mitigation", "sizes", size.id, "share")
    return inputs.row(f"the share of events that are {size.tag}", size.share, case.hazard, *path, whole="sizes")


def event_frequency(inputs: Inputs, case: Case[Any]) -> Callable[[Floats], Floats]:
    """Of the mitigation model: as typed, or from the causes."""
    hazard = case.hazard
    if hazard.mitigation.frequency_from == "typed":
        row = inputs.row("the event's frequency", hazard.mitigation.frequency, hazard, "mitigation", "frequency")
        terms = [([row], 1.0)]
    else:
        terms = [_way_to_event(inputs, case, cause) for cause in hazard.causes]
    return lambda values: sum((values[rows].prod(axis=0) * fixed for rows, fixed in terms), 0 * values[0])


def _way_to_event(inputs: Inputs, case: Case[Any], cause: Cause) -> tuple[list[int], float]:
    """The rows of what is typed, and the product of the SIFs that count at their solved targets."""
    credited = cause.credited(case.before_the_event)
    solved = [layer for layer in credited if isinstance(layer.pfd, DerivedPfd)]
    parts: list[Factor | Layer] = [*cause.enablers, *(layer for layer in credited if layer not in solved)]
    rows = cause_rows(inputs, case, cause) + [credit_row(inputs, case, cause, part) for part in parts]
    return rows, prod(float(layer.pfd.known) for layer in solved)
