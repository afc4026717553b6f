"""The notes that belong to a revision's review. They stay with it, whatever happens to the draft."""

from collections.abc import Sequence

from app.model.minutes import Minute
from app.store.history import former_minutes, imports
from app.store.items import Items
from app.store.review.covers import Cover, covers


def of_revision(draft: Items, revision: Cover) -> list[Minute]:
    """An imported note is of no review here, whichever revision or time it names."""
    issued, imported = (
        covers(draft.connection, draft.project_id),
        imports.of_project(draft.connection, draft.project_id),
    )
    return [
        note
        for note in former_minutes.every_note(draft)
        if note not in imported and (review := _review_of(note, issued)) and review.id == revision.id
    ]


def about(frozen: Items, draft: Items, revision: Cover, item_ids: Sequence[str]) -> list[Minute]:
    """For a page of a revision: the notes that it froze, and those of its review."""

    def is_wanted(note: Minute) -> bool:
        keys = (frozen.key_for(use.name.owner, use.name.text) for use in note.references())
        return any(key and key.id in item_ids for key in keys)

    return list(filter(is_wanted, [*frozen.all(Minute), *of_revision(draft, revision)]))


def must_stay(draft: Items, note: Minute) -> bool:
    """A program that uses the API need not name the revision, so a reviewer's comment on any item counts too."""
    review = _review_of(note, covers(draft.connection, draft.project_id))
    if not review or note in imports.of_project(draft.connection, draft.project_id):
        return False
    return bool(note.revision or (note.subject and note.by in review.reviewers.values()))


def is_comment(draft: Items, note: Minute) -> bool:
    """Whether it is among the comments that a revision's page shows."""
    review = note.type == "comment" and _review_of(note, covers(draft.connection, draft.project_id))
    return bool(review) and note not in imports.of_project(draft.connection, draft.project_id)


def _review_of(note: Minute, issued: Sequence[Cover]) -> Cover | None:
    """The revision that it names. A comment that names none is of the one that was the latest then."""
    if note.revision or note.type != "comment":
        return next((cover for cover in issued if cover.label == note.revision), None)
    return next((cover for cover in issued if cover.issued_at <= note.at), None)
