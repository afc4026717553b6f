"""For the preview of an import."""

from app.exchange.sheets.columns import Layout
from app.exchange.sheets.importing import Plan
from app.exchange.sheets.ledger import Fate
from app.exchange.sheets.roles import KINDS
from app.methods.result import Target


def clash_choices(plan: Plan) -> list[tuple[str, str]]:
    """What can be done with an item that the project has already."""
    choices = [("keep", "Keep the project's"), ("update", "Add what is new" if plan.hazop else "Take the file's")]
    if plan.layout and plan.layout.kind != "f-matrix":
        choices.append(("add", "Add the file's under a new tag"))
    return choices


def role_choices(layout: Layout) -> list[tuple[str, str]]:
    return [(key, role.title) for key, role in KINDS[layout.kind].roles.items()]


def effects_in_words(plan: Plan) -> str:
    if plan.ledger.has("question") and not plan.ledger.has("error"):
        return "Answer the questions below to import it."
    return "It cannot be imported yet." if plan.is_blocked else " ".join(plan.effects) or "It would change nothing."


def fate_in_words(fate: Fate) -> str:
    return f"Left out: {fate.words}" if fate.kind == "left out" else fate.words


def figures_or_summary(target: Target) -> str:
    return ", ".join(filter(None, [target.requirement, target.reduction])) or target.summary
