"""A modifier or a cause frequency that many scenarios use, such as the occupancy of an area."""

from typing import Literal

from pydantic import Field

from app.model.parts import Item, Kind, Name, Register
from app.model.quantities import Frequency, Probability
from app.model.text import Line, Note, Tag

Use = Literal["probability", "frequency"]
"""The name of the field that holds the number, here and in each row that uses it."""


class SharedValue(Item):
    """Each row that uses it keeps a copy of its number, so that no calculation needs the register."""

    tag: Tag
    name: Line = ""
    use: Use = Field(default="probability", title="kind of value")
    probability: Probability = Probability()
    frequency: Frequency = Frequency()
    notes: Note = ""

    item_kind = Kind.VALUE
    kept_in = Register(
        most=2_000,
        tag_prefix="V",
        guidance="A value stands only here, however many scenarios use it. Its kind is probability or frequency.",
    )
    noun = "shared value"

    @property
    def number(self) -> Probability | Frequency:
        return self.probability if self.use == "probability" else self.frequency


def value_name(tag: str) -> Name:
    return Name(SharedValue.noun, tag, Kind.VALUE)
