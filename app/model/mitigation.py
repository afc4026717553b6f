"""The right side of the bow-tie: subsystems, the functions that need them, and the consequence logic."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from app.model.criteria import category_name, severity_name
from app.model.figures import rounded_down
from app.model.parts import Kind, Name, Part, Reference, Row
from app.model.quantities import Frequency, Percentage, Pfd, Positive, Probability, Share
from app.model.rule_words import words
from app.model.text import Choice, Line, Note, Tag, fold, require_unique
from app.model.votes import Vote, VoteText

MAX_SUBSYSTEMS = 2_000
MAX_FUNCTIONS = 2_000
MAX_RULES = 100
MAX_BRANCHES = 100
MAX_SIZES = 20


def subsystem_name(hazard: str, tag: str) -> Name:
    return Name("subsystem", tag, Kind.HAZARD, hazard)


def function_name(hazard: str, tag: str) -> Name:
    return Name("function", tag, Kind.HAZARD, hazard)


def size_name(hazard: str, tag: str) -> Name:
    return Name("size", tag, Kind.HAZARD, hazard)


def _how_many(typed: object) -> object:
    text = str(typed).strip()
    if text and not (text.isdecimal() and len(text) < 6 and int(text) >= 1):
        raise ValueError("This must be a whole number, 1 or more. Leave it blank if all are needed.")
    return int(text) if text else None


class Subsystem(Row):
    tag: Tag
    name: Line = ""
    pfd: Pfd = Field(default=Pfd(), title="PFD")
    cost_per_decade: Positive = Field(default=Positive(), title="cost of a tenfold improvement")
    best: Pfd = Field(default=Pfd(), title="best achievable value")
    vote: VoteText = ""
    """With a vote, `pfd` is one channel's."""
    beta: Percentage = Field(default=Percentage(), title="common cause factor β")
    coverage: Percentage = Percentage()
    """The chance that the event is within its reach. Blank means always."""

    noun = "subsystem"

    @property
    def whole_pfd(self) -> Fraction | None:
        """With its vote, and before its coverage."""
        if not (self.vote and self.pfd.filled):
            return self.pfd.exact
        return Fraction(Vote.of(self.vote).pfd(self.pfd.known, self.beta.exact or 0))

    @property
    def unavailability(self) -> Fraction | None:
        """1 − coverage × (1 − its whole PFD)."""
        pfd = self.whole_pfd
        return 1 - self.coverage.known * (1 - pfd) if pfd is not None and self.coverage.filled else pfd

    def channel_pfd(self, whole: float) -> float:
        """What one channel must reach for the subsystem to have this PFD."""
        return Vote.of(self.vote).channel_pfd(whole, float(self.beta.exact or 0)) if self.vote else whole

    def pfd_to_type(self, whole: Fraction) -> Fraction:
        """The same as a figure to enter, rounded toward safety."""
        return Fraction(rounded_down(self.channel_pfd(float(whole)))) if self.vote else whole


class Function(Row):
    tag: Tag
    name: Line = ""
    needs: list[Tag] = Field(default=[], max_length=MAX_SUBSYSTEMS + MAX_FUNCTIONS)
    """Subsystems and other functions. Where both have a tag, it means the subsystem."""
    at_least: Annotated[int | None, BeforeValidator(_how_many)] = Field(default=None, title="number that must work")
    effectiveness: Percentage = Percentage()
    """The chance that it does the job when its needs are met. Blank means always."""

    noun = "function"

    @field_validator("needs")
    @classmethod
    def _each_once(cls, needs: list[str]) -> list[str]:
        return list(dict.fromkeys(needs))

    @property
    def has_alternatives(self) -> bool:
        return self.at_least is not None and self.at_least < len(self.needs)


class Branch(Row):
    """A chance event that the rules may ask about, such as ignition."""

    tag: Tag
    name: Line = ""
    probability: Probability = Probability()

    noun = "branch"


class Size(Row):
    """One of the sizes in which the event starts, such as a car fire or a lorry fire. An event has exactly one."""

    tag: Tag
    name: Line = ""
    share: Share = Field(default=Share(), title="share of the events")

    noun = "size"


class Rule(Row):
    """Kept as typed, even when it cannot be read yet."""

    severity: Choice = ""
    when: Note = Field(default="", title="condition")
    category: Choice = ""
    """Blank means the model's."""

    noun = "rule"


