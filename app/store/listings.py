"""Pages of a register, with each row's assessments and their targets."""

from dataclasses import dataclass
from typing import Generic

from sqlalchemy import ColumnElement, func

from app.methods.result import Target
from app.model.parts import Kind
from app.model.text import fold
from app.store import targets
from app.store.items import Items, ItemT
from app.store.projects import Heading
from app.store.tables import REGISTERS, assessments, hazards, sifs

PAGE_SIZE = 50


@dataclass(frozen=True)
class Assessed:
    id: str
    tag: str
    name: str
    method: str
    hazard_id: str
    hazard: str
    hazard_name: str
    sif_id: str
    sif: str
    target: Target | None
    """None while it is being recomputed."""


@dataclass(frozen=True)
class Listing(Generic[ItemT]):
    rows: list[ItemT]
    total: int
    page: int
    pages: int


def listing(items: Items, shape: type[ItemT], search: str, page: int) -> Listing[ItemT]:
    table = REGISTERS[shape.kind]
    terms = fold(search.replace("\x00", " ")).split()[:10]
    matching = items.select(shape.kind, "id").where(
        *(table.c.search_text.contains(term, autoescape=True) for term in terms)
    )
    total = items.connection.scalar(matching.with_only_columns(func.count())) or 0
    pages = max(-(-total // PAGE_SIZE), 1)
    page = min(max(page, 1), pages)
    shown = matching.order_by(table.c.position, table.c.id).limit(PAGE_SIZE).offset((page - 1) * PAGE_SIZE)
    return Listing(items.all(shape, table.c.id.in_(items.connection.scalars(shown).all())), total, page, pages)


def choices(items: Items, kind: Kind) -> list[tuple[str, str, str]]:
    """Id, tag and name of every item in a register."""
    query = items.select(kind, "id", "tag", "name").order_by(REGISTERS[kind].c.position)
    return [(row.id, row.tag, row.name) for row in items.connection.execute(query)]


def assessments_of(items: Items, project: Heading, kind: Kind, ids: list[str]) -> dict[str, list[Assessed]]:
    """By the id of each of these hazards or SIFs."""
    owner = "hazard_id" if kind is Kind.HAZARD else "sif_id"
    grouped: dict[str, list[Assessed]] = {item_id: [] for item_id in ids}
    for row in _assessed(items, project, assessments.c[owner].in_(ids)):
        grouped[getattr(row, owner)].append(row)
    return grouped


def _assessed(items: Items, project: Heading, condition: ColumnElement[bool]) -> list[Assessed]:
    query = (
        items.select(Kind.ASSESSMENT, "id", "tag", "name", "method", "hazard_id", "sif_id")
        .add_columns(hazards.c.tag.label("hazard"), hazards.c.name.label("hazard_name"), sifs.c.tag.label("sif"))
        .select_from(
            assessments.join(hazards).join(
                sifs, (sifs.c.project_id == assessments.c.project_id) & (sifs.c.id == assessments.c.sif_id)
            )
        )
        .where(condition)
        .order_by(assessments.c.position)
    )
    rows = items.connection.execute(query).all()
    outdated = targets.outdated(items, project)
    current = targets.recorded(items.connection, project.id, [row.id for row in rows if row.id not in outdated])
    return [Assessed(**row._asdict(), target=current.get(row.id)) for row in rows]
