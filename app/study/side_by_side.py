"""A study and its options in one table: targets, budgets, the frequency at each limit, and the verdict."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass

from app.methods.result import Target
from app.model.figures import at_most, figure, figure_beside
from app.model.text import counted
from app.study.proof import Proof
from app.study.sif_status import FLAGS
from app.study.whole import Study

MOST_OPTIONS = 4


@dataclass(frozen=True)
class Entry:
    text: str
    note: str = ""
    target: Target | None = None
    is_bad: bool = False

    @property
    def said(self) -> tuple[str, str, str]:
        """Two entries differ if they read differently, so noise in the last digits is no difference."""
        return self.target.level if self.target else "", self.text, self.note


@dataclass(frozen=True)
class Line:
    title: str
    detail: str
    entries: Sequence[Entry | None]
    """The study's own first. None where there is no such SIF, budget or limit."""
    sif_id: str = ""

    @property
    def marked(self) -> list[tuple[Entry | None, bool]]:
        """Each entry, and whether it differs from the study's."""
        said = [entry.said if entry else None for entry in self.entries]
        return [(entry, own != said[0]) for entry, own in zip(self.entries, said, strict=True)]

    @property
    def differs(self) -> bool:
        return any(differs for _, differs in self.marked)


@dataclass(frozen=True)
class Section:
    title: str
    noun: str
    lines: Sequence[Line]

    @property
    def differing(self) -> list[Line]:
        return [line for line in self.lines if line.differs]

    @property
    def same(self) -> list[Line]:
        return [line for line in self.lines if not line.differs]

    @property
    def same_in_words(self) -> str:
        return f"{counted(len(self.same), self.noun)} {'is' if len(self.same) == 1 else 'are'} the same"


@dataclass(frozen=True)
class SideBySide:
    proofs: Sequence[Proof]
    sections: Sequence[Section]


_Found = Iterator[tuple[Hashable, Line]]
"""Lines of one entry, each with what identifies it among the other studies."""


def side_by_side(studies: Sequence[Study]) -> SideBySide:
    """The first is the study as it is."""
    sections = [
        Section("Targets", "target", target_lines(studies)),
        Section("Budgets", "budget", _lines(studies, _budgets)),
        Section("Frequencies at the targets in force", "limit", _lines(studies, _limits)),
    ]
    return SideBySide([study.proof for study in studies], [section for section in sections if section.lines])


def target_lines(studies: Sequence[Study]) -> list[Line]:
    return _lines(studies, _targets)


def _lines(studies: Sequence[Study], read: Callable[[Study], _Found]) -> list[Line]:
    columns = [dict(read(study)) for study in studies]
    first: dict[Hashable, Line] = {}
    for key, line in (pair for column in columns for pair in column.items()):
        first.setdefault(key, line)
    return [
        Line(line.title, line.detail, [own[key].entries[0] if key in own else None for own in columns], line.sif_id)
        for key, line in first.items()
    ]


def _targets(study: Study) -> _Found:
    for status in study.statuses:
        sif, target = status.sif, study.sifs[status.sif.tag].shown
        note = FLAGS["too-lax"] if status.is_too_lax else ""
        detail = ". ".join(filter(None, [f"Adopted: {status.adopted.words}" if status.adopted else "", sif.name]))
        yield sif.id, Line(sif.tag, detail, [Entry(target.requirement, note, target, bool(note))], sif.id)


def _budgets(study: Study) -> _Found:
    hazards = {hazard.tag: hazard for hazard in study.project.hazards}
    for sif in study.project.sifs:
        solved = study.sifs[sif.tag]
        for tag, budgets in solved.budgets.items() if solved.proposed else ():
            rows = {row.tag: row for row in hazards[tag].mitigation.subsystems}
            for subsystem, pfd in budgets.items():
                row = rows.get(subsystem)
                detail = ". ".join(filter(None, [f"for {sif.tag} in {tag}", row.name if row else ""]))
                line = Line(subsystem, detail, [Entry(f"PFD ≤ {at_most(pfd)}")])
                yield (sif.id, hazards[tag].id, row.id if row else subsystem), line


def _limits(study: Study) -> _Found:
    seen = Counter[Hashable]()
    ids = {hazard.tag: hazard.id for hazard in study.project.hazards}
    for row in (*study.proof.totals, *study.proof.limits):
        owner = row.sifs[0] if row.kind == "sif" else "" if row.kind == "total" else ids[row.hazards[0]]
        seen[key := (row.kind, owner, row.cause, row.name, row.unit)] += 1
        limit = figure(row.tolerable_frequency)
        note = f"{'exceeds' if row.is_exceeded else 'limit'} {limit}"
        text = f"{figure_beside(row.shown_frequency, row.tolerable_frequency)} {row.unit}".strip()
        yield (key, seen[key]), Line(row.where, row.name, [Entry(text, note, is_bad=row.is_exceeded)])
