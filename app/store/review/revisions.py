"""Revisions: frozen versions issued for review, and the signatures on them. Neither ever changes."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Literal

from pydantic import BaseModel, JsonValue
from sqlalchemy import Connection, insert, select

from app import __version__
from app.methods.registry import ENGINE_VERSION
from app.methods.result import Recorded, Target
from app.model.appearance import appearances
from app.model.parts import Kind, Part, new_id
from app.model.problems import invalid
from app.model.text import Line, Note, Tag, duplicate_message, fold
from app.store import changes, projects
from app.store.canonical import canonical, digest, document, timestamp
from app.store.database import Database
from app.store.database.tables import revisions, signatures
from app.store.errors import ForbiddenError, NotFoundError, RefusedError
from app.store.history import trail
from app.store.history.snapshots import Snapshot
from app.store.history.trail import Action, Author
from app.store.items import Key
from app.store.people import invited, members, password_changes
from app.store.people.members import Permission
from app.store.review.covers import Cover as Cover
from app.store.review.covers import covers
from app.store.review.seals import AlteredError, Seals, revision_hash
from app.study import release_1
from app.study.proof import Proof
from app.study.sif_status import SifStatus, statuses_of
from app.study.targets import SifTarget

Meaning = Literal["approved", "changes-requested"]


class Status(StrEnum):
    IN_REVIEW = "in-review"
    CHANGES_REQUESTED = "changes-requested"
    APPROVED = "approved"
    SUPERSEDED = "superseded"
    REPLACED = "replaced"
    """A later revision was issued before this one was decided."""
    ALTERED = "altered"
    """What is stored does not match its hash."""

    @property
    def label(self) -> str:
        return "Replaced before approval" if self is Status.REPLACED else self.replace("-", " ").capitalize()


class Request(Part, defer_build=False):
    """What the facilitator asks for. `version` is the one they looked at, and `reviewers` are user ids."""

    label: Tag
    purpose: Line = ""
    reviewers: list[str]
    version: int
    open_points_seen: bool = False
    proof_reason: Note = ""
    """Why it is issued although its proof does not hold."""
    proof_reason_asked: bool = False
    """The page asks for that reason, and so must be given one."""


class Signature(BaseModel, frozen=True):
    user_id: str
    name: str
    role: str
    meaning: Meaning
    comment: Note
    at: str
    revision_hash: str
    after_reset: password_changes.Reset | None = None
    """The latest reset of the signer's password before they signed."""
    after_invitation: invited.Invited | None = None
    """The facilitator's invitation that made the signer's account."""


class Revision(Cover, frozen=True):
    hash: str
    status: Status
    signatures: list[Signature]
    is_latest: bool

    @property
    def was_approved(self) -> bool:
        return self.status in (Status.APPROVED, Status.SUPERSEDED)

    @property
    def is_altered(self) -> bool:
        return self.status is Status.ALTERED

    def signature_of(self, user_id: str) -> Signature | None:
        return next((signature for signature in self.signatures if signature.user_id == user_id), None)

    def waits_for(self, user_id: str) -> bool:
        return self.is_latest and not self.is_altered and user_id in self.reviewers and not self.signature_of(user_id)


@dataclass(frozen=True)
class Frozen:
    snapshot: Snapshot
    targets: dict[str, Recorded]
    results: dict[str, JsonValue]
    """Both by assessment id."""
    sifs: dict[str, SifTarget]
    """By SIF id."""
    proof: Proof | None

    @property
    def statuses(self) -> list[SifStatus]:
        return statuses_of(self.snapshot.project, self.targets, self.sifs)

    @property
    def all_targets(self) -> dict[str, Target]:
        """Of assessments and of SIFs, by id."""
        return {**self.targets, **{key: target.shown for key, target in self.sifs.items()}}


def listed(connection: Connection, project_id: str) -> list[Revision]:
    """The newest first, each checked against its hash. One that fails has no signatures to show."""
    own = {"project_id": project_id}
    hashes = {row.id: row.hash for row in connection.execute(select(*revisions.c["id", "hash"]).filter_by(**own))}
    if not hashes:
        return []
    seals = Seals(connection, project_id)
    found: list[Revision] = []
    for cover in covers(connection, project_id):
        status, signed = Status.ALTERED, []
        if seals.holds_revision(cover.id):
            texts = connection.scalars(select(signatures.c.data).filter_by(**own, revision_id=cover.id))
            signed = sorted(map(Signature.model_validate_json, texts), key=lambda signature: signature.at)
            status = _status(cover, signed, later=found)
        found.append(
            Revision(**dict(cover), hash=hashes[cover.id], status=status, signatures=signed, is_latest=not found)
        )
    return found


