"""The inputs that several methods' models share."""

from collections.abc import Callable
from typing import Any

from app.methods.insight.model import Floats, Inputs
from app.methods.method import Case
from app.model.criteria import Category, Severity
from app.model.prevention import Cause, Consequence, Factor, Layer


def cause_row(inputs: Inputs, case: Case[Any], cause: Cause) -> int:
    label = f"the frequency of {_name(case, cause)}"
    return inputs.row(label, cause.frequency, case.hazard, "causes", cause.id, "frequency")


def credit_row(inputs: Inputs, case: Case[Any], owner: Cause | Consequence, part: Factor | Layer) -> int:
    if isinstance(part, Layer):
        return inputs.row(f"the PFD of {part.tag}", part.pfd, part, "pfd")
    is_cause = isinstance(owner, Cause)
    role = "modifiers" if any(part is one for one in owner.modifiers) else "enablers"
    label = f"“{part.name or role[:-1]}”"
    rows: list[Cause | Consequence] = [*case.hazard.causes, *case.hazard.consequences]
    if sum(one.name == part.name for row in rows for one in row.modifiers + getattr(row, "enablers", [])) > 1:
        label += f" under {_name(case, owner)}"
    path = ("causes" if is_cause else "consequences", owner.id, role, part.id, "probability")
    return inputs.row(f"the probability of {label}", part.probability, case.hazard, *path)


def _name(case: Case[Any], row: Cause | Consequence) -> str:
    if isinstance(row, Consequence):
        return f"{row.category}: {row.severity}"
    return f"“{row.name}”" if row.name else f"cause {[one.id for one in case.hazard.causes].index(row.id) + 1}"


def severity_row(inputs: Inputs, case: Case[Any], category: Category, severity: Severity, field: str) -> int:
    name = f"{category.name}: {severity.name}" if len(case.criteria.categories) > 1 else severity.name
    label = f"the {'weight' if field == 'weight' else 'limit'} of {name}"
    path = ("categories", category.id, "severities", severity.id, field)
    return inputs.row(label, getattr(severity, field), case.criteria, *path)


def event_frequency(inputs: Inputs, case: Case[Any]) -> Callable[[Floats], Floats]:
    """Of the mitigation model: as typed, or from the causes."""
    hazard = case.hazard
    if hazard.mitigation.frequency_from == "typed":
        terms = [[inputs.row("the event's frequency", hazard.mitigation.frequency, hazard, "mitigation", "frequency")]]
    else:
        terms = [
            [
                cause_row(inputs, case, cause),
                *(credit_row(inputs, case, cause, one) for one in cause.enablers),
                *(credit_row(inputs, case, cause, case.layers[tag]) for tag in cause.layers),
            ]
            for cause in hazard.causes
        ]
    return lambda values: sum((values[rows].prod(axis=0) for rows in terms), 0 * values[0])
