"""What a project says about itself."""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from app.model.parts import Item, Kind, Name
from app.model.text import FilledLine, Line, Note


def _picture(address: str) -> str:
    form = (
        r"data:image/(png;base64,iVBO|jpeg;base64,/9j/)(?:[A-Za-z0-9+/]{4})+(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?"
    )
    if address and (len(address) > 400_000 or not re.fullmatch(form, address)):
        raise ValueError("A logo must be a PNG or a JPEG of at most 300 kB, as a data: address.")
    return address


class Details(Item):
    name: FilledLine
    description: Note = ""
    client: Line = ""
    company: Line = Field(default="", title="author of the report")
    document_number: Line = ""
    paper: Literal["a4", "letter"] = "a4"
    logo: Annotated[str, AfterValidator(_picture)] = ""
    archived: bool = False

    item_kind = Kind.PROJECT
    noun = "the project"

    @property
    def label(self) -> str:
        return ""

    def declares(self) -> dict[str, Name]:
        return {}
