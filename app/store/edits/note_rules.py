"""What no change may do to notes and meetings. Undo and restore are held to it as edits are."""

from app.model.appearance import appearance
from app.model.minutes import Meeting, Minute
from app.model.problems import invalid
from app.model.text import fold
from app.store.edits.draft import Draft
from app.store.errors import ForbiddenError, RefusedError
from app.store.history import former_minutes
from app.store.history.trail import Author
from app.store.items import DETAILS, Key
from app.store.people import members
from app.store.people.members import Permission
from app.store.review import review_notes


def enforce(draft: Draft, author: Author) -> None:
    stored = draft.stored
    for key, item in draft.changed.items():
        before = stored.find(key)
        if isinstance(before, Minute) and not (isinstance(item, Minute) and item.text == before.text):
            if review_notes.must_stay(stored, before) or (before.answers and review_notes.is_comment(stored, before)):
                raise ForbiddenError(f"{before.tag} is part of a revision's review, and stays as it was written.")
            if before.type == "comment" and before.by != author.name and author.id:
                members.require(stored.connection, stored.project_id, author.id, Permission.MANAGE)
        if isinstance(before, Minute) and isinstance(item, Minute):
            _keep_answers(draft, before, item, author)
        if isinstance(before, Minute | Meeting) and item and fold(item.label) != fold(before.label):
            _refuse_former_tag(draft, key, item.label)
        if isinstance(item, Meeting) and item.is_open and stored.find(DETAILS):
            for other in (meeting for meeting in stored.all(Meeting) if meeting.is_open and meeting.id != item.id):
                raise RefusedError(f"Meeting {other.tag} is still going on. End it first.")


def _keep_answers(draft: Draft, before: Minute, after: Minute, author: Author) -> None:
    stored, lost = draft.stored, [answer for answer in before.answers if answer not in after.answers]
    is_anothers = any(answer.by != author.name for answer in lost)
    if (lost and review_notes.is_comment(stored, before)) or (is_anothers and review_notes.must_stay(stored, before)):
        raise ForbiddenError(f"The answers to {before.tag} are part of a revision's review, and stay as written.")
    if is_anothers and author.id:
        members.require(stored.connection, stored.project_id, author.id, Permission.MANAGE)


def _refuse_former_tag(draft: Draft, key: Key, tag: str) -> None:
    holders = {
        item
        for former, item in former_minutes.former_tags(draft.stored, key.kind)
        if appearance(former) == appearance(tag)
    }
    if (present := draft.stored.key_for(key.kind, tag)) and present in draft.changed:
        holders.add(present.id)
    if holders and key.id not in holders:
        raise invalid(f"Another {key.kind} had the tag {tag}, and a tag is used only once.", "tag")
