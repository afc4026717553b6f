"""A drawing, datasheet or report that the study rests on."""

import re
from typing import Annotated

from pydantic import AfterValidator, Field

from app.model.parts import Item, Kind, Register
from app.model.text import Choice, Line, Note, Tag


def _hash(text: str) -> str:
    if not re.fullmatch("([0-9a-f]{64})?", text):
        raise ValueError("This must be blank, or the SHA-256 of an attached file: 64 digits and small letters.")
    return text


class Document(Item):
    """Its tag is its number, and its name is its title. The store keeps the attached file, under its hash."""

    tag: Tag
    name: Line = ""
    revision: Choice = ""
    notes: Note = ""
    file_name: Line = Field(default="", title="attached file")
    file_hash: Annotated[str, AfterValidator(_hash)] = Field(default="", title="hash of the attached file")

    item_kind = Kind.DOCUMENT
    kept_in = Register(
        most=2_000,
        tag_prefix="DOC",
        guidance="The tag is the document's number. A workbook names an attached file, but does not hold it.",
    )
    noun = "document"

    @property
    def citation(self) -> str:
        return f"{self.tag} rev {self.revision}" if self.revision else self.tag
