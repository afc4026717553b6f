"""What was said of a revision: the comments on its pages and those given with signatures, with their answers."""

from collections.abc import Sequence

from app.model.minutes import Minute
from app.store.errors import NotFoundError
from app.store.items import Items
from app.store.review import review_notes, revisions
from app.store.review.revisions import Revision, Signature


def with_signatures(draft: Items, revision: Revision) -> list[Minute]:
    """Every note of its review, oldest first. A signature's comment that nobody has answered is not stored."""
    notes = review_notes.of_revision(draft, revision)
    signed = [_comment(revision, signature, notes) for signature in revision.signatures if signature.comment]
    return sorted({note.id: note for note in [*notes, *signed]}.values(), key=lambda note: note.at)


def of_reviewers(draft: Items, revision: Revision) -> list[Minute]:
    """Without what the team said on the draft in the meantime."""
    return [
        note
        for note in with_signatures(draft, revision)
        if note.type == "comment" and (note.revision or note.by in revision.reviewers.values())
    ]


def of_signature(draft: Items, comment_id: str) -> Minute:
    revision_id, _, user_id = comment_id.partition("-")
    revision = revisions.intact(draft.connection, draft.project_id, revision_id)
    if not (signature := revision.signature_of(user_id)) or not signature.comment:
        raise NotFoundError("There is no such comment.")
    return _comment(revision, signature, review_notes.of_revision(draft, revision))


def _comment(revision: Revision, signature: Signature, notes: Sequence[Minute]) -> Minute:
    for note in notes:
        if note.with_signature and (note.by, note.at) == (signature.name, signature.at):
            return note
    return Minute(
        id=f"{revision.id}-{signature.user_id}",
        tag="Signature",
        type="comment",
        text=signature.comment,
        revision=revision.label,
        by=signature.name,
        at=signature.at,
        with_signature=True,
    )
