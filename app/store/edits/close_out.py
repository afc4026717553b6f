"""The edits that answer an action or a comment, and close it."""

from typing import ClassVar, Literal

from pydantic import BaseModel, ConfigDict

from app.model.minutes import NOTE_TYPES, Answer, Minute
from app.model.parts import Kind
from app.model.prevention import Layer
from app.model.problems import invalid, validated
from app.model.text import shortened
from app.store.canonical import timestamp
from app.store.changes import Effect
from app.store.edits import integrity, registers
from app.store.edits.draft import GONE, Draft
from app.store.edits.note_edits import set_status
from app.store.errors import NotFoundError
from app.store.history import former_minutes
from app.store.history.trail import Author
from app.store.items import Key
from app.store.people import members
from app.store.people.members import Permission
from app.store.review import review_comments


class Reply(BaseModel):
    """Add an answer to a note. `note` is its id, or `REVISION_ID-USER_ID` for the comment of a signature."""

    model_config = ConfigDict(extra="forbid")

    op: Literal["answer"] = "answer"
    note: str
    response: str = ""
    evidence: str = ""

    permission: ClassVar[Permission] = Permission.COMMENT

    def apply(self, draft: Draft, author: Author) -> Effect:
        key, note = _find(draft, self.note)
        typed = {"response": self.response, "evidence": self.evidence, "by": author.name, "at": timestamp()}
        answer, data = validated(Answer, typed), draft.open(key)
        draft.put(key, data | {"answers": [*data["answers"], answer.model_dump()]})
        said = shortened(" ".join((answer.response or answer.evidence).split()), 300)
        return Effect(created=answer.id, summary=[f"Answered {_in_words(note)}: “{said}”"])


class Close(BaseModel):
    """Close a note or reopen it. Closing a recommendation needs `layer`, which says what becomes of its layer."""

    model_config = ConfigDict(extra="forbid")

    op: Literal["close"] = "close"
    note: str
    status: Literal["open", "closed"] = "closed"
    layer: Literal["", "built", "proposed", "removed"] = ""

    permission: ClassVar[Permission] = Permission.COMMENT
    """Enough for one's own comment. Any other note needs Permission.EDIT."""

    def apply(self, draft: Draft, author: Author) -> Effect:
        key, note = _find(draft, self.note)
        if author.id and not (note.type == "comment" and note.by == author.name and not self.layer):
            members.require(draft.stored.connection, draft.stored.project_id, author.id, Permission.EDIT)
        verb = "Closed" if self.status == "closed" else "Reopened"
        lines = [f"{verb} {_in_words(note)}."] if note.status != self.status else []
        set_status(draft, key, self.status, author)
        layer_key = draft.key_for(Kind.LAYER, note.layer) if note.layer else None
        layer = draft.get(layer_key) if layer_key else None
        if layer_key and isinstance(layer, Layer) and layer.status == "proposed" and self.status == "closed":
            lines.append(self._settle(draft, layer_key, layer))
        elif self.layer:
            raise invalid(f"{note.tag} has no proposed layer to decide on. Look at it again.", "layer")
        return Effect(summary=lines)

    def _settle(self, draft: Draft, key: Key, layer: Layer) -> str:
        if not self.layer:
            raise invalid(f"Say whether {layer.tag} was built.", "layer")
        if self.layer == "built":
            draft.put(key, layer.model_copy(update={"status": "existing"}))
            return f"{layer.tag} was built, so it is now an existing layer."
        if self.layer == "proposed":
            return f"{layer.tag} was not built, and stays proposed."
        for user in draft.stored.dependents(key):
            if user.kind in (Kind.HAZARD, Kind.ASSESSMENT):
                for use in list(draft.get(user).references()):
                    if use.name in layer.declares().values():
                        integrity.let_go(draft, user, use)
        return f"{layer.tag} was not built, and is removed from the scenarios."


def _find(draft: Draft, note_id: str) -> tuple[Key, Minute]:
    """A signature never changes, so its comment is copied to a note when it is first answered or closed."""
    key = Key(Kind.NOTE, note_id)
    if "-" in note_id:
        comment = review_comments.of_signature(draft.stored, note_id)
        key = Key(Kind.NOTE, comment.id)
        if comment.id == note_id:
            tag = former_minutes.next_tag(draft, Kind.NOTE, "C")
            key = registers.add(draft, Kind.NOTE, comment.model_dump() | {"tag": tag})
    if not isinstance(note := draft.find(key), Minute):
        raise NotFoundError(GONE)
    return key, note


def _in_words(note: Minute) -> str:
    return f"{NOTE_TYPES[note.type].lower()} {note.tag}"
