"""A safety instrumented function: what its designer needs, and the target that the team adopted."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from app.model.acceptance import Acceptance
from app.model.document import Document
from app.model.mitigation import subsystem_name
from app.model.parts import Item, Kind, Name, Part, Reference, RefersTo, Register, Row
from app.model.quantities import Hours, Seconds
from app.model.sil import Sil
from app.model.text import Line, Note, Tag, Tags

Mode = Literal["low", "high", "continuous"]
MODES = {"low": "Low demand", "high": "High demand", "continuous": "Continuous"}


class Budget(Row):
    """The part of a target that one subsystem of a mitigation model must meet."""

    hazard: Tag
    subsystem: Tag
    pfd: float = Field(ge=0, le=1, title="PFD")

    noun = "budget of"

    @property
    def label(self) -> str:
        return self.subsystem


class Adoption(Part):
    sil: Sil = Field(title="SIL")
    mode: Mode | None = None
    target_pfd: float | None = Field(default=None, gt=0, le=1)
    target_pfh: float | None = Field(default=None, gt=0)
    budgets: list[Budget] = Field(default=[], max_length=5_000)
    reason: Note = ""
    by: Line = ""
    at: Line = ""
    basis: Line = ""
    """A hash of the inputs and results that the team saw. When it no longer matches, the target is flagged."""


class Sif(Item):
    tag: Tag
    name: Line = ""
    notes: Note = ""
    safe_state: Line = ""
    sensors: Line = ""
    logic_solver: Line = ""
    final_elements: Line = ""
    trip_point: Line = ""
    equipment: Tags = []
    documents: Annotated[Tags, RefersTo(Document)] = []
    look_again: Annotated[list[Tag], RefersTo(Document)] = Field(default=[], title="revised documents to look at")
    """Those that it rests on, and that have had a new revision since anyone looked."""
    process_safety_time: Seconds = Seconds()
    response_time: Seconds = Seconds()
    proof_test_hours: Hours = Field(default=Hours(), title="proof test interval")
    mode: Mode | None = None
    """Blank follows the assessments."""
    adopted: Adoption | None = Field(default=None, title="adopted target")
    accepted: list[Acceptance] = Field(default=[], max_length=500, title="accepted findings")

    item_kind = Kind.SIF
    kept_in = Register(most=5_000, tag_prefix="SIF")
    noun = "SIF"

    def references(self) -> Iterator[Reference]:
        yield from super().references()
        for budget in self.adopted.budgets if self.adopted else ():
            row = ("adopted", "budgets", budget.id)
            yield Reference((*row, "hazard"), Name("hazard", budget.hazard, Kind.HAZARD), needed=True)
            yield Reference((*row, "subsystem"), subsystem_name(budget.hazard, budget.subsystem), needed=True)

    @property
    def is_too_slow(self) -> bool:
        response, allowed = self.response_time.exact, self.process_safety_time.exact
        return response is not None and allowed is not None and response >= allowed
