"""Pages of a register, with each row's assessments and their targets."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from sqlalchemy import bindparam, func, select

from app.methods.result import Target
from app.model.assessment import Assessment
from app.model.minutes import Minute
from app.model.parts import ItemT, Kind
from app.model.sif import Sif
from app.model.text import fold
from app.store.database.tables import REGISTERS, Query, assessments, hazard_layers, hazards, notes, sif_targets, sifs
from app.store.database.tables import targets as recorded
from app.store.items import Items
from app.store.projects import Heading
from app.store.queries import spellings, targets, text_search
from app.study.shared_tags import spellings_of, with_shared_tags
from app.study.sif_status import Assessed, SifStatus

PAGE_SIZE = 50
MOST_SUGGESTED = 300

T = TypeVar("T")


@dataclass(frozen=True)
class Listing(Generic[T]):
    rows: list[T]
    total: int
    page: int
    pages: int


def listing(items: Items, shape: type[ItemT], search: str, page: int) -> Listing[ItemT]:
    table = REGISTERS[shape.item_kind]
    matching = items.select(shape.item_kind, "id").where(
        *text_search.matching(shape.item_kind, search, items.project_id)
    )
    total = items.connection.scalar(matching.with_only_columns(func.count())) or 0
    page, pages = _within(page, total)
    shown = matching.order_by(table.c.position, table.c.id).limit(PAGE_SIZE).offset((page - 1) * PAGE_SIZE)
    return Listing(items.all(shape, table.c.id.in_(items.connection.scalars(shown).all())), total, page, pages)


def paged(rows: list[T], page: int) -> Listing[T]:
    page, pages = _within(page, len(rows))
    return Listing(rows[(page - 1) * PAGE_SIZE : page * PAGE_SIZE], len(rows), page, pages)


def page_of(rows: Sequence[object], row: object) -> int:
    """The first page, if the row is not there."""
    return rows.index(row) // PAGE_SIZE + 1 if row in rows else 1


def _within(page: int, total: int) -> tuple[int, int]:
    pages = max(-(-total // PAGE_SIZE), 1)
    return min(max(page, 1), pages), pages


def choices(items: Items, kind: Kind) -> list[tuple[str, str, str]]:
    """Id, tag and name of every item in a register."""
    query = items.select(kind, "id", "tag", "name").order_by(REGISTERS[kind].c.position)
    return [(row.id, row.tag, row.name) for row in items.connection.execute(query)]


def suggestions(items: Items, kind: Kind) -> list[tuple[str, str, str]]:
    """The same for a list that completes what is typed. It is cut off, so that no page grows with the project."""
    rows = items.connection.execute(_SUGGESTED[kind], {"project": items.project_id})
    return [(row.id, row.tag, row.name) for row in rows]


def assessments_of(items: Items, project: Heading, kind: Kind, ids: list[str]) -> dict[str, list[Assessed]]:
    """By the id of each of these hazards or SIFs."""
    owner = "hazard_id" if kind is Kind.HAZARD else "sif_id"
    grouped: dict[str, list[Assessed]] = {item_id: [] for item_id in ids}
    for row in _assessed(items, project, _ASSESSED_OF[owner], targets.outdated(items, project).ids, ids):
        grouped[getattr(row, owner)].append(row)
    return grouped


def statuses(items: Items, project: Heading, search: str = "") -> list[SifStatus]:
    """Of every SIF that matches, in register order."""
    wanted = items.all(Sif, *text_search.matching(Kind.SIF, search, items.project_id))
    return _statuses(items, project, wanted, _ASSESSED, _SOLVED)


def status(items: Items, project: Heading, sif: Sif) -> SifStatus:
    return _statuses(items, project, [sif], _ASSESSED_OF["sif_id"], _SOLVED_OF, [sif.id])[0]


def _statuses(
    items: Items, project: Heading, wanted: list[Sif], assessed: Query, solved: Query, ids: Sequence[str] = ()
) -> list[SifStatus]:
    outdated, grouped = targets.outdated(items, project).ids, dict[str, list[Assessed]]()
    for row in _assessed(items, project, assessed, outdated, ids):
        grouped.setdefault(row.sif_id, []).append(row)
    rows = [
        row
        for row in items.connection.execute(solved, {"project": project.id, "ids": ids})
        if row.sif_id not in outdated
    ]
    failed = {row.sif_id for row in rows if row.failed}
    known = {row.sif_id: targets.parsed_sif(row.data) for row in rows if not row.failed}
    texts = {text for sif in wanted if sif.id in known for text in spellings_of(sif, known[sif.id])}
    entered = spellings.entered(items.connection, project.id, texts)
    return [
        SifStatus(sif, grouped.get(sif.id, []), target and with_shared_tags(sif, target, entered), sif.id in failed)
        for sif in wanted
        for target in [known.get(sif.id)]
    ]


class Move(NamedTuple):
    sif_id: str
    sif: str
    was: str
    now: Target


def latest_moves(items: Items, project: Heading) -> list[Move]:
    """The SIFs whose targets the last change moved."""
    rows = items.connection.execute(_MOVED, {"project": project.id, "version": project.version})
    return [
        Move(row.id, row.tag, row.was, targets.parsed_sif(row.data).shown)
        for row in sorted(rows, key=lambda row: row.position)
    ]


def ids_by_tag(items: Items, kind: Kind, tags: Iterable[str]) -> dict[str, str]:
    """For links to what a result names."""
    found = filter(None, map(items.find, items.fetch(kind, "folded_tag", set(map(fold, tags)))))
    return {item.label: item.id for item in found}


def latest_comments(items: Items) -> list[Minute]:
    ids = items.connection.scalars(_LATEST_COMMENTS, {"project": items.project_id}).all()
    return [items.get(Minute, note_id) for note_id in reversed(ids)]


def note_counts(items: Items) -> dict[str, int]:
    query = items.select(Kind.NOTE, "type").add_columns(func.count()).group_by(notes.c.type)
    return {row[0]: row[1] for row in items.connection.execute(query)}


def layer_users(items: Items, ids: list[str]) -> dict[str, list[tuple[str, str]]]:
    """Id and tag of the hazards that credit each of these layers."""
    query = items.select(Kind.HAZARD, "id", "tag").add_columns(hazard_layers.c.layer_id).join(hazard_layers)
    users: dict[str, list[tuple[str, str]]] = {layer_id: [] for layer_id in ids}
    for row in items.connection.execute(query.where(hazard_layers.c.layer_id.in_(ids)).order_by(hazards.c.position)):
        users[row.layer_id].append((row.id, row.tag))
    return users


def layer_assessments(items: Items, tags: list[str]) -> dict[str, list[Assessment]]:
    """The graphs and matrices that credit each of these layers."""
    found = spellings.assessments_crediting(items.connection, items.project_id, tags)
    users: dict[str, list[Assessment]] = {tag: [] for tag in tags}
    for assessment in items.all(Assessment, assessments.c.id.in_({item_id for _, item_id in found})) if found else ():
        for tag in users.keys() & assessment.layer_tags:
            users[tag].append(assessment)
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
        .outerjoin(
            sif_targets,
            (sif_targets.c.project_id == assessments.c.project_id) & (sif_targets.c.sif_id == assessments.c.sif_id),
        )
    )
    .where(assessments.c.project_id == bindparam("project"))
    .add_columns(sif_targets.c.failed, assessments.c.position)
)
_SOLVED: Query = select(*sif_targets.c["sif_id", "data", "failed"]).filter_by(project_id=bindparam("project"))
_SOLVED_OF = _SOLVED.where(sif_targets.c.sif_id.in_(bindparam("ids")))
_MOVED: Query = select(*sifs.c["id", "tag", "position"], *sif_targets.c["was", "data"]).where(
    sif_targets.c.project_id == bindparam("project"),
    sif_targets.c.moved_in == bindparam("version"),
    sifs.c.project_id == sif_targets.c.project_id,
    sifs.c.id == sif_targets.c.sif_id,
)
_SUGGESTED: dict[Kind, Query] = {
    kind: select(*table.c["id", "tag", "name"])
    .where(table.c.project_id == bindparam("project"))
    .order_by(table.c.position)
    .limit(MOST_SUGGESTED)
    for kind, table in REGISTERS.items()
}
_LATEST_COMMENTS: Query = (
    select(notes.c.id)
    .where(notes.c.project_id == bindparam("project"), notes.c.type == "comment")
    .order_by(notes.c.position.desc())
    .limit(3)
)
_ASSESSED_OF = {owner: _ASSESSED.where(assessments.c[owner].in_(bindparam("ids"))) for owner in ("hazard_id", "sif_id")}


def _assessed(items: Items, project: Heading, query: Query, outdated: set[str], ids: Sequence[str]) -> list[Assessed]:
    rows = sorted(items.connection.execute(query, {"project": project.id, "ids": ids}), key=lambda row: row.position)
    return [
        Assessed(*names, target=None if data is None or failed or names[0] in outdated else targets.parsed(data))  # type: ignore[misc]
        for *names, data, failed, _ in rows
    ]
