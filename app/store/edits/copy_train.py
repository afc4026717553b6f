"""Copies SIFs with their hazards, assessments and layers, with find and replace."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from app.methods.registry import parse_item
from app.model.parts import Item, Kind, Name
from app.model.portable import portable
from app.model.prevention import Layer
from app.model.problems import InvalidInputError, invalid
from app.model.replacing import Replacement, replaced, with_replacements
from app.model.sif import Sif
from app.model.text import Choice, counted, listed
from app.store.changes import Effect
from app.store.edits import registers
from app.store.edits.draft import Draft
from app.store.edits.name_changes import folded, rewrite
from app.store.edits.recommendations import recommend_copy
from app.store.edits.train_plan import Step, TrainPlan
from app.store.history.trail import Author
from app.store.items import Key


class CopyTrain(BaseModel):
    """Adopted targets and accepted findings are not copied: the team must judge the copies too."""

    model_config = ConfigDict(extra="forbid")

    op: Literal["copy-train"] = "copy-train"
    sifs: list[str] = Field(min_length=1, max_length=500)
    """Their ids."""
    replacements: list[tuple[Choice, Choice]] = Field(min_length=1, max_length=10)
    """Pairs of what to find and what to put in its place."""

    def apply(self, draft: Draft, author: Author) -> Effect:
        replacements = [Replacement(*pair) for pair in self.replacements]
        plan = TrainPlan.of(draft.stored, self.sifs, replacements)
        if plan.problems:
            raise invalid(" ".join(plan.problems[:5]))
        renames: dict[Name, str] = {}
        for item, fate, tag in plan.steps.values():
            rows = item.declares() if fate == "copied" else {}
            renames |= {folded(name): replaced(name.text, replacements) for name in rows.values()}
            renames[folded(item.declares()[item.id])] = tag
        copied = {kind: [step for step in plan.of_kind(kind) if step.fate == "copied"] for kind in Kind}
        made = [
            registers.add(draft, kind, portable(_copy(draft, step, replacements, renames)))
            for kind, steps in copied.items()
            for step in steps
        ]
        counts = listed(counted(len(steps), steps[0].item.noun) for steps in copied.values() if steps)
        pairs = listed(f"“{row.find}” to “{row.replace}”" for row in replacements if row.find)
        words = f"Copied {counts}, changing {pairs}: {listed(step.tag for step in copied[Kind.SIF])}."
        steps = [step for steps in copied.values() for step in steps]
        tags = {(step.item.item_kind, step.item.label): step.tag for step in steps}
        actions = [
            f"Proposed {step.tag} too, as action {action}."
            for step, key in zip(steps, made, strict=True)
            if key.kind is Kind.LAYER
            and (action := recommend_copy(draft, author, Key(Kind.LAYER, step.item.id), key, tags))
        ]
        return Effect(created=next(key.id for key in made if key.kind is Kind.SIF), summary=[words, *actions])


def _copy(draft: Draft, step: Step, replacements: list[Replacement], renames: dict[Name, str]) -> Item:
    item = step.item
    data = with_replacements(item.model_dump(), replacements) | {"tag": step.tag}
    rewrite(data, item.references(), renames)
    # It may be a SIF by its spelling alone, which the copy's tag need not keep.
    if isinstance(item, Layer) and len(meant := draft.stored.links_of([item]).get(item.tag, ())) == 1:
        data["sif"] = renames[folded(Name(Sif.noun, meant[0], Kind.SIF))]
    try:
        return parse_item(item.item_kind, data)
    except InvalidInputError as error:
        raise invalid(f"The copy of {item.label} would not be valid. {error.problems[0].cause}") from None