def waiting_for(connection: Connection, project_id: str, user_id: str) -> Revision | None:
    """The latest revision, if this person has yet to sign it. Only then is any content hashed."""
    for cover in covers(connection, project_id)[:1]:
        own = select(signatures.c.user_id).filter_by(project_id=project_id, revision_id=cover.id, user_id=user_id)
        if user_id in cover.reviewers and not connection.scalar(own):
            revision = get(connection, project_id, cover.id)
            return revision if revision.waits_for(user_id) else None
    return None


def _status(cover: Cover, signed: Sequence[Signature], later: Sequence[Revision]) -> Status:
    if any(signature.meaning == "changes-requested" for signature in signed):
        return Status.CHANGES_REQUESTED
    if {signature.user_id for signature in signed} != cover.reviewers.keys():
        return Status.REPLACED if later else Status.IN_REVIEW
    return Status.SUPERSEDED if any(other.was_approved for other in later) else Status.APPROVED


def get(connection: Connection, project_id: str, revision_id: str) -> Revision:
    if found := next((revision for revision in listed(connection, project_id) if revision.id == revision_id), None):
        return found
    raise NotFoundError("There is no such revision.")


def intact(connection: Connection, project_id: str, revision_id: str) -> Revision:
    """For whatever signs, exports or prints it."""
    if (revision := get(connection, project_id, revision_id)).is_altered:
        raise AlteredError(f"Revision {revision.label}")
    return revision


def baselines(issued: Sequence[Revision], revision: Revision | None) -> list[Revision]:
    """What to compare a revision, or the draft, with: the last approved one, and the one just before.

    The one before is not enough, since issuing twice would hide what moved after the approval.
    """
    earlier = [other for other in issued if not revision or other.number < revision.number]
    earlier = [candidate for candidate in earlier if not candidate.is_altered]
    approved = [other for other in earlier if other.was_approved][:1]
    return approved + [other for other in earlier[:1] if other not in approved]


def frozen(connection: Connection, project_id: str, revision: Cover) -> Frozen:
    if not Seals(connection, project_id).holds_revision(revision.id):
        raise AlteredError(f"Revision {revision.label}")
    content = json.loads(
        connection.scalar(select(revisions.c.content).filter_by(project_id=project_id, id=revision.id)) or ""
    )
    documents = {Key(Kind(kind), item_id): data for kind, item_id, data in content["items"]}
    targets = {key: Recorded.model_validate(data) for key, data in content["targets"].items()}
    snapshot = Snapshot.of(revision.version, documents)
    if "sifs" not in content:
        return Frozen(snapshot, targets, content["results"], release_1.targets_of(snapshot.project, targets), None)
    sifs = {key: SifTarget.model_validate(data) for key, data in content["sifs"].items()}
    return Frozen(snapshot, targets, content["results"], sifs, Proof.model_validate(content["proof"]))


def next_label(earlier: Sequence[Revision]) -> str:
    """Letters lead to letters and numbers to numbers."""
    last = earlier[0].label if earlier else "@"
    if last.isdecimal():
        return str(int(last) + 1)
    return chr(ord(last) + 1) if len(last) == 1 and "@" <= last < "Z" else ""


