"""The study's results for a page, which waits a moment for them and otherwise says that they are on their way."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from app.methods.method import Case
from app.methods.result import Result
from app.model.assessment import Assessment
from app.model.hazard import Hazard
from app.model.project import Project
from app.store.queries import groups
from app.study.group_result import GroupResult
from app.study.groups import Group, groups_of
from app.study.whole import Study
from app.web.access import PageRequest
from app.web.services import services
from app.worker.results import PATIENCE_SECONDS, EngineError

_WHOLE_STUDY_SECONDS = 5.0


@dataclass(frozen=True)
class GroupOutcome:
    group: Group
    result: GroupResult | None
    has_failed: bool = False

    def own(self, assessment: Assessment) -> tuple[Case[Any], Result | None]:
        if self.result:
            return self.result.results[assessment.id]
        return self.group.case(assessment, self.group.contexts[assessment.hazard]), None


def solving(page_request: PageRequest, group: Group, seconds: float | None = PATIENCE_SECONDS) -> GroupOutcome:
    try:
        return GroupOutcome(
            group, services(page_request.request).results.solve(page_request.project.id, group).result(seconds)
        )
    except TimeoutError:
        return GroupOutcome(group, None)
    except EngineError:
        return GroupOutcome(group, None, has_failed=True)


def around(
    page_request: PageRequest, item: Hazard | Assessment, seconds: float | None = PATIENCE_SECONDS
) -> GroupOutcome:
    return solving(page_request, groups.of(page_request.items, item), seconds)


def whole_study(page_request: PageRequest) -> Study:
    """For a file, which cannot say "recomputing" and catch up later. Its project has no details or minutes."""
    return services(page_request.request).results.study(page_request.project.id, *groups.everything(page_request.items))


def whole_study_if_ready(page_request: PageRequest) -> tuple[Study | None, bool]:
    """And whether the engine failed."""
    return _if_ready(page_request, *groups.everything(page_request.items), time.monotonic() + _WHOLE_STUDY_SECONDS)


def studies_if_ready(page_request: PageRequest, projects: Sequence[Project]) -> tuple[list[Study] | None, bool]:
    """The same for states of the study that are not stored, such as its options."""
    studies, deadline = [], time.monotonic() + _WHOLE_STUDY_SECONDS
    for project in projects:
        study, has_failed = _if_ready(page_request, project, groups_of(project), deadline)
        if not study:
            return None, has_failed
        studies.append(study)
    return studies, False


def _if_ready(
    page_request: PageRequest, project: Project, everything: Sequence[Group], deadline: float
) -> tuple[Study | None, bool]:
    results = []
    for group in everything:
        found = solving(page_request, group, max(deadline - time.monotonic(), 0))
        if not found.result:
            return None, found.has_failed
        results.append(found.result)
    return Study(project, results), False
