"""The edits that write notes and run meetings."""

from typing import ClassVar, Literal

from pydantic import BaseModel, ConfigDict

from app.model.assessment import Assessment
from app.model.minutes import NOTE_TYPES, Meeting, Minute, NoteType
from app.model.parts import Kind
from app.model.problems import invalid
from app.store.canonical import timestamp
from app.store.changes import Effect
from app.store.edits import registers
from app.store.edits.draft import Draft
from app.store.errors import RefusedError
from app.store.history import filters, former_minutes
from app.store.history.trail import Action, Author
from app.store.items import Items, Key
from app.store.people import presence
from app.store.people.members import Permission
from app.store.review import covers

_PREFIXES = {"action": "ACT", "assumption": "ASM", "parked": "PARK", "comment": "C"}


class Jot(BaseModel):
    """Write a comment, an action, an assumption or a parked item. `about` is a kind and an id.

    `revision` is the id of the revision on whose page it is written, if any.
    """

    model_config = ConfigDict(extra="forbid")

    op: Literal["note"] = "note"
    type: NoteType = "comment"
    text: str
    about: tuple[Literal["hazard", "sif", "assessment", "revision"], str] | None = None
    revision: str = ""
    owner: str = ""
    due: str = ""
    priority: str = ""

    @property
    def permission(self) -> Permission:
        return Permission.COMMENT if self.type == "comment" else Permission.EDIT

    def apply(self, draft: Draft, author: Author) -> Effect:
        stored = draft.stored
        values = {"type": self.type, "text": self.text, "by": author.name, "at": timestamp()}
        values |= {"owner": self.owner, "due": self.due, "priority": self.priority} if self.type == "action" else {}
        kind, item_id = self.about or ("", "")
        subjects = []
        revision_id = item_id if kind == "revision" else self.revision
        if revision_id:
            values["revision"] = covers.find(stored.connection, stored.project_id, revision_id).label
            subjects.append(f"revision {values['revision']}")
        # A revision may hold an item that the draft no longer has.
        if kind not in ("", "revision") and (not revision_id or draft.find(Key(Kind(kind), item_id))):
            item = draft.get(Key(Kind(kind), item_id))
            values[kind] = item.label
            if self.type == "action" and isinstance(item, Assessment):
                values["sif"] = item.sif
            subjects.insert(0, values[kind])
        subject = " in ".join(subjects) or "the project"
        values["tag"] = former_minutes.next_tag(draft, Kind.NOTE, _PREFIXES[self.type])
        key = registers.add(draft, Kind.NOTE, values)
        said = " ".join(self.text.split())[:300]
        words = f"Added {NOTE_TYPES[self.type].lower()} {draft.get(key).label} on {subject}: “{said}”"
        return Effect(created=key.id, summary=[words])


class Meet(BaseModel):
    """Start a meeting, add those who are here to its attendance, or end it."""

    model_config = ConfigDict(extra="forbid")

    op: Literal["meeting"] = "meeting"
    step: Literal["start", "attend", "end"]
    name: str = ""
    date: str = ""

    permission: ClassVar[Permission] = Permission.EDIT

    def apply(self, draft: Draft, author: Author) -> Effect:
        stored, meeting = draft.stored, open_meeting(draft.stored)
        here = [
            author.name,
            *(tab.name for tab in presence.tabs(stored.connection, [stored.project_id])[stored.project_id]),
        ]
        if meeting and self.step != "start":
            during = filters.Filter(since=meeting.started_at)
            spoke = filters.filtered(stored.connection, stored.project_id, during, 5000)
            here += [entry.author for entry in reversed(spoke) if entry.author_id and entry.action != Action.RESET]
        # The attendance is edited as one line with commas between the names.
        here = [name.replace(",", "").replace(";", "") for name in here]
        if self.step == "start":
            values = {"name": self.name, "date": self.date or timestamp()[:10], "started_at": timestamp()}
            values["tag"] = former_minutes.next_tag(draft, Kind.MEETING, "M")
            key = registers.add(draft, Kind.MEETING, values | {"attendance": list(dict.fromkeys(here))[:100]})
            return Effect(created=key.id, summary=[f"Started meeting {draft.get(key).label}."])
        if not meeting:
            raise RefusedError("No meeting is going on.")
        key = Key(Kind.MEETING, meeting.id)
        data = draft.open(key) | {"attendance": list(dict.fromkeys(meeting.attendance + here))[:100]}
        draft.put(key, data | ({"ended_at": timestamp()} if self.step == "end" else {}))
        return Effect(summary=[f"Ended meeting {meeting.tag}."] if self.step == "end" else [])


def open_meeting(items: Items) -> Meeting | None:
    return next((meeting for meeting in items.all(Meeting) if meeting.is_open), None)


def set_status(draft: Draft, key: Key, status: str, author: Author) -> None:
    """Closing records who and when, and reopening clears that."""
    data = draft.open(key)
    if data["status"] != status:
        by, at = (author.name, timestamp()) if status == "closed" else ("", "")
        draft.put(key, data | {"status": status, "closed_by": by, "closed_at": at})


def refuse_to_reword(draft: Draft, key: Key) -> None:
    note = draft.find(key)
    if isinstance(note, Minute) and note.type == "comment":
        raise invalid("A comment stays as its author wrote it.")
