"""For the preview of a spreadsheet's import."""

from app.exchange.sheets.importing import Plan
from app.methods.result import Target
from app.web.views.options import Option


def clash_options(plan: Plan) -> list[Option]:
    """What can be done where the project has a row's tag already."""
    options = [Option("keep", "Keep the project's"), Option("update", "Take the file's")]
    if plan.layout and plan.layout.kind != "f-matrix":
        options.append(Option("add", "Add the file's under a new tag"))
    return options


def effects_in_words(plan: Plan) -> str:
    if plan.is_blocked:
        return "It cannot be imported yet."
    return " ".join(plan.effects) or "It would change nothing."


def target_in_words(target: Target) -> str:
    return ", ".join(filter(None, [target.requirement, target.reduction])) or target.summary
