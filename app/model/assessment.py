"""What every assessment has. Each method adds its own inputs in a subclass."""

from collections.abc import Iterator

from pydantic import Field

from app.model.hazard import Hazard
from app.model.parts import Item, Kind, Name, Reference, Row
from app.model.sif import Sif
from app.model.text import FilledLine, Line, Note, Tag


class Acceptance(Row):
    """A facilitator's reason for letting a finding stand. It holds while the finding has the same `basis`."""

    code: Tag
    subject: Note = ""
    basis: Tag
    reason: FilledLine
    by: Line = ""
    at: Line = ""

    noun = "acceptance of"

    @property
    def label(self) -> str:
        return self.code


class Assessment(Item):
    tag: Tag
    hazard: Tag
    sif: Tag = Field(title="SIF")
    method: str
    name: Line = ""
    rationale: Note = ""
    accepted: list[Acceptance] = Field(default=[], max_length=500, title="accepted findings")

    item_kind = Kind.ASSESSMENT
    noun = "assessment"

    def references(self) -> Iterator[Reference]:
        yield Reference(("hazard",), Name(Hazard.noun, self.hazard, Kind.HAZARD), needed=True)
        yield Reference(("sif",), Name(Sif.noun, self.sif, Kind.SIF), needed=True)
