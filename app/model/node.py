"""A HAZOP node: a part of a unit, with what it is designed to do."""

from typing import Annotated

from app.model.document import Document
from app.model.parts import Item, Kind, RefersTo, Register
from app.model.text import Choice, Line, Note, Tag, Tags


class Node(Item):
    """A hazard names its node, and a SIF belongs to the nodes of its hazards."""

    tag: Tag
    name: Line = ""
    unit: Choice = ""
    design_intent: Note = ""
    notes: Note = ""
    documents: Annotated[Tags, RefersTo(Document)] = []

    item_kind = Kind.NODE
    kept_in = Register(most=1_000, tag_prefix="N", guidance="Lists and reports group the hazards by unit and node.")
    noun = "node"
