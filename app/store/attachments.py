"""The files that are attached to documents. A project holds each once, under its hash, and none is ever deleted."""

import hashlib
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from pydantic import BaseModel, ConfigDict
from sqlalchemy import Connection, insert, select

from app.model.document import Document
from app.model.parts import Kind
from app.model.problems import invalid
from app.model.text import printable_label
from app.store.canonical import timestamp
from app.store.changes import Effect
from app.store.database.tables import attachments
from app.store.edits.draft import Draft
from app.store.errors import NotFoundError
from app.store.history.trail import Author
from app.store.items import Key

MOST_MEGABYTES = 20
MOST_BYTES = MOST_MEGABYTES * 1024**2
PDF = "application/pdf"
SUFFIXES = {PDF: ".pdf", "image/png": ".png", "image/jpeg": ".jpg"}
_SIGNATURES = {b"%PDF-": PDF, b"\x89PNG\r\n\x1a\n": "image/png", b"\xff\xd8\xff": "image/jpeg"}
_NO_FILE = dict.fromkeys(("file_name", "file_hash", "file_revision", "file_attached_at"), "")


class Attachment(NamedTuple):
    name: str
    media_type: str
    content: bytes


def checked(name: str, content: bytes) -> Attachment:
    """Its type is read from its first bytes. The name, and the type that the sender claims, count for nothing."""
    name = printable_label(name).strip() or "The file"
    if len(content) > MOST_BYTES:
        raise invalid(f"{name} is larger than the limit of {MOST_MEGABYTES} MB.", "file")
    for signature, media_type in _SIGNATURES.items():
        if content.startswith(signature):
            return Attachment(name, media_type, content)
    raise invalid(f"{name} is not a PDF, PNG or JPEG file, so it was not attached.", "file")


@dataclass(frozen=True)
class Attach:
    document_id: str
    file: Attachment

    def apply(self, draft: Draft, author: Author) -> Effect:
        connection, project_id = draft.stored.connection, draft.stored.project_id
        document = draft.stored.get(Document, self.document_id)
        file_hash = hashlib.sha256(self.file.content).hexdigest()
        if is_new := not held(connection, project_id, [file_hash]):
            connection.execute(
                insert(attachments), {"project_id": project_id, "hash": file_hash, **self.file._asdict()}
            )
        fields = {"file_name": self.file.name, "file_hash": file_hash, "file_attached_at": timestamp()}
        # The same file again is still of the revision that it was.
        if file_hash != document.file_hash:
            fields["file_revision"] = document.revision
        key = Key(Kind.DOCUMENT, document.id)
        draft.put(key, draft.open(key) | fields)
        summary = f"Attached {self.file.name} to document {document.citation}."
        return Effect(summary=[summary], facts={"attachment": [file_hash, self.file.name]} if is_new else None)


class Detach(BaseModel):
    """Take the file off the document with this id. Earlier versions keep it."""

    model_config = ConfigDict(extra="forbid")

    op: Literal["detach"] = "detach"
    document: str

    def apply(self, draft: Draft, author: Author) -> Effect:
        key = Key(Kind.DOCUMENT, self.document)
        data = draft.open(key)
        draft.put(key, data | _NO_FILE)
        return Effect(summary=[f"Took {data['file_name'] or 'the file'} off document {data['tag']}."])


def held(connection: Connection, project_id: str, hashes: Collection[str]) -> set[str]:
    """Those of these hashes whose files the project has. An imported project names files that it lacks."""
    query = select(attachments.c.hash).filter_by(project_id=project_id)
    return set(connection.scalars(query.where(attachments.c.hash.in_(hashes))))


def read(connection: Connection, project_id: str, file_hash: str) -> Attachment:
    query = select(*attachments.c["name", "media_type", "content"]).filter_by(project_id=project_id, hash=file_hash)
    if not (row := connection.execute(query).first() if file_hash.isalnum() else None):
        raise NotFoundError("This project does not hold that file. Attach it to its document again.")
    return Attachment(*row)


def problems(connection: Connection, project_id: str, seals: Collection[tuple[str, ...]]) -> Iterator[str]:
    """Against the hash and the name that the trail records for each. It reads one file at a time."""
    names = {seal[0]: seal[1] for seal in seals}
    stored = set(connection.scalars(select(attachments.c.hash).filter_by(project_id=project_id)))
    for file_hash in sorted(stored.symmetric_difference(names)):
        yield f"The attachment {file_hash} {'is not in the trail' if file_hash in stored else 'has been removed'}."
    for file_hash in sorted(stored.intersection(names)):
        file = read(connection, project_id, file_hash)
        if hashlib.sha256(file.content).hexdigest() != file_hash or file != checked(names[file_hash], file.content):
            yield f"The attachment {file_hash} ({names[file_hash]}) has been altered."
