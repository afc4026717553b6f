"""Bringing back an item, or the whole study, as it was. It is a new change, and can be undone."""

from typing import ClassVar, Literal

from pydantic import BaseModel, ConfigDict, Field

from app.model.kinds import KEPT_IN
from app.model.minutes import Minute
from app.model.parts import Kind
from app.model.places import item_in_words
from app.store import projects
from app.store.canonical import document
from app.store.changes import Effect
from app.store.edits import name_changes
from app.store.edits.draft import Draft
from app.store.errors import NotFoundError
from app.store.history import snapshots
from app.store.history.trail import Author
from app.store.items import DETAILS, Key
from app.store.people.members import Permission

MINUTES = tuple(kind for kind, register in KEPT_IN.items() if register.is_minutes)


class Restore(BaseModel):
    """Without `item`, the whole study. Notes and meetings record what happened, so they stay as they are."""

    model_config = ConfigDict(extra="forbid")

    op: Literal["restore"] = "restore"
    version: int = Field(ge=1, lt=2**31)
    item: tuple[Kind, str] | None = None

    keeps_twins: ClassVar[bool] = True

    @property
    def permission(self) -> Permission:
        return Permission.EDIT if self.item else Permission.MANAGE

    def apply(self, draft: Draft, author: Author) -> Effect:
        stored = draft.stored
        then = snapshots.at_version(stored.connection, stored.project_id, self.version).items
        now = {
            Key(item.item_kind, item.id): item for item in projects.load(stored.connection, stored.project_id).items()
        }
        if self.item is None:
            keys = [key for key in {**now, **then} if key.kind not in MINUTES]
            for key in keys:
                old = then.get(key)
                draft.put(key, old.model_copy(update={"archived": False}) if old and key == DETAILS else old)
            draft.verbatim.update(keys)
            for key, note in now.items():
                old = then.get(key)
                # A note that lost its subject gets it back.
                if isinstance(note, Minute) and isinstance(old, Minute) and old.subject and _lost_subject(old, note):
                    draft.put(key, note.model_copy(update={use.path[0]: use.name.text for use in old.references()}))
            return Effect(summary=[f"Restored the whole study to version {self.version}."], restores_all=True)
        key = Key(*self.item)
        if key not in then or key == DETAILS:
            raise NotFoundError(f"Version {self.version} has no such item to restore.")
        # What it refers to may have been renamed since.
        data, others = document(then[key]), [item for other, item in then.items() if other != key]
        name_changes.rewrite(data, then[key].references(), name_changes.renames_between(others, now.values()))
        draft.put(key, data)
        draft.verbatim.add(key)
        return Effect(summary=[f"Restored {item_in_words(then[key])} to version {self.version}."])


def _lost_subject(old: Minute, note: Minute) -> bool:
    """An action keeps its SIF when its assessment is removed."""
    return {use.name for use in note.references()} < {use.name for use in old.references()}
