"""Letting a finding stand, as an assessment or a SIF records it."""

from app.model.parts import Row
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
