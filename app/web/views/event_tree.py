"""For the event trees of a state analysis."""

from collections.abc import Mapping

from app.methods.result import Result
from app.methods.state_analysis.ends import categories_of
from app.methods.state_analysis.event_tree import MOST_QUESTIONS, NoTreeError, Path, Question, questions
from app.methods.state_analysis.outcome import StateResult
from app.methods.state_analysis.tree_lines import TreeLines
from app.model.criteria import Criteria
from app.model.hazard import Hazard
from app.model.mitigation import Mitigation

_MOST_OFFERED = 60


def is_shown(mitigation: Mitigation, query: Mapping[str, str]) -> bool:
    """Unless the team has chosen, it comes with the first branch or size."""
    return query["tree"] == "yes" if query.get("tree") else bool(mitigation.branches or mitigation.sizes)


def trees(mitigation: Mitigation, criteria: Criteria, result: Result | None) -> list[TreeLines | str]:
    """For each category, its tree, or why there is none."""
    is_summable = isinstance(result, StateResult) and all(row.code != "model-too-large" for row in result.findings)
    found: list[TreeLines | str] = []
    for category in categories_of(mitigation, criteria):
        try:
            found.append(
                TreeLines.of(mitigation, category, result if isinstance(result, StateResult) and is_summable else None)
            )
        except NoTreeError as error:
            found.append(str(error))
    return found


def offered(mitigation: Mitigation) -> list[Question]:
    """Sizes and branches first, as an event unfolds."""
    asked, functions = questions(mitigation), len(mitigation.functions)
    sizes = asked[functions + len(mitigation.branches) :]
    return (sizes + asked[functions : len(asked) - len(sizes)] + asked[:functions])[:_MOST_OFFERED]


def still_open(asked: list[Question], path: Path) -> list[Question]:
    return [row for row in asked if not set(row.answers) & set(path)] if len(path) < MOST_QUESTIONS else []


def edit(hazard: Hazard, category: str, path: Path = (), **change: str) -> dict[str, object]:
    return {"op": "tree", "hazard": hazard.id, "category": category, "answers": [row.text for row in path], **change}


def other_categories(mitigation: Mitigation, criteria: Criteria) -> list[str]:
    return [row.name for row in criteria.categories if row.name not in mitigation.categories and row.severities]
