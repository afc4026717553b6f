"""Editing inside an option, and applying one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from pydantic import BaseModel, ConfigDict

from app.model.option import REGISTERS, Option
from app.model.parts import Kind
from app.model.sif import Sif
from app.model.text import counted
from app.store.changes import Edit, Effect
from app.store.edits import integrity, twin_checks, words
from app.store.edits.accept_edit import Accept
from app.store.edits.adopt_edit import Adopt
from app.store.edits.close_out import Close, Reply
from app.store.edits.draft import Draft
from app.store.edits.note_edits import Jot, Meet
from app.store.edits.path_edits import AtPath
from app.store.edits.restore_edit import MINUTES, Restore
from app.store.errors import RefusedError
from app.store.history.trail import Author
from app.store.history.undo import Undo
from app.store.items import CRITERIA, Items, Key
from app.store.options.copies import copy_of
from app.store.options.outline import stored_contents
from app.store.options.overlay import Overlay, differing, overlay
from app.store.options.recording import recorded
from app.store.options.words import sentence
from app.store.people.members import Permission

_MOST_LINES = 40


class Apply(BaseModel):
    """Make an option's changes in the study, and remove the option. With `basis`, only if they are still those seen."""

    model_config = ConfigDict(extra="forbid")

    op: Literal["apply"] = "apply"
    option: str
    basis: str = ""

    def apply(self, draft: Draft, author: Author) -> Effect:
        if draft.changed:
            raise RefusedError("Apply an option before any other edit of the same change.")
        laid = _laid(draft, self.option)
        option, made = laid.option, [fit for fit in laid.fits if fit.is_made]
        if self.basis not in ("", laid.basis):
            raise RefusedError(f"Someone has just changed {option.tag}. Look at it again.")
        if laid.problems:
            first = laid.problems[0]
            raise RefusedError(
                f"{option.tag} cannot be applied with {counted(len(laid.problems), 'change')} left out. "
                f"{sentence(laid, first)} {first.problem}"
            )
        if not made:
            raise RefusedError(f"{option.tag} changes nothing in the study.")
        for key in differing(laid.base, laid.contents):
            item, old = laid.contents.get(key), laid.base.get(key)
            if isinstance(item, Sif) and isinstance(old, Sif):
                # The write path asks before it takes a budget out of an adopted target.
                item = item.model_copy(update={"adopted": old.adopted})
            else:
                draft.verbatim.add(key)
            draft.put(key, item)
        draft.put(Key(Kind.OPTION, option.id), None)
        lines = [sentence(laid, fit) for fit in made[:_MOST_LINES]]
        lines += [f"And {len(made) - _MOST_LINES:,} more."] if len(made) > _MOST_LINES else []
        return Effect(summary=[f"Applied option {option.tag}{f' ({option.name})' if option.name else ''}.", *lines])


def inside_option(option_id: str | None, edits: Sequence[Edit], clear_uses: bool = False) -> Sequence[Edit]:
    """The edits as they must be made when they come from inside an option. Notes are always the project's own."""
    if option_id is None:
        return edits
    if any(isinstance(edit, Adopt | Accept) for edit in edits):
        raise RefusedError("An option cannot adopt a target or accept a finding. Apply it first.")
    if any(isinstance(edit, Restore | Apply) or (isinstance(edit, Close) and edit.layer) for edit in edits):
        raise RefusedError("This would change the study itself. Leave the option first.")
    if len(edits) == 1 and isinstance(edits[0], Undo):
        return [_UndoInside(option_id, edits[0])]
    direct = [_NoteInside(edit) if isinstance(edit, Jot) else edit for edit in edits if _is_minutes(edit)]
    held = [edit for edit in edits if not _is_minutes(edit)]
    return [_EditsInside(option_id, held, clear_uses), *direct] if held else direct


def _is_minutes(edit: Edit) -> bool:
    return isinstance(edit, Jot | Meet | Reply | Close) or (isinstance(edit, AtPath) and edit.kind in MINUTES)


def _laid(draft: Draft, option_id: str) -> Overlay:
    return overlay(stored_contents(draft.stored), draft.stored.get(Option, option_id or "none"))


@dataclass(frozen=True)
class _NoteInside:
    """A note about something that only the option has is filed under the project."""

    jot: Jot

    @property
    def permission(self) -> Permission:
        return self.jot.permission

    def apply(self, draft: Draft, author: Author) -> Effect:
        kind, item_id = self.jot.about or ("revision", "")
        is_known = kind == "revision" or draft.find(Key(Kind(kind), item_id))
        return (self.jot if is_known else self.jot.model_copy(update={"about": None})).apply(draft, author)


@dataclass(frozen=True)
class _UndoInside:
    option_id: str
    undo: Undo
    keeps_twins = True

    def apply(self, draft: Draft, author: Author) -> Effect:
        effect = self.undo.apply(draft, author)
        if any(key != Key(Kind.OPTION, self.option_id) and key.kind not in MINUTES for key in draft.changed):
            raise RefusedError("That change was made outside this option. Leave the option to undo it.")
        return effect


@dataclass(frozen=True)
class _EditsInside:
    """They are made to a copy of the study with the option laid over it, and the option becomes the difference."""

    option_id: str
    edits: Sequence[Edit]
    clear_uses: bool

    def apply(self, draft: Draft, author: Author) -> Effect:
        laid, project_id = _laid(draft, self.option_id), draft.stored.project_id
        with copy_of(project_id, laid) as connection:
            copy = Draft(Items(connection, project_id))
            effects = [effect for edit in self.edits if (effect := edit.apply(copy, author))]
            asked = copy.patches()
            if any(key != CRITERIA and key.kind.plural not in REGISTERS for key in copy.changed):
                raise RefusedError("An option cannot hold notes, nodes or documents. Leave it to add or change those.")
            if asked and all(patch.path == ("position",) for patch in asked):
                raise RefusedError("The order of a register is no part of an option. Leave the option to change it.")
            lines = [line for effect in effects for line in effect.summary] or words.describe(copy, asked)
            integrity.settle(copy, self.clear_uses)
            twin_checks.refuse_new(copy)
        if asked:
            draft.put(Key(Kind.OPTION, laid.option.id), recorded(laid, copy.changed))
        summary = [f"In option {laid.option.tag}: {line}" for line in lines[:1]] + lines[1:]
        return Effect(next((effect.created for effect in effects if effect.created), None), summary)
