"""An event tree laid out as one line for each end, for the page and the report."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from app.methods.state_analysis.event_tree import Answer, Path, Question, Tree, tree_of
from app.methods.state_analysis.outcome import StateResult
from app.methods.state_analysis.tree_frequencies import end_frequencies
from app.model.criteria import Category
from app.model.mitigation import Mitigation


class Limb(NamedTuple):
    """One answer. It begins on the line of its first end."""

    question: Question
    before: Path
    answer: Answer
    lines: int
    """How many ends follow from it."""

    @property
    def is_first(self) -> bool:
        return self.answer == self.question.answers[0]

    @property
    def is_last(self) -> bool:
        return self.answer == self.question.answers[-1]


class Line(NamedTuple):
    limbs: list[Limb]
    """Those that begin on it."""
    path: Path
    severity: str
    frequencies: Sequence[float]


@dataclass(frozen=True)
class TreeLines:
    category: Category
    lines: list[Line]

    @classmethod
    def of(cls, mitigation: Mitigation, category: Category, result: StateResult | None) -> "TreeLines":
        """Raises NoTreeError. There are no frequencies without a result."""
        tree = tree_of(mitigation, category)
        frequencies = end_frequencies(tree, mitigation, result) if result else []
        rows = enumerate(zip(_limbs(tree, (), []), tree.ends(), strict=True))
        return cls(category, [Line(limbs, *end, frequencies[at] if frequencies else ()) for at, (limbs, end) in rows])

    @property
    def depth(self) -> int:
        return max(len(line.path) for line in self.lines)

    @property
    def headings(self) -> list[str]:
        return ["As entered", "At target"][: len(self.lines[0].frequencies)]


def _limbs(tree: Tree, path: Path, begun: list[Limb]) -> Iterator[list[Limb]]:
    if not tree.question:
        yield begun
        return
    for at, (answer, child) in enumerate(zip(tree.question.answers, tree.children, strict=True)):
        limb = Limb(tree.question, path, answer, len(list(child.ends())))
        yield from _limbs(child, (*path, answer), [*(begun if at == 0 else []), limb])
