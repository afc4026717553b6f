"""Marks an edit in the trail as an import, whatever its summary says."""

from dataclasses import dataclass, replace

from app.store.changes import Edit, Effect
from app.store.edits.draft import Draft
from app.store.history.imports import IMPORT_FACT
from app.store.history.trail import Author


@dataclass(frozen=True)
class MarkedImport:
    edit: Edit
    file_name: str
    keeps_twins = True

    def apply(self, draft: Draft, author: Author) -> Effect:
        effect = self.edit.apply(draft, author) or Effect()
        return replace(effect, facts={**(effect.facts or {}), IMPORT_FACT: [self.file_name]})
