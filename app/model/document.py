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


def _number(tag: str) -> str:
    if re.search("[,;]", tag):
        raise ValueError("A document's number cannot hold a comma or a semicolon, because lists use them.")
    return tag


class Document(Item):
    """Its tag is its number, and its name is its title. The store keeps the attached file, under its hash."""

    tag: Annotated[Tag, AfterValidator(_number)]
    name: Line = ""
    revision: Choice = ""
    notes: Note = ""
    file_name: Line = Field(default="", title="attached file")
    file_hash: Annotated[str, AfterValidator(_hash)] = Field(default="", title="hash of the attached file")
    file_revision: Choice = Field(default="", title="revision of the attached file")
    file_attached_at: Line = ""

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

    @property
    def has_older_file(self) -> bool:
        """The revision has changed since its file was attached."""
        return bool(self.file_hash) and self.file_revision not in ("", self.revision)
