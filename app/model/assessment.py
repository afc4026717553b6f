"""What every assessment has. Each method adds its own inputs in a subclass."""

from collections.abc import Iterator

from pydantic import Field

from app.model.acceptance import Acceptance as Acceptance
from app.model.hazard import Hazard
from app.model.parts import Item, Kind, Name, Reference, Register
from app.model.sif import Sif
from app.model.text import Line, Note, Tag


class Assessment(Item):
    tag: Tag
    hazard: Tag
    sif: Tag = Field(title="SIF")
    method: str
    name: Line = ""
    rationale: Note = ""
    accepted: list[Acceptance] = Field(default=[], max_length=500, title="accepted findings")

    item_kind = Kind.ASSESSMENT
    kept_in = Register(most=20_000, tag_prefix="A", fixed=("method",))
    noun = "assessment"

    @property
    def layer_tags(self) -> list[str]:
        """Of the layers that it names itself, apart from its hazard's."""
        return []

    def references(self) -> Iterator[Reference]:
        yield from super().references()
        yield Reference(("hazard",), Name(Hazard.noun, self.hazard, Kind.HAZARD), needed=True)
        yield Reference(("sif",), Name(Sif.noun, self.sif, Kind.SIF), needed=True)
