"""The index of what items call things, which links layers to SIFs without reading a whole register."""

from collections.abc import Collection
from enum import StrEnum
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, Table, bindparam, delete, insert, select

from app.model.assessment import Assessment
from app.model.hazard import Hazard
from app.model.parts import Item, Kind
from app.model.prevention import Layer
from app.model.sif import Sif
from app.model.text import fold, spelling
from app.store.database.tables import Query, assessments, hazards, layers, spellings
from app.study.shared_tags import Entered

# PostgreSQL's indexes take about 2,700 bytes, and a layer's name can be longer. No SIF's tag is.
_LONGEST = 400


class Use(StrEnum):
    SIF = "sif"
    """A SIF's own tag."""
    LAYER = "layer"
    """A tag that would make the layer that SIF."""
    ADOPTED = "adopted"
    """A hazard in which the SIF has adopted budgets."""
    SUBSYSTEM = "subsystem"
    """One that a function of the hazard needs. The detail is its PFD."""
    CREDIT = "credit"
    """An existing layer's own tag. The detail is its PFD."""
    SHARE = "share"
    """A subsystem with a share in the assessment."""
    REFERENCE = "reference"
    """Another item, named in a field that is marked `RefersTo`. The detail is the naming item's kind."""
    LOOK_AGAIN = "look-again"
    """A revised document that the SIF waits on."""


class Row(NamedTuple):
    use: str
    spelling: str
    detail: str = ""


def rows_for(item: Item | None) -> set[Row]:
    found: list[Row] = []
    if isinstance(item, Sif):
        found = [Row(Use.SIF, spelling(item.tag))]
        found += [Row(Use.ADOPTED, spelling(row.hazard)) for row in (item.adopted.budgets if item.adopted else ())]
        found += [Row(Use.LOOK_AGAIN, fold(tag)) for tag in item.look_again]
    elif isinstance(item, Layer):
        found = [Row(Use.LAYER, text) for text in item.spellings]
        if item.pfd.filled and item.earns_credit:
            found.append(Row(Use.CREDIT, spelling(item.tag), repr(float(item.pfd.known))))
    elif isinstance(item, Hazard):
        needed = item.mitigation.needed
        rows = [row for row in item.mitigation.subsystems if row.pfd.filled and row.tag in needed]
        worst_first = sorted(rows, key=lambda row: -(row.whole_pfd or 0))
        found = [Row(Use.SUBSYSTEM, spelling(row.tag), repr(float(row.whole_pfd or 0))) for row in worst_first]
    elif isinstance(item, Assessment):
        found = [Row(Use.SHARE, spelling(tag)) for tag in getattr(item, "exact_shares", ())]
    for use in item.field_references() if item else ():
        found.append(Row(Use.REFERENCE, _reference(use.name.owner, use.name.text), str(item and item.item_kind)))
    return set({row[:2]: row._replace(use=str(row.use)) for row in found if len(row.spelling) <= _LONGEST}.values())


def _reference(kind: Kind, tag: str) -> str:
    return f"{kind} {fold(tag)}"


_row = spellings.c
_DELETE = delete(spellings).where(
    *(_row[name] == bindparam(name) for name in ("project_id", "item_id", "use", "spelling"))
)
_NAMING: Query = select(_row.item_id, _row.detail).where(
    _row.project_id == bindparam("project"), _row.use == bindparam("use"), _row.spelling.in_(bindparam("texts"))
)


def _owner(table: Table) -> tuple[Table, ColumnElement[bool]]:
    return table, (table.c.project_id == _row.project_id) & (table.c.id == _row.item_id)


_ENTERED: Query = (
    select(spellings, hazards.c.tag.label("hazard"), layers.c.tag.label("layer"), assessments.c.hazard_id)
    .select_from(spellings.outerjoin(*_owner(hazards)).outerjoin(*_owner(layers)).outerjoin(*_owner(assessments)))
    .where(_row.project_id == bindparam("project"), _row.use.in_(["subsystem", "credit", "share"]))
)
_ENTERED_OF = _ENTERED.where(_row.spelling.in_(bindparam("texts")))


def write(connection: Connection, project_id: str, item_id: str, before: Item | None, after: Item | None) -> None:
    old, new, owner = rows_for(before), rows_for(after), {"project_id": project_id, "item_id": item_id}
    if gone := old - new:
        connection.execute(_DELETE, [owner | {"use": row.use, "spelling": row.spelling} for row in gone])
    if added := new - old:
        connection.execute(insert(spellings), [owner | row._asdict() for row in sorted(added)])


def naming(connection: Connection, project_id: str, use: Use, texts: Collection[str]) -> list[str]:
    """The ids of the items that use any of these spellings in this way."""
    asked = {"project": project_id, "use": use.value, "texts": list(texts)}
    return list(connection.scalars(_NAMING, asked)) if texts else []


def referring_to(connection: Connection, project_id: str, item: Item) -> list[tuple[Kind, str]]:
    """The kind and id of each item that names this one in a field that is marked `RefersTo`."""
    asked = {"project": project_id, "use": Use.REFERENCE.value, "texts": [_reference(item.item_kind, item.label)]}
    return sorted((Kind(kind), item_id) for item_id, kind in connection.execute(_NAMING, asked))


def users(connection: Connection, project_id: str, use: Use) -> set[str]:
    """The ids of the items that use any spelling in this way."""
    return set(connection.scalars(select(_row.item_id).filter_by(project_id=project_id, use=use.value)))


def references_to(connection: Connection, project_id: str, kind: Kind) -> dict[str, str]:
    """By the id of each item that names one item of this kind, the folded tag that it names."""
    query = select(_row.item_id, _row.spelling).filter_by(project_id=project_id, use=Use.REFERENCE.value)
    rows = connection.execute(query.where(_row.spelling.startswith(prefix := _reference(kind, ""), autoescape=True)))
    return {item_id: text.removeprefix(prefix) for item_id, text in rows}


def assessments_crediting(connection: Connection, project_id: str, tags: Collection[str]) -> list[tuple[str, str]]:
    """Pairs of a layer's tag and the id of an assessment that names the layer itself."""
    by_text = {_reference(Kind.LAYER, tag): tag for tag in tags}
    asked = {"project": project_id, "use": Use.REFERENCE.value, "texts": list(by_text)}
    rows = connection.execute(_NAMING.add_columns(_row.spelling), asked) if tags else ()
    return [(by_text[text], item_id) for item_id, kind, text in rows if kind == Kind.ASSESSMENT]


def entered(connection: Connection, project_id: str, texts: Collection[str]) -> dict[str, list[Entered]]:
    """As `shared_tags.entered_in` gives them, for these spellings."""
    asked, found = {"project": project_id, "texts": list(texts)}, dict[str, list[Entered]]()
    # Past what a query can name, it is quicker to read them all.
    rows = connection.execute(_ENTERED_OF if len(texts) <= 1000 else _ENTERED, asked).all()
    shared = {(row.hazard_id, row.spelling) for row in rows if row.use == Use.SHARE}
    for row in rows:
        if row.use == Use.CREDIT:
            found.setdefault(row.spelling, []).append(Entered.on_layer(float(row.detail), row.layer))
        elif row.use == Use.SUBSYSTEM and (row.item_id, row.spelling) not in shared:
            found.setdefault(row.spelling, []).append(Entered(float(row.detail), row.hazard))
    return found
