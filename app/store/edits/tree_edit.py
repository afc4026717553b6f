"""A change to an event tree, which rewrites the rules of its category."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from app.methods.state_analysis import event_tree
from app.methods.state_analysis.event_tree import MOST_ENDS, MOST_QUESTIONS, NoTreeError, Tree
from app.model.criteria import Category, Criteria
from app.model.hazard import Hazard
from app.model.mitigation import Mitigation
from app.model.parts import Kind
from app.model.problems import invalid
from app.model.text import Choice, Note
from app.store.edits.draft import Draft
from app.store.errors import RefusedError
from app.store.history.trail import Author
from app.store.items import Key

_MOVED = "The event tree has just changed. Look at it again."


class EditTree(BaseModel):
    """At an end, give a `severity` or `ask` a question. With neither, take the question there away."""

    model_config = ConfigDict(extra="forbid")

    op: Literal["tree"] = "tree"
    hazard: str
    category: Choice
    answers: list[Note] = Field(default=[], max_length=MOST_QUESTIONS)
    """The way from the root, as a rule says it: `["Ignition", "Isolate fails"]`."""
    severity: Choice = ""
    ask: str = ""
    """The id of a function or a branch, or "sizes"."""

    def apply(self, draft: Draft, author: Author) -> None:
        key = Key(Kind.HAZARD, self.hazard)
        data, hazard = draft.open(key), draft.get(key)
        assert isinstance(hazard, Hazard)
        mitigation, category = hazard.mitigation, draft.stored.get(Criteria).category(self.category)
        if not (category and mitigation.category):
            raise invalid("Choose the model's category first.", "category")
        try:
            tree = event_tree.tree_of(mitigation, category)
        except NoTreeError as error:
            raise RefusedError(str(error)) from None
        tree = tree.with_at(self.answers, self._changed(tree, mitigation, category))
        if len(ends := list(tree.ends())) > MOST_ENDS or max(len(path) for path, _ in ends) > MOST_QUESTIONS:
            raise RefusedError(
                f"A tree can have {MOST_ENDS} ends, and {MOST_QUESTIONS} questions in a row. For more, write rules."
            )
        is_own = [mitigation.category_of(rule) == category.name for rule in mitigation.rules]
        rules = [rule for rule, is_replaced in zip(mitigation.rules, is_own, strict=True) if not is_replaced]
        place = is_own.index(True) if any(is_own) else 0 if category.name == mitigation.category else len(rules)
        rules[place:place] = event_tree.rules_of(tree, mitigation, category)
        data["mitigation"]["rules"] = [rule.model_dump() for rule in rules]
        draft.put(key, data)

    def _changed(self, tree: Tree, mitigation: Mitigation, category: Category) -> Tree:
        if not (here := tree.at(self.answers)) or (here.question and (self.severity or self.ask)):
            raise RefusedError(_MOVED)
        if self.severity:
            if not category.severity(self.severity):
                raise invalid(f"{category.name} has no severity {self.severity}.", "severity")
            return Tree(self.severity)
        if self.ask:
            question = next((row for row in event_tree.questions(mitigation) if row.key == self.ask), None)
            if not question or any(answer.text in self.answers for answer in question.answers):
                raise RefusedError(_MOVED)
            return Tree("", question, (here,) * len(question.answers))
        # The worst, so that taking a question away can never lower a target.
        severities = {severity for _, severity in here.ends()}
        return Tree(next(name for name in ("", *category.worst_first) if name in severities))