class Mitigation(Part):
    frequency: Frequency = Frequency()
    frequency_from: Literal["typed", "causes"] = Field(default="typed", title="origin of the frequency")
    category: Choice = ""
    subsystems: list[Subsystem] = Field(default=[], max_length=MAX_SUBSYSTEMS)
    functions: list[Function] = Field(default=[], max_length=MAX_FUNCTIONS)
    rules: list[Rule] = Field(default=[], max_length=MAX_RULES)
    branches: list[Branch] = Field(default=[], max_length=MAX_BRANCHES)
    sizes: list[Size] = Field(default=[], max_length=MAX_SIZES)

    @model_validator(mode="after")
    def _tags_differ(self) -> Self:
        require_unique((subsystem.tag for subsystem in self.subsystems), "subsystem tag")
        require_unique((function.tag for function in self.functions), "function tag")
        if self.branches or self.sizes:
            require_unique((row.tag for row in self.named_in_rules), "tag of a function, branch or size")
        return self

    @model_validator(mode="after")
    def _has_no_cycle(self) -> Self:
        try:
            TopologicalSorter(self.functions_within).prepare()
        except CycleError as error:
            raise ValueError(f"A function cannot need itself: {' needs '.join(reversed(error.args[1]))}.") from None
        return self

    def function(self, tag: str) -> Function | None:
        return next((function for function in self.functions if function.tag == tag), None)

    def category_of(self, rule: Rule) -> str:
        return rule.category or self.category

    @property
    def categories(self) -> list[str]:
        """Its own first, and then those of its rules."""
        return list(filter(None, dict.fromkeys([self.category, *(rule.category for rule in self.rules)])))

    @property
    def named_in_rules(self) -> list[Function | Branch | Size]:
        return [*self.functions, *self.branches, *self.sizes]

    @property
    def functions_within(self) -> dict[str, list[str]]:
        """By function, the other functions that it needs. Those that need none are left out."""
        tags = {row.tag for row in self.functions} - {row.tag for row in self.subsystems}
        nesting = (row for row in self.functions if not tags.isdisjoint(row.needs))
        within = {row.tag: [tag for tag in row.needs if tag in tags and tag != row.tag] for row in nesting}
        return {tag: needed for tag, needed in within.items() if needed}

    def functions_under(self, tags: Iterable[str]) -> list[Function]:
        """These functions, and all that they need at any depth."""
        within, found = self.functions_within, set(tags)
        waiting = list(found)
        while waiting:
            more = set(within.get(waiting.pop(), ())) - found
            found |= more
            waiting += more
        return [function for function in self.functions if function.tag in found]

    def subsystems_under(self, *tags: str) -> list[Subsystem]:
        """Those that these functions need, at any depth."""
        needed = {tag for function in self.functions_under(tags) for tag in function.needs}
        return [row for row in self.subsystems if row.tag in needed]

    @property
    def needed(self) -> set[str]:
        """Tags of the subsystems that some function needs."""
        return {tag for function in self.functions for tag in function.needs} & {row.tag for row in self.subsystems}

    @property
    def users(self) -> dict[str, tuple[str, ...]]:
        """By the tag of a subsystem or a function, the ids of the functions that need it."""
        users: dict[str, list[str]] = {row.tag: [] for row in self.subsystems}
        users |= {row.tag: [] for row in self.functions}
        for function in self.functions:
            for tag in function.needs:
                users[tag].append(function.id)
        return {tag: tuple(ids) for tag, ids in users.items()}

    @property
    def state_count(self) -> float:
        """Of its subsystems. It stops at 2^1000, near the largest float."""
        return 2.0 ** min(len(self.subsystems), 1_000)

    def declares(self, hazard: str) -> dict[str, Name]:
        names = {row.id: subsystem_name(hazard, row.tag) for row in self.subsystems}
        return names | {row.id: Name(row.noun, row.tag, Kind.HAZARD, hazard) for row in self.named_in_rules}

    def references(self, hazard: str) -> Iterator[Reference]:
        if self.category:
            yield Reference(("mitigation", "category"), category_name(self.category))
        within = self.functions_within
        for function in self.functions:
            functions = set(within.get(function.tag, ()))
            for tag in function.needs:
                name = function_name if tag in functions else subsystem_name
                yield Reference(("mitigation", "functions", function.id, "needs", tag), name(hazard, tag))
        nouns = {fold(row.tag): row.noun for row in self.named_in_rules}
        for rule in self.rules:
            row, category = ("mitigation", "rules", rule.id), self.category_of(rule)
            if rule.category:
                # Left without its category, it would join another category's rules.
                yield Reference((*row, "category"), category_name(category), needed=True)
            if rule.severity and category:
                yield Reference((*row, "severity"), severity_name(category, rule.severity))
            for text in dict.fromkeys(word.text for word in words(rule.when) if word.kind == "NAME"):
                if fold(text) in nouns:
                    yield Reference((*row, "when"), Name(nouns[fold(text)], text, Kind.HAZARD, hazard), "word")
                    continue
                # It may have named a row that has just gone.
                for noun in (Function.noun, Branch.noun, Size.noun):
                    yield Reference((*row, "when"), Name(noun, text, Kind.HAZARD, hazard), "word")
                yield Reference((*row, "when"), severity_name(category, text), "word")
