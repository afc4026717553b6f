"""A block of cells pasted into a table, as one edit."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from app.methods.registry import parse_item
from app.model.hazard import Hazard
from app.model.mitigation import MAX_FUNCTIONS, MAX_SUBSYSTEMS
from app.model.parts import Item, Kind, new_id
from app.model.problems import InvalidInputError, Problem, invalid
from app.model.text import fold
from app.store.canonical import Document
from app.store.edits.credit_edits import Credit
from app.store.edits.draft import GONE, Draft
from app.store.edits.path_edits import Add, Set
from app.store.errors import NotFoundError
from app.store.history.trail import Author
from app.store.items import Items, Key


class _Batch(Draft):
    """Holds items open and unchecked, where a draft would check the whole item after each cell."""

    def __init__(self, stored: Items) -> None:
        super().__init__(stored)
        self.opened: dict[Key, Document] = {}

    def open(self, key: Key) -> Document:
        if key not in self.opened:
            self.opened[key] = super().open(key)
        return self.opened[key]

    def put(self, key: Key, data: Document | Item | None) -> None:
        assert data is self.opened[key]


class Pasted(BaseModel):
    model_config = ConfigDict(extra="forbid")

    where: str = Field(max_length=200)
    """The place in the block, for a refusal to name."""
    edit: Annotated[Set | Add | Credit, Field(discriminator="op")]


class MatrixRow(BaseModel):
    model_config = ConfigDict(extra="forbid")

    subsystem: str = ""
    """Its id. Blank adds one with `values`."""
    values: dict[str, str] = {}
    needs: dict[str, bool] = {}
    """By the function's tag."""


class Paste(BaseModel):
    """Ticks come in bulk, since a matrix has thousands and each edit of its own would check the whole hazard."""

    model_config = ConfigDict(extra="forbid")

    cells: list[Pasted] = Field(default=[], max_length=2000)
    hazard: str = ""
    rows: list[MatrixRow] = Field(default=[], max_length=MAX_SUBSYSTEMS)
    new_functions: list[str] = Field(default=[], max_length=MAX_FUNCTIONS)

    def apply(self, draft: Draft, author: Author) -> None:
        self._refuse_reordering()
        for cell in self._after_batch(draft, author):
            try:
                cell.edit.apply(draft, author)
            except InvalidInputError as error:
                raise invalid(f"{cell.where}: {error.problems[0].cause}") from None
        if self.rows:
            try:
                self._tick(draft)
            except InvalidInputError as error:
                raise invalid(str(Problem(error.problems[0].place[2:], error.problems[0].cause))) from None

    def _after_batch(self, draft: Draft, author: Author) -> list[Pasted]:
        """Set all fields at once, and give what is left. If one is refused that is everything, to find out which."""
        batch = _Batch(draft.stored)
        try:
            for cell in self.cells:
                if isinstance(cell.edit, Set):
                    cell.edit.apply(batch, author)
            items = {key: parse_item(key.kind, data) for key, data in batch.opened.items()}
        except InvalidInputError:
            return self.cells
        for key, item in items.items():
            draft.put(key, item)
        return [cell for cell in self.cells if not isinstance(cell.edit, Set)]

    def _refuse_reordering(self) -> None:
        """It would rename the rows, and their shares and rules would end up on other things."""
        edits = [(one.where, one.edit) for one in self.cells if isinstance(one.edit, Set)]
        labels = [
            (where, edit) for where, edit in edits if edit.path[-1] == ("name" if edit.kind is Kind.CRITERIA else "tag")
        ]
        before = {fold(edit.base or ""): edit for _, edit in labels}
        for where, edit in labels:
            if edit.value and before.get(fold(edit.value), edit) is not edit:
                raise invalid(
                    f"{where}: {edit.value} is another row here. Put the rows in the same order, or import them."
                )

    def _tick(self, draft: Draft) -> None:
        key = Key(Kind.HAZARD, self.hazard)
        data = draft.open(key)
        subsystems, functions = data["mitigation"]["subsystems"], data["mitigation"]["functions"]
        functions += [{"id": new_id(), "tag": tag, "needs": []} for tag in self.new_functions]
        tags = {row["id"]: row["tag"] for row in subsystems}
        # A cell of this same paste may have renamed a subsystem.
        renamed = {row.tag: tags.get(row.id) for row in draft.stored.get(Hazard, self.hazard).mitigation.subsystems}
        needs = {
            fold(one["tag"]): dict.fromkeys((renamed.get(tag) or tag for tag in one["needs"]), True)
            for one in functions
        }
        for row in self.rows:
            if not row.subsystem:
                subsystems.append({name: row.values.get(name, "") for name in ("tag", "name", "pfd")})
            tag = tags.get(row.subsystem) if row.subsystem else " ".join(subsystems[-1]["tag"].split())
            if tag is None or not needs.keys() >= set(map(fold, row.needs)):
                raise NotFoundError(GONE)
            for function, is_needed in row.needs.items():
                needs[fold(function)][tag] = is_needed
        for function in functions:
            function["needs"] = [tag for tag, is_needed in needs[fold(function["tag"])].items() if is_needed]
        draft.put(key, data)
