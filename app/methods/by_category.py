"""What the risk graph and the risk matrix share: one choice for each category, and the highest governs."""

from collections.abc import Iterator, Sequence
from typing import Self

from app.methods.result import Result, Step
from app.model.criteria import Criteria, category_name
from app.model.parts import Part, Reference, Row
from app.model.sil import Sil
from app.model.text import Choice, Line, Tag, listed


class Grounds(Part):
    rationale: Line = ""
    source: Line = ""
    document: Choice = ""


class CategoryChoice(Row):
    category: Tag

    noun = "choice for"

    @property
    def label(self) -> str:
        return self.category

    def references(self) -> Iterator[Reference]:
        yield Reference(("choices", self.id, "category"), category_name(self.category), needed=True)


class CategoryResult(Result):
    outcomes: dict[str, Sil] = {}
    """By category, for those that are complete."""
    limiting: list[str] = []

    @classmethod
    def governed(cls, decided: dict[str, tuple[str, Sil]], missing: list[str], **more: object) -> Self:
        """`decided` gives each category's choice in words, and its outcome."""
        outcomes = {category: sil for category, (_, sil) in decided.items()}
        more["working"] = [Step(category, words, sil.label) for category, (words, sil) in decided.items()]
        if missing or not decided:
            return cls.incomplete(missing or ["Add a category to assess."], outcomes=outcomes, **more)
        sil = max(outcomes.values(), key=lambda level: level.rank)
        limiting = [category for category, outcome in outcomes.items() if outcome is sil]
        summary = f"{decided[limiting[0]][0]} gives {_in_a_sentence(sil)} for {listed(limiting)}"
        summary += ", the highest of the categories." if len(decided) > 1 else "."
        return cls.model_validate({"sil": sil, "outcomes": outcomes, "limiting": limiting, "summary": summary} | more)


def _in_a_sentence(sil: Sil) -> str:
    return sil.label if sil.isdecimal() else f"“{sil.label}”"


def first_category(criteria: Criteria) -> Sequence[dict[str, str]]:
    return [{"category": category.name} for category in criteria.categories[:1]]
