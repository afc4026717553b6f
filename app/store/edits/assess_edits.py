"""Starting an assessment, and applying the allocation that it found."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from app.methods.registry import METHODS
from app.model.criteria import Criteria
from app.model.parts import Kind
from app.store.changes import Effect
from app.store.edits import registers, words
from app.store.edits.draft import Draft
from app.store.edits.path_edits import Set
from app.store.errors import RefusedError
from app.store.history.trail import Author
from app.store.items import Key


class Assess(BaseModel):
    """Start an assessment of a hazard for a SIF, both by id. A blank `sif` adds a new one."""

    model_config = ConfigDict(extra="forbid")

    op: Literal["assess"] = "assess"
    method: str
    hazard: str
    sif: str = ""

    def apply(self, draft: Draft, author: Author) -> Effect:
        hazard = Key(Kind.HAZARD, self.hazard)
        sif = Key(Kind.SIF, self.sif) if self.sif else registers.add(draft, Kind.SIF, {})
        values = {"method": self.method, "hazard": draft.get(hazard).label, "sif": draft.get(sif).label}
        criteria = draft.stored.get(Criteria)
        start = METHODS[self.method].start(criteria) if self.method in METHODS else {}
        created = registers.add(draft, Kind.ASSESSMENT, {**start, **values})
        data, categories = draft.open(hazard), criteria.categories
        if METHODS[self.method].uses_mitigation and categories and not data["mitigation"]["category"]:
            data["mitigation"]["category"] = categories[0].name
            draft.put(hazard, data)
        return Effect(created=created.id)


class Allocate(BaseModel):
    """Apply a least-cost allocation, unless anything that it was worked out from has changed."""

    model_config = ConfigDict(extra="forbid")

    op: Literal["allocate"] = "allocate"
    assessment: str
    fingerprint: str
    changes: list[tuple[Annotated[list[str], Field(min_length=1, max_length=16)], str]]

    def apply(self, draft: Draft, author: Author) -> Effect:
        case = draft.stored.case(self.assessment)
        if case.fingerprint != self.fingerprint:
            raise RefusedError("The inputs have changed since this was worked out. Search again.")
        for path, value in self.changes:
            Set(path=list(path), value=value).apply(draft, author)
        numbers = [patch for patch in draft.patches() if patch.path[-1] != "source"]
        lead = f"Applied the least-cost allocation of {case.assessment.tag}."
        return Effect(summary=[lead, *words.describe(draft, numbers)])
