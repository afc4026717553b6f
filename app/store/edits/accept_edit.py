"""Letting a finding stand, with a reason."""

from typing import ClassVar, Literal

from pydantic import BaseModel, ConfigDict

from app.model.assessment import Assessment
from app.model.parts import Kind, new_id
from app.model.problems import invalid
from app.model.sif import Sif
from app.model.text import Line
from app.store import projects
from app.store.canonical import timestamp
from app.store.changes import Effect
from app.store.edits.draft import Draft
from app.store.errors import RefusedError
from app.store.history.trail import Author
from app.store.items import Key
from app.store.people.members import Permission
from app.store.queries import listings

NEVER_ACCEPTED = ("unclassified-states", "model-too-large")
"""They leave an assessment with no result."""


class Accept(BaseModel):
    """Accept the finding that has this `basis`, or withdraw its acceptance."""

    model_config = ConfigDict(extra="forbid")

    op: Literal["accept"] = "accept"
    assessment: str = ""
    sif: str = ""
    """In place of `assessment`, for a finding that only the whole study shows."""
    basis: str
    reason: Line = ""
    withdraw: bool = False

    permission: ClassVar[Permission] = Permission.MANAGE

    def apply(self, draft: Draft, author: Author) -> Effect:
        items = draft.stored
        owner = items.get(Sif, self.sif) if self.sif else items.get(Assessment, self.assessment or "missing")
        key, sif = (
            Key(owner.item_kind, owner.id),
            items.tagged(Sif, owner.sif) if isinstance(owner, Assessment) else owner,
        )
        status = listings.status(items, projects.heading(items.connection, items.project_id), sif)
        own = [finding for row, finding in status.findings if (row.id if row else sif.id) == owner.id]
        finding = next((finding for finding in own if finding.basis == self.basis), None)
        if finding is None or any(
            patch.path[:1] != ("accepted",) and patch.kind is not Kind.ASSESSMENT for patch in draft.patches()
        ):
            raise RefusedError("This finding has just changed or gone. Look at it again.")
        if finding.code in NEVER_ACCEPTED:
            raise invalid("This one must be mended: there is no result until it is.", "reason")
        if not (self.reason or self.withdraw):
            raise invalid("Write down why this finding may stand.", "reason")

        data, standing_now = draft.open(key), {other.basis for other in own} - {self.basis}
        data["accepted"] = [
            acceptance
            for acceptance in data["accepted"]
            if (acceptance["code"], acceptance["subject"]) != (finding.code, finding.subject)
            or acceptance["basis"] in standing_now
        ]
        if not self.withdraw:
            row = finding.model_dump(include={"code", "subject", "basis"}) | {"id": new_id(), "reason": self.reason}
            data["accepted"].append(row | {"by": author.name, "at": timestamp()})
        draft.put(key, data)
        if self.withdraw:
            return Effect(summary=[f"Withdrew the acceptance of a finding in {owner.tag}: {finding.message}"])
        return Effect(summary=[f"Accepted a finding in {owner.tag}: {finding.message}", f"Reason: {self.reason}"])
