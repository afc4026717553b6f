"""Every edit that a page or the API can ask for. `path_edits` says what a path is."""

from typing import Annotated

from pydantic import Field

from app.store.accepting import Accept
from app.store.adopting import Adopt
from app.store.assessing import Allocate, Assess
from app.store.crediting import Credit, Lead, Recredit
from app.store.minuting import Jot, Meet
from app.store.path_edits import Add, Duplicate, Move, Remove, Set, Tick
from app.store.restoring import Restore
from app.store.undo import Undo

AnyEdit = Annotated[
    Set
    | Tick
    | Add
    | Remove
    | Move
    | Duplicate
    | Credit
    | Recredit
    | Lead
    | Assess
    | Allocate
    | Adopt
    | Accept
    | Jot
    | Meet
    | Restore
    | Undo,
    Field(discriminator="op"),
]