def issue(
    database: Database, project_id: str, author: Author, request: Request, content: Frozen, open_points: list[str]
) -> Revision:
    with changes.authorised(database, project_id, author, Permission.MANAGE) as connection:
        project, earlier = projects.heading(connection, project_id), listed(connection, project_id)
        if project.archived:
            raise ForbiddenError(changes.ARCHIVED)
        if not project.version == request.version == content.snapshot.version:
            raise RefusedError("The project has changed since you looked. Check what is open, and issue it again.")
        if any(
            fold(request.label) == fold(other.label) or appearances(request.label) & appearances(other.label)
            for other in earlier
        ):
            raise invalid(duplicate_message(request.label, "revision"), "label")
        team = members.team(connection, project_id)
        reviewers = _reviewers(team, request.reviewers, author)
        verdict = content.proof.verdict if content.proof else ""
        reason = request.proof_reason.strip() if verdict != "holds" else ""
        if verdict != "holds" and request.proof_reason_asked and not reason:
            raise invalid("The proof does not hold. Write down why this revision is issued anyway.", "proof_reason")
        if (open_points or (verdict != "holds" and not reason)) and not request.open_points_seen:
            raise invalid("Some things are incomplete or flagged. Confirm that you have seen them.", "open_points_seen")
        cover = Cover(
            **{"id": new_id(), "number": len(earlier) + 1, "version": project.version, "issued_at": timestamp()},
            **{"label": request.label, "purpose": request.purpose, "issuer_id": author.id, "issuer": author.name},
            reviewers=reviewers,
            team=[(member.name, member.role) for member in team],
            open_points=open_points,
            engine=ENGINE_VERSION,
            release=__version__,
            trail_hash=trail.head(connection, project_id)[1],
            proof=verdict,
            proof_reason=reason,
        )
        texts = {"cover": canonical(cover.model_dump(mode="json")), "content": _content_text(content)}
        row = {"project_id": project_id, "id": cover.id, "number": cover.number, "hash": revision_hash(**texts)}
        connection.execute(insert(revisions), row | texts)
        words = f"Issued revision {cover.label} of version {cover.version} for review."
        trail.note(connection, project_id, author, Action.ISSUED, words, {"revision": [cover.id, row["hash"]]})
        return get(connection, project_id, cover.id)


def _reviewers(team: Sequence[members.Member], named: Sequence[str], issuer: Author) -> dict[str, str]:
    able = {member.id: member.name for member in team if member.role.may(Permission.SIGN) and not member.disabled}
    if issuer.id in named:
        raise invalid("Whoever issues a revision cannot approve it.", "reviewers")
    if not named or not set(named) <= able.keys():
        raise invalid("Name at least one reviewer, from the team's reviewers and other facilitators.", "reviewers")
    return {user_id: able[user_id] for user_id in named}


def _content_text(content: Frozen) -> str:
    items = [[*key, document(item)] for key, item in sorted(content.snapshot.items.items())]
    targets: Mapping[str, Any] = {key: target.model_dump(mode="json") for key, target in content.targets.items()}
    sifs = {key: target.model_dump(mode="json") for key, target in content.sifs.items()}
    proof = content.proof.model_dump(mode="json") if content.proof else None
    return canonical({"items": items, "targets": targets, "results": content.results, "sifs": sifs, "proof": proof})


def sign(
    database: Database,
    project_id: str,
    author: Author,
    revision_id: str,
    seen_hash: str,
    meaning: Meaning,
    comment: str,
) -> Revision:
    """The caller has checked the password again."""
    with changes.authorised(database, project_id, author, Permission.SIGN) as connection:
        revision, user_id = intact(connection, project_id, revision_id), str(author.id)
        if user_id not in revision.reviewers:
            raise ForbiddenError("You are not among this revision's reviewers.")
        if projects.heading(connection, project_id).archived:
            raise ForbiddenError(changes.ARCHIVED)
        if not revision.waits_for(user_id):
            raise RefusedError(
                "You have signed this already." if revision.is_latest else "A later revision replaces this."
            )
        if seen_hash != revision.hash:
            raise RefusedError("This revision does not match the hash that you saw, so nothing was signed.")
        if meaning == "changes-requested" and not comment.strip():
            raise invalid("Say which changes you ask for.", "comment")
        role = members.require(connection, project_id, user_id, Permission.SIGN)
        password_changes.require_intact(connection, user_id)
        signature = Signature(
            user_id=user_id,
            name=author.name,
            role=role,
            meaning=meaning,
            comment=comment.strip(),
            at=timestamp(),
            revision_hash=revision.hash,
            after_reset=password_changes.latest_reset(connection, user_id),
            after_invitation=invited.of_account(connection, user_id),
        )
        data = canonical(signature.model_dump(mode="json"))
        connection.execute(
            insert(signatures).values(project_id=project_id, revision_id=revision.id, user_id=user_id, data=data)
        )
        words = f"{'Approved' if meaning == 'approved' else 'Asked for changes to'} revision {revision.label}."
        if reset := signature.after_reset:
            words += f"\nSigned after a password reset by {reset.by} on {reset.at[:10]}."
        if origin := signature.after_invitation:
            words += f"\nSigned with an account that {origin.by} invited on {origin.at[:10]}."
        seal = [revision.id, user_id, digest(data)]
        facts = {"signature": seal, "account": password_changes.seal(connection, user_id)}
        trail.note(connection, project_id, author, Action.SIGNED, words, facts)
        return get(connection, project_id, revision.id)
