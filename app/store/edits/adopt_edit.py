"""Adopting a SIF's target, and confirming it after its inputs have moved."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from app.methods.result import Target
from app.model.criteria import Criteria
from app.model.parts import Kind
from app.model.problems import invalid
from app.model.sif import Sif
from app.model.sil import Sil
from app.model.text import Note
from app.store import projects
from app.store.canonical import timestamp
from app.store.changes import Effect
from app.store.edits.draft import Draft
from app.store.errors import RefusedError
from app.store.history.trail import Author
from app.store.items import Key
from app.store.queries import listings
from app.study.chosen_figure import tightened
from app.study.in_force import InForce
from app.study.sif_status import SifStatus
from app.study.targets import Budgets, SifTarget, budgets_in_words


class Adopt(BaseModel):
    """`choice` is `proposed`, `keep`, `withdraw`, `figure`, an assessment's id, or `sil-` and a SIL."""

    model_config = ConfigDict(extra="forbid")

    op: Literal["adopt"] = "adopt"
    sif: str
    choice: str = "proposed"
    figure: float | None = Field(default=None, gt=0, le=1, allow_inf_nan=False)
    """For that choice: a PFD in low demand, and otherwise a PFH. Any budgets are scaled to it."""
    reason: Note = ""
    basis: str | None = None
    """What the person saw. If the results have moved since, nothing is adopted."""

    def apply(self, draft: Draft, author: Author) -> Effect:
        items, key = draft.stored, Key(Kind.SIF, self.sif)
        sif = items.get(Sif, self.sif)
        if self.choice == "withdraw":
            draft.put(key, draft.open(key) | {"adopted": None})
            return Effect(summary=[f"Withdrew the adopted target of {sif.tag}."])
        status = listings.status(items, projects.heading(items.connection, items.project_id), sif)
        # Adopting one SIF's target moves no other, so one change may adopt several.
        has_changed = any(patch.path[:1] != ("adopted",) for patch in draft.patches())
        if not status.solved or has_changed or self.basis not in (None, status.basis):
            raise RefusedError("The results have just moved. Look at them again before adopting a target.")
        (target, budgets), reason = self._target(status, status.solved, items.get(Criteria)), self.reason.strip()
        why = status.why_a_reason_is_needed(target)
        if self.choice == "keep" and status.is_below_study:
            why = why or "An adopted budget is less strict than the proposed one."
        if why and not reason:
            raise invalid(f"{why} Write down the reason.", "reason")
        if self.choice == "keep" and sif.adopted:
            reason = reason or sif.adopted.reason
        adoption = target.model_dump(mode="json", include={"sil", "mode", "target_pfd", "target_pfh"})
        adoption |= {"reason": reason, "by": author.name, "at": timestamp(), "basis": status.basis}
        adoption["budgets"] = [
            {"hazard": hazard, "subsystem": tag, "pfd": pfd}
            for hazard, own in budgets.items()
            for tag, pfd in own.items()
        ]
        draft.put(key, draft.open(key) | {"adopted": adoption})
        verb = "Confirmed" if target == status.adopted else "Adopted"
        was = f", in place of {status.adopted.words}" if status.adopted and verb == "Adopted" else ""
        summary = [f"{verb} {target.words} for {sif.tag}{was}.", *budgets_in_words(budgets)]
        return Effect(summary=summary + ([f"Reason: {reason}"] if reason else []))

    def _target(self, status: SifStatus, solved: SifTarget, criteria: Criteria) -> tuple[Target, Budgets]:
        if self.choice == "figure":
            if not self.figure:
                raise invalid("Give the figure to adopt.", "figure")
            return tightened(solved, self.figure, criteria.band_edge)
        choices: dict[str, Target | None] = {f"sil-{sil}": status.adoptable(Target(sil=sil)) for sil in Sil}
        choices |= {row.id: status.adoptable(row.target) for row in status.assessed if row.target and row.target.sil}
        if not (target := (choices | {"proposed": status.asked, "keep": status.adopted}).get(self.choice)):
            raise invalid("There is no such result to adopt.", "choice")
        if self.choice == "keep":
            return target, status.budgets
        if status.asked and target.words == status.asked.words:
            return target, solved.budgets
        # Another figure, or the worst edge of another band, splits in the same proportions.
        in_force = InForce.of_target(status.sif, target, solved.mode)
        figure = in_force.pfd if solved.mode == "low" else in_force.pfh
        is_split = figure is not None and figure < 1
        return target, tightened(solved, figure, criteria.band_edge)[1] if figure and is_split else {}
