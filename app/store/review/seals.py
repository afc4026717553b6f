"""Checks a stored revision against the hashes that the trail holds for it. It is quick enough for every page."""

import hashlib
import json
from contextlib import suppress

from sqlalchemy import Connection, select

from app.store.canonical import digest
from app.store.database.tables import revisions, signatures
from app.store.database.tables import trail as trail_table
from app.store.errors import RefusedError
from app.store.history.trail import Action, entry_hash


class AlteredError(RefusedError):
    def __init__(self, what: str) -> None:
        super().__init__(
            f"{what} has been altered: what is stored does not match its hash. Do not rely on it. "
            "Tell whoever runs this server."
        )


def revision_hash(cover: str, content: str) -> str:
    return digest([cover, content])


class Seals:
    """Those of one project. Checking the whole chain of the trail is left to `verifying`."""

    def __init__(self, connection: Connection, project_id: str) -> None:
        self._connection, self._project_id = connection, project_id
        self._sealed: dict[tuple[str, str], set[tuple[str, ...]]] = {}
        query = select(trail_table).filter_by(project_id=project_id)
        sealing = trail_table.c.action.in_((Action.ISSUED, Action.SIGNED, Action.STORED))
        for entry in map(dict, connection.execute(query.where(sealing)).mappings()):
            if entry["hash"] == entry_hash(entry):
                for kind, (owner, *seal) in json.loads(entry["facts"] or "{}").items():
                    self._sealed.setdefault((kind, owner), set()).add(tuple(seal))

    def holds_revision(self, revision_id: str) -> bool:
        """Its cover and content, and its signatures: none changed, added or taken away."""
        execute, project = self._connection.execute, {"project_id": self._project_id}
        row = execute(select(revisions).filter_by(**project, id=revision_id)).first()
        signed = execute(select(signatures).filter_by(**project, revision_id=revision_id)).all()
        # Whoever alters a row may leave anything in it.
        with suppress(ValueError, TypeError, KeyError):
            return (
                row is not None
                and self._sealed.get(("revision", row.id)) == {(row.hash,)}
                and revision_hash(row.cover, row.content) == row.hash
                and json.loads(row.cover)["number"] == row.number
                and self._sealed.get(("signature", row.id), set())
                == {(signature.user_id, digest(signature.data)) for signature in signed}
                and all(json.loads(signature.data)["revision_hash"] == row.hash for signature in signed)
            )
        return False

    def holds_report(self, revision_id: str, pdf: object) -> bool:
        sealed = self._sealed.get(("report", revision_id))
        return isinstance(pdf, bytes) and sealed == {(hashlib.sha256(pdf).hexdigest(),)}
