"""The questions that a worksheet can answer, in the order of its tabs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import BaseModel

from app.methods.insight import cheapest, sensitivity, uncertainty
from app.methods.insight.allocation import Allocation
from app.methods.insight.model import Model, Progress
from app.methods.insight.reasons import Reasons
from app.methods.method import Case
from app.methods.registry import METHODS
from app.methods.result import Result

# About a third of a second's work.
_QUICK = 40_000_000
_USUAL_EFFORT = 400


class Why(BaseModel, defer_build=True):
    outcomes: list[Reasons]


@dataclass(frozen=True)
class SolvedCase:
    """The result must not be incomplete."""

    case: Case[Any]
    result: Result
    draws: int = uncertainty.DRAWS[0]

    def _built(self, hook: str) -> Any:
        return getattr(METHODS[self.case.assessment.method], hook)(self.case, self.result)

    @property
    def reasons(self) -> list[Reasons]:
        found: list[Reasons] = self._built("reasons")
        return found

    @property
    def model(self) -> Model:
        found: Model = self._built("model")
        return found

    @property
    def allocation(self) -> Allocation:
        found: Allocation = self._built("allocation")
        return found


@dataclass(frozen=True)
class Question:
    key: str
    title: str
    tab: str
    hook: Literal["reasons", "model", "allocation"]
    """What a method must bring to answer it."""
    shape: type[BaseModel]
    answer: Callable[[SolvedCase, Progress], BaseModel]
    is_quick: Callable[[SolvedCase], bool]
    """Whether it can be answered as the page is drawn, with no job."""

    def suits(self, method: str) -> bool:
        return getattr(METHODS[method], self.hook) is not None


def _sensitivity_is_quick(solved_case: SolvedCase) -> bool:
    model = solved_case.model
    shares = sum(map(len, model.wholes))
    scanning = len(model.inputs) * (len(model.inputs) + _USUAL_EFFORT) + shares * model.effort
    return scanning * sensitivity.COLUMNS_PER_INPUT + 2 * len(model.inputs) * model.effort < _QUICK


def _uncertainty_is_quick(solved_case: SolvedCase) -> bool:
    model = solved_case.model
    has_range = any(given.quantity.has_range for given in model.inputs)
    return not has_range or solved_case.draws * (model.effort + 10 * len(model.inputs) + _USUAL_EFFORT) < _QUICK


QUESTIONS = {
    question.key: question
    for question in (
        Question(
            *("why", "Why this target?", "Why?", "reasons", Why),
            answer=lambda solved_case, progress: Why(outcomes=solved_case.reasons),
            is_quick=lambda solved_case: solved_case.model.effort < 20_000,
        ),
        Question(
            *("sensitivity", "What would change it?", "What matters?", "model", sensitivity.Sensitivity),
            answer=lambda solved_case, progress: sensitivity.sensitivity(solved_case.model, progress),
            is_quick=_sensitivity_is_quick,
        ),
        Question(
            *("uncertainty", "How sure are we?", "How sure?", "model", uncertainty.Uncertainty),
            answer=lambda solved_case, progress: uncertainty.uncertainty(
                solved_case.model, solved_case.draws, progress
            ),
            is_quick=_uncertainty_is_quick,
        ),
        Question(
            *("cheapest", "What is cheapest?", "Cheapest", "allocation", cheapest.Cheapest),
            answer=lambda solved_case, progress: cheapest.cheapest(solved_case.case, solved_case.allocation, progress),
            is_quick=lambda solved_case: (
                any(cheapest.gaps(solved_case.allocation)) or getattr(solved_case.result, "tolerable", False)
            ),
        ),
    )
}
