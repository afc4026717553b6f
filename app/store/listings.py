"""Pages of a register, with each row's assessments and their targets."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from sqlalchemy import bindparam, func, select

from app.methods.standing import Assessed, Standing
from app.model.minutes import Minute
from app.model.parts import ItemT, Kind
from app.model.sif import Sif
from app.store import searching, targets
from app.store.items import Items
from app.store.projects import Heading
from app.store.tables import REGISTERS, Query, assessments, hazard_layers, hazards, notes, sifs
from app.store.tables import targets as recorded

PAGE_SIZE = 50

T = TypeVar("T")


@dataclass(frozen=True)
class Listing(Generic[T]):
    rows: list[T]
    total: int
    page: int
    pages: int


def listing(items: Items, shape: type[ItemT], search: str, page: int) -> Listing[ItemT]:
    table = REGISTERS[shape.item_kind]
    matching = items.select(shape.item_kind, "id").where(*searching.matching(shape.item_kind, search))
    total = items.connection.scalar(matching.with_only_columns(func.count())) or 0
    page, pages = _within(page, total)
    shown = matching.order_by(table.c.position, table.c.id).limit(PAGE_SIZE).offset((page - 1) * PAGE_SIZE)
    return Listing(items.all(shape, table.c.id.in_(items.connection.scalars(shown).all())), total, page, pages)


def paged(rows: list[T], page: int) -> Listing[T]:
    page, pages = _within(page, len(rows))
    return Listing(rows[(page - 1) * PAGE_SIZE : page * PAGE_SIZE], len(rows), page, pages)


def _within(page: int, total: int) -> tuple[int, int]:
    pages = max(-(-total // PAGE_SIZE), 1)
    return min(max(page, 1), pages), pages


def choices(items: Items, kind: Kind) -> list[tuple[str, str, str]]:
    """Id, tag and name of every item in a register."""
    query = items.select(kind, "id", "tag", "name").order_by(REGISTERS[kind].c.position)
    return [(row.id, row.tag, row.name) for row in items.connection.execute(query)]


def assessments_of(items: Items, project: Heading, kind: Kind, ids: list[str]) -> dict[str, list[Assessed]]:
    """By the id of each of these hazards or SIFs."""
    owner = "hazard_id" if kind is Kind.HAZARD else "sif_id"
    grouped: dict[str, list[Assessed]] = {item_id: [] for item_id in ids}
    for row in _assessed(items, project, _ASSESSED_OF[owner], ids):
        grouped[getattr(row, owner)].append(row)
    return grouped


def standings(items: Items, project: Heading, search: str = "") -> list[Standing]:
    """Of every SIF that matches, in register order."""
    grouped: dict[str, list[Assessed]] = {}
    for row in _assessed(items, project, _ASSESSED):
        grouped.setdefault(row.sif_id, []).append(row)
    return [Standing(sif, grouped.get(sif.id, [])) for sif in items.all(Sif, *searching.matching(Kind.SIF, search))]


def notes_about(items: Items, ids: list[str]) -> list[Minute]:
    return items.all(Minute, notes.c.about_id.in_(ids))


def latest_comments(items: Items) -> list[Minute]:
    ids = items.connection.scalars(_LATEST_COMMENTS, {"project": items.project_id}).all()
    return [items.get(Minute, one) for one in reversed(ids)]


def note_counts(items: Items) -> dict[str, int]:
    query = items.select(Kind.NOTE, "type").add_columns(func.count()).group_by(notes.c.type)
    return {row[0]: row[1] for row in items.connection.execute(query)}


def standing(items: Items, project: Heading, sif: Sif) -> Standing:
    return Standing(sif, assessments_of(items, project, Kind.SIF, [sif.id])[sif.id])


def layer_users(items: Items, ids: list[str]) -> dict[str, list[tuple[str, str]]]:
    """Id and tag of the hazards that credit each of these layers."""
    query = items.select(Kind.HAZARD, "id", "tag").add_columns(hazard_layers.c.layer_id).join(hazard_layers)
    users: dict[str, list[tuple[str, str]]] = {layer_id: [] for layer_id in ids}
    for row in items.connection.execute(query.where(hazard_layers.c.layer_id.in_(ids)).order_by(hazards.c.position)):
        users[row.layer_id].append((row.id, row.tag))
    return users


_ASSESSED: Query = (
    select(*assessments.c["id", "tag", "name", "method", "hazard_id"], hazards.c.tag, hazards.c.name)
    .add_columns(assessments.c.sif_id, sifs.c.tag, recorded.c.data)
    .select_from(
        assessments.join(hazards)
        .join(sifs, (sifs.c.project_id == assessments.c.project_id) & (sifs.c.id == assessments.c.sif_id))
        .outerjoin(
            recorded,
            (recorded.c.project_id == assessments.c.project_id) & (recorded.c.assessment_id == assessments.c.id),
        )
    )
    .where(assessments.c.project_id == bindparam("project"))
    .add_columns(assessments.c.position)
)
_LATEST_COMMENTS: Query = (
    select(notes.c.id)
    .where(notes.c.project_id == bindparam("project"), notes.c.type == "comment")
    .order_by(notes.c.position.desc())
    .limit(3)
)
_ASSESSED_OF = {owner: _ASSESSED.where(assessments.c[owner].in_(bindparam("ids"))) for owner in ("hazard_id", "sif_id")}


def _assessed(items: Items, project: Heading, query: Query, ids: Sequence[str] = ()) -> list[Assessed]:
    rows = sorted(items.connection.execute(query, {"project": project.id, "ids": ids}), key=lambda row: row.position)
    outdated = targets.outdated(items, project)
    return [
        Assessed(*names, target=None if data is None or names[0] in outdated else targets.parsed(data))  # type: ignore[misc]
        for *names, data, _ in rows
    ]
