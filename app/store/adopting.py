"""Adopting a SIF's target, and confirming it after its inputs have moved."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from app.methods.result import Target
from app.methods.standing import Standing
from app.model.parts import Kind
from app.model.problems import invalid
from app.model.sif import Sif
from app.model.sil import Sil
from app.model.text import Note
from app.store import listings, projects
from app.store.canonical import timestamp
from app.store.changes import Effect
from app.store.draft import Draft
from app.store.errors import RefusedError
from app.store.items import Key
from app.store.trail import Author


class Adopt(BaseModel):
    """`choice` is `proposed`, `keep`, `withdraw`, an assessment's id, or `sil-` and a SIL."""

    model_config = ConfigDict(extra="forbid")

    op: Literal["adopt"] = "adopt"
    sif: str
    choice: str = "proposed"
    reason: Note = ""
    basis: str | None = None
    """What the person saw. If the results have moved since, nothing is adopted."""

    def apply(self, draft: Draft, author: Author) -> Effect:
        items, key = draft.stored, Key(Kind.SIF, self.sif)
        sif = items.get(Sif, self.sif)
        if self.choice == "withdraw":
            draft.put(key, draft.open(key) | {"adopted": None})
            return Effect(summary=[f"Withdrew the adopted target of {sif.tag}."])
        standing = listings.standing(items, projects.heading(items.connection, items.project_id), sif)
        if standing.is_recomputing or draft.changed or self.basis not in (None, standing.basis):
            raise RefusedError("The results have just moved. Look at them again before adopting a target.")
        target, reason = self._target(standing), self.reason.strip()
        if not reason and (why := standing.why_a_reason_is_needed(target)):
            raise invalid(f"{why} Write down the reason.", "reason")
        if self.choice == "keep" and sif.adopted:
            reason = reason or sif.adopted.reason
        adoption = target.model_dump(mode="json", include={"sil", "mode", "target_pfd", "target_pfh"})
        adoption |= {"reason": reason, "by": author.name, "at": timestamp(), "basis": standing.basis}
        draft.put(key, draft.open(key) | {"adopted": adoption})
        verb = "Confirmed" if target == standing.adopted else "Adopted"
        was = f", in place of {standing.adopted.words}" if standing.adopted and verb == "Adopted" else ""
        return Effect(
            summary=[f"{verb} {target.words} for {sif.tag}{was}.", *([f"Reason: {reason}"] if reason else [])]
        )

    def _target(self, standing: Standing) -> Target:
        choices = {f"sil-{sil}": standing.adoptable(Target(sil=sil)) for sil in Sil}
        choices |= {
            one.id: standing.adoptable(one.target) for one in standing.assessed if one.target and one.target.sil
        }
        if not (target := {**choices, "proposed": standing.proposed, "keep": standing.adopted}.get(self.choice)):
            raise invalid("There is no such result to adopt.", "choice")
        return target
