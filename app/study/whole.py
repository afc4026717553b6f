"""A whole project solved and proved."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from app.methods import registry
from app.methods.method import Case
from app.methods.result import Recorded, Result
from app.model.project import Project
from app.study.group_result import GroupResult, solve_group
from app.study.groups import groups_of
from app.study.problem import Compute
from app.study.proof import Proof, prove
from app.study.shared_tags import entered_in, with_shared_tags
from app.study.sif_status import SifStatus, statuses_of
from app.study.subsystem_targets import SubsystemTarget, subsystem_targets
from app.study.targets import SifTarget


@dataclass(frozen=True)
class Study:
    project: Project
    groups: Sequence[GroupResult]

    @classmethod
    def of(cls, project: Project, compute: Compute = registry.evaluate) -> "Study":
        return cls(project, [solve_group(group, compute) for group in groups_of(project)])

    @cached_property
    def by_id(self) -> dict[str, tuple[Case[Any], Result]]:
        return {key: pair for group in self.groups for key, pair in group.results.items()}

    @property
    def results(self) -> list[tuple[Case[Any], Result]]:
        """In the order of the assessments."""
        return [self.by_id[assessment.id] for assessment in self.project.assessments]

    @property
    def recorded(self) -> dict[str, Recorded]:
        """By assessment id."""
        return {key: target for group in self.groups for key, target in group.recorded.items()}

    @property
    def solved(self) -> dict[str, SifTarget]:
        """By SIF id."""
        return {sif.id: self.sifs[sif.tag] for sif in self.project.sifs}

    @property
    def statuses(self) -> list[SifStatus]:
        return statuses_of(self.project, self.recorded, self.solved)

    @cached_property
    def sifs(self) -> dict[str, SifTarget]:
        """By tag, with the findings that reach across groups."""
        solved = {tag: target for group in self.groups for tag, target in group.sifs.items()}
        entered = entered_in(self.project)
        return {sif.tag: with_shared_tags(sif, solved[sif.tag], entered) for sif in self.project.sifs}

    @cached_property
    def proof(self) -> Proof:
        return prove(self.project, self.groups)

    @property
    def subsystem_targets(self) -> list[SubsystemTarget]:
        has_any = any(target.budgets for target in self.sifs.values()) or any(sif.adopted for sif in self.project.sifs)
        return subsystem_targets(self.project, self.statuses) if has_any else []

    def as_json(self, results: Sequence[tuple[Case[Any], Result]] | None = None) -> dict[str, Any]:
        """What `silroom evaluate --json` prints."""
        return {
            "assessments": {
                case.assessment.tag: result.model_dump(mode="json") for case, result in results or self.results
            },
            "sifs": {tag: target.as_json() for tag, target in self.sifs.items()},
            "subsystem_targets": [row.model_dump() for row in self.subsystem_targets],
            **self.proof.as_json(),
        }
