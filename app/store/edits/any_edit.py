"""Every edit that a page or the API can ask for. `path_edits` says what a path is."""

from typing import Annotated

from pydantic import Field

from app.store.attachments import Detach
from app.store.edits.accept_edit import Accept
from app.store.edits.adopt_edit import Adopt
from app.store.edits.assess_edits import Allocate, Assess
from app.store.edits.close_out import Close, Reply
from app.store.edits.copy_train import CopyTrain
from app.store.edits.credit_edits import Credit, Judge, Lead, Recredit, Retag
from app.store.edits.layer_edits import MakeModifier, MergeLayers
from app.store.edits.merge_hazards import MergeHazards
from app.store.edits.note_edits import Jot, Meet
from app.store.edits.option_edits import Apply
from app.store.edits.path_edits import Add, Duplicate, Move, Remove, Set, Tick
from app.store.edits.restore_edit import Restore
from app.store.edits.share_edit import Share
from app.store.edits.tree_edit import EditTree
from app.store.history.undo import Undo

AnyEdit = Annotated[
    Set
    | Tick
    | Add
    | Remove
    | Move
    | Duplicate
    | Credit
    | Recredit
    | Retag
    | Judge
    | Share
    | Lead
    | MergeLayers
    | MakeModifier
    | MergeHazards
    | CopyTrain
    | EditTree
    | Assess
    | Allocate
    | Adopt
    | Accept
    | Apply
    | Detach
    | Jot
    | Reply
    | Close
    | Meet
    | Restore
    | Undo,
    Field(discriminator="op"),
]
