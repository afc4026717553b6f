"""The right side of the bow-tie: subsystems, the functions that need them, and the consequence logic."""

from collections.abc import Iterator
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from app.model.criteria import category_name, severity_name
from app.model.parts import Kind, Name, Part, Reference, Row
from app.model.quantities import Frequency, Pfd, Positive
from app.model.rule_words import words
from app.model.text import Choice, Line, Note, Tag, fold, require_unique

MAX_SUBSYSTEMS = 500
MAX_FUNCTIONS = 100
MAX_RULES = 100


def subsystem_name(hazard: str, tag: str) -> Name:
    return Name("subsystem", tag, Kind.HAZARD, hazard)


def function_name(hazard: str, tag: str) -> Name:
    return Name("function", tag, Kind.HAZARD, hazard)


class Subsystem(Row):
    tag: Tag
    name: Line = ""
    pfd: Pfd = Field(default=Pfd(), title="PFD")
    cost_per_decade: Positive = Field(default=Positive(), title="cost of a tenfold improvement")
    best: Pfd = Field(default=Pfd(), title="best achievable value")

    noun = "subsystem"


class Function(Row):
    tag: Tag
    name: Line = ""
    needs: list[Tag] = Field(default=[], max_length=MAX_SUBSYSTEMS)

    noun = "function"

    @field_validator("needs")
    @classmethod
    def _each_once(cls, needs: list[str]) -> list[str]:
        return list(dict.fromkeys(needs))


class Rule(Row):
    """Kept as typed, even when it cannot be read yet."""

    severity: Choice = ""
    when: Note = Field(default="", title="condition")

    noun = "rule"


class Mitigation(Part):
    frequency: Frequency = Frequency()
    frequency_from: Literal["typed", "causes"] = Field(default="typed", title="origin of the frequency")
    category: Choice = ""
    subsystems: list[Subsystem] = Field(default=[], max_length=MAX_SUBSYSTEMS)
    functions: list[Function] = Field(default=[], max_length=MAX_FUNCTIONS)
    rules: list[Rule] = Field(default=[], max_length=MAX_RULES)

    @model_validator(mode="after")
    def _tags_differ(self) -> Self:
        require_unique((subsystem.tag for subsystem in self.subsystems), "subsystem tag")
        require_unique((function.tag for function in self.functions), "function tag")
        return self

    def function(self, tag: str) -> Function | None:
        return next((function for function in self.functions if function.tag == tag), None)

    @property
    def needed(self) -> set[str]:
        """Tags of the subsystems that some function needs."""
        return {tag for function in self.functions for tag in function.needs}

    @property
    def columns(self) -> tuple[tuple[str, str], ...]:
        """Each function's id and tag."""
        return tuple((function.id, function.tag) for function in self.functions)

    @property
    def users(self) -> dict[str, tuple[str, ...]]:
        """By subsystem tag, the ids of the functions that need it."""
        users: dict[str, tuple[str, ...]] = {row.tag: () for row in self.subsystems}
        for function in self.functions:
            users |= {tag: (*users[tag], function.id) for tag in function.needs}
        return users

    @property
    def state_count(self) -> float:
        return 2.0 ** len(self.subsystems)

    def declares(self, hazard: str) -> dict[str, Name]:
        subsystems = {row.id: subsystem_name(hazard, row.tag) for row in self.subsystems}
        return subsystems | {row.id: function_name(hazard, row.tag) for row in self.functions}

    def references(self, hazard: str) -> Iterator[Reference]:
        if self.category:
            yield Reference(("mitigation", "category"), category_name(self.category))
        for function in self.functions:
            for tag in function.needs:
                path = ("mitigation", "functions", function.id, "needs", tag)
                yield Reference(path, subsystem_name(hazard, tag))
        functions = {fold(function.tag) for function in self.functions}
        for rule in self.rules:
            row = ("mitigation", "rules", rule.id)
            if rule.severity and self.category:
                yield Reference((*row, "severity"), severity_name(self.category, rule.severity))
            for text in dict.fromkeys(word.text for word in words(rule.when) if word.kind == "NAME"):
                yield Reference((*row, "when"), function_name(hazard, text), "word")
                if fold(text) not in functions:
                    yield Reference((*row, "when"), severity_name(self.category, text), "word")
