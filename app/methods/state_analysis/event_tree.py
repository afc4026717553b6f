"""One category's rules seen as an event tree, and a tree written back as rules. Only the rules are stored."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from app.methods.state_analysis.conditions import AtLeast, Condition, EndedIn, Not, Works
from app.methods.state_analysis.logic import vocabulary
from app.methods.state_analysis.rules import Circumstance, RuleError, read_rule
from app.model.criteria import Category
from app.model.mitigation import Mitigation, Rule
from app.model.rule_words import written

MOST_ENDS = 40
MOST_QUESTIONS = 8
"""On one path."""


class NoTreeError(Exception):
    """Its message says why the rules cannot be shown as a tree."""


class Answer(NamedTuple):
    text: str
    """As a rule says it."""
    label: str


class Question(NamedTuple):
    key: str
    """The id of its function or branch, or "sizes"."""
    label: str
    answers: tuple[Answer, ...]


Path = tuple[Answer, ...]


@dataclass(frozen=True)
class Tree:
    """An end, unless it has a question."""

    severity: str = ""
    question: Question | None = None
    children: tuple["Tree", ...] = ()

    def ends(self, path: Path = ()) -> Iterator[tuple[Path, str]]:
        """Each with its severity, which is blank until the team gives one."""
        if not self.question:
            yield path, self.severity
        for answer, child in zip(self.question.answers if self.question else (), self.children, strict=True):
            yield from child.ends((*path, answer))

    def at(self, texts: Sequence[str]) -> "Tree | None":
        if not texts:
            return self
        place = self._place(texts[0])
        return None if place is None else self.children[place].at(texts[1:])

    def with_at(self, texts: Sequence[str], other: "Tree") -> "Tree":
        """With another tree in place of what `at` finds."""
        if not texts:
            return other
        place = self._place(texts[0])
        children = (child.with_at(texts[1:], other) if at == place else child for at, child in enumerate(self.children))
        return replace(self, children=tuple(children))

    def _place(self, text: str) -> int | None:
        answers = self.question.answers if self.question else ()
        return next((at for at, answer in enumerate(answers) if answer.text == text), None)


def questions(mitigation: Mitigation) -> list[Question]:
    """One for each function and branch, in the order of `named_in_rules`, and last one for all the sizes."""
    found = [
        Question(
            row.id,
            f"{row.tag} works?",
            tuple(Answer(f"{written(row.tag)} {how}", f"{row.tag} {how}") for how in ("works", "fails")),
        )
        for row in mitigation.functions
    ]
    found += [
        Question(
            row.id,
            f"{row.tag}?",
            (Answer(written(row.tag), row.tag), Answer(f"not {written(row.tag)}", f"Not {row.tag}")),
        )
        for row in mitigation.branches
    ]
    if mitigation.sizes:
        found.append(
            Question("sizes", "Which size?", tuple(Answer(written(row.tag), row.tag) for row in mitigation.sizes))
        )
    return found


def tree_of(mitigation: Mitigation, category: Category) -> Tree:
    """Each fork asks the first thing that is still open in the first rule that may yet hold."""
    rules = [rule for rule in mitigation.rules if mitigation.category_of(rule) == category.name]
    return _Grower(mitigation, category, rules).grow({}, 0)


class _Grower:
    def __init__(self, mitigation: Mitigation, category: Category, rules: list[Rule]) -> None:
        self.questions, self.ends = questions(mitigation), 0
        self.first_size = len(mitigation.functions) + len(mitigation.branches)
        # Here a branch or a size is a name that holds or does not, like a function.
        rows = enumerate(mitigation.named_in_rules)
        plain = tuple(Circumstance(row.noun, row.tag, Works(at)) for at, row in rows if at >= len(mitigation.functions))
        names = replace(vocabulary(mitigation), circumstances=plain)
        self.rules: list[tuple[str, Condition]] = []
        for rule in rules:
            earlier = tuple(severity for severity, _ in self.rules if severity)
            try:
                self.rules.append((rule.severity, read_rule(rule.when, replace(names, earlier_severities=earlier))))
            except RuleError:
                raise NoTreeError(f"A rule of {category.name} cannot be read. Correct it to see the tree.") from None
        self.too_large = NoTreeError(
            f"The rules of {category.name} make a tree of more than {MOST_ENDS} ends, or more than {MOST_QUESTIONS} "
            "questions in a row. That is too large to draw, so use the rules as text."
        )

    def grow(self, known: Mapping[int, bool], depth: int) -> Tree:
        judged = ((severity, _judge(condition, known)) for severity, condition in self.rules)
        severity, verdict = next((pair for pair in judged if pair[1].holds is not False), ("", _Verdict(True)))
        if verdict.holds:
            self.ends += 1
            if self.ends > MOST_ENDS:
                raise self.too_large
            return Tree(severity)
        if depth == MOST_QUESTIONS:
            raise self.too_large
        question = self.questions[min(verdict.open_name, self.first_size)]
        answers = [{verdict.open_name: True}, {verdict.open_name: False}]
        if verdict.open_name >= self.first_size:
            sizes = range(self.first_size, self.first_size + len(question.answers))
            answers = [{other: other == size for other in sizes} for size in sizes]
        return Tree("", question, tuple(self.grow({**known, **answer}, depth + 1) for answer in answers))


class _Verdict(NamedTuple):
    holds: bool | None
    open_name: int = 0
    """While it is not known, the first name that could still decide it."""


def _judge(condition: Condition, known: Mapping[int, bool]) -> _Verdict:
    match condition:
        case Works(name):
            return _Verdict(known.get(name), name)
        case EndedIn():
            # A state that reaches a rule has not ended in an earlier one.
            return _Verdict(False)
        case Not(operand):
            inner = _judge(operand, known)
            return inner if inner.holds is None else _Verdict(not inner.holds)
        case AtLeast(count, operands):
            parts = [_judge(operand, known) for operand in operands]
            true, undecided = sum(bool(part.holds) for part in parts), [part for part in parts if part.holds is None]
            return undecided[0] if true < count <= true + len(undecided) else _Verdict(true >= count)


def path_text(path: Path) -> str:
    return " and ".join(answer.text for answer in path) or "otherwise"


def rules_of(tree: Tree, mitigation: Mitigation, category: Category) -> list[Rule]:
    """One for each severity, worst first, from which `tree_of` grows the same tree. They do not overlap."""
    own = "" if category.name == mitigation.category else category.name
    ids = {rule.severity: rule.id for rule in mitigation.rules if mitigation.category_of(rule) == category.name}
    rules = []
    for severity in (*category.worst_first, ""):
        if texts := [path_text(path) for path, end in tree.ends() if end == severity]:
            when = texts[0] if len(texts) == 1 else "\nor ".join(f"({text})" for text in texts)
            rule = Rule(severity=severity, when=when, category=own)
            rules.append(rule.model_copy(update={"id": ids.get(severity, rule.id)}))
    sizes = {written(size.tag) for size in mitigation.sizes}
    if any(answer.text in sizes for path, _ in tree.ends() for answer in path):
        # "Otherwise" would give the mildest severity to a size that is added later, and nobody would be asked.
        return rules
    shorter = [*rules[:-1], rules[-1].model_copy(update={"when": "otherwise"})]
    return shorter if _Grower(mitigation, category, shorter).grow({}, 0) == tree else rules
