"""A safety instrumented function."""

from pydantic import Field

from app.model.parts import Item, Kind
from app.model.quantities import Hours
from app.model.text import Line, Note, Tag


class Sif(Item):
    tag: Tag
    name: Line = ""
    notes: Note = ""
    proof_test_hours: Hours = Field(default=Hours(), title="proof test interval")

    kind = Kind.SIF
    noun = "SIF"
