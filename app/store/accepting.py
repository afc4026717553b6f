"""Letting a finding stand, with a reason."""

from typing import ClassVar, Literal

from pydantic import BaseModel, ConfigDict

from app.model.assessment import Assessment
from app.model.parts import Kind, new_id
from app.model.problems import invalid
from app.model.sif import Sif
from app.model.text import Line
from app.store import listings, projects
from app.store.canonical import timestamp
from app.store.changes import Effect
from app.store.draft import Draft
from app.store.errors import RefusedError
from app.store.items import Key
from app.store.members import Permission
from app.store.trail import Author

NEVER_ACCEPTED = ("unclassified-states", "model-too-large")
"""They leave an assessment with no result."""


class Accept(BaseModel):
    """Accept the finding that has this `basis`, or withdraw its acceptance."""

    model_config = ConfigDict(extra="forbid")

    op: Literal["accept"] = "accept"
    assessment: str
    basis: str
    reason: Line = ""
    withdraw: bool = False

    permission: ClassVar[Permission] = Permission.MANAGE

    def apply(self, draft: Draft, author: Author) -> Effect:
        items, key = draft.stored, Key(Kind.ASSESSMENT, self.assessment)
        assessment = items.get(Assessment, self.assessment)
        sif = items.tagged(Sif, assessment.sif)
        standing = listings.standing(items, projects.heading(items.connection, items.project_id), sif)
        own = [finding for one, finding in standing.findings if one.id == assessment.id]
        finding = next((finding for finding in own if finding.basis == self.basis), None)
        if finding is None or any(other.kind is not Kind.ASSESSMENT for other in draft.changed):
            raise RefusedError("This finding has just changed or gone. Look at it again.")
        if finding.code in NEVER_ACCEPTED:
            raise invalid("This one must be mended: there is no result until it is.", "reason")
        if not (self.reason or self.withdraw):
            raise invalid("Write down why this finding may stand.", "reason")

        data, standing_now = draft.open(key), {one.basis for one in own} - {self.basis}
        data["accepted"] = [
            one
            for one in data["accepted"]
            if (one["code"], one["subject"]) != (finding.code, finding.subject) or one["basis"] in standing_now
        ]
        if not self.withdraw:
            row = finding.model_dump(include={"code", "subject", "basis"}) | {"id": new_id(), "reason": self.reason}
            data["accepted"].append(row | {"by": author.name, "at": timestamp()})
        draft.put(key, data)
        if self.withdraw:
            return Effect(summary=[f"Withdrew the acceptance of a finding in {assessment.tag}: {finding.message}"])
        return Effect(summary=[f"Accepted a finding in {assessment.tag}: {finding.message}", f"Reason: {self.reason}"])
