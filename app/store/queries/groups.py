"""Finds the groups that some items belong to, at a cost that does not grow with the rest of the project."""

from collections.abc import Collection, Iterable

from sqlalchemy import bindparam, select

from app.model.assessment import Assessment
from app.model.criteria import Criteria
from app.model.hazard import Hazard
from app.model.parts import Item, Kind
from app.model.prevention import Layer
from app.model.project import Details, Project
from app.model.sif import Sif
from app.model.text import fold, spelling
from app.store.database.tables import Query, hazard_layers
from app.store.errors import NotFoundError
from app.store.items import CRITERIA, Items, Key
from app.store.queries import spellings
from app.store.queries.spellings import Use
from app.study.groups import Group, groups_of

STUDY_KINDS = (Kind.SIF, Kind.LAYER, Kind.HAZARD, Kind.ASSESSMENT)
_NAMELESS = Details(name="A part of a project")
_USERS: Query = select(hazard_layers.c.hazard_id).where(
    hazard_layers.c.project_id == bindparam("project"), hazard_layers.c.layer_id.in_(bindparam("layers"))
)


def everything(items: Items) -> tuple[Project, list[Group]]:
    """The project without its details and minutes, and all its groups."""
    return _grouped(items, [key for kind in STUDY_KINDS for key in items.keys(kind)])


def around(items: Items, seeds: Iterable[Key]) -> list[Group]:
    """Those of these SIFs, hazards and assessments, and perhaps a neighbour. Removed ones are passed over."""
    seeds = list(seeds)
    found: set[Key] = set()
    fresh = {
        key for kind in STUDY_KINDS for key in items.fetch(kind, "id", [key.id for key in seeds if key.kind is kind])
    }
    while fresh:
        found |= fresh
        fresh = _neighbours(items, [item for key in fresh if (item := items.find(key))], found) - found
    return _grouped(items, found)[1]


def of(items: Items, item: Sif | Hazard | Assessment) -> Group:
    for group in around(items, [Key(item.item_kind, item.id)]):
        if any(other.id == item.id for other in group.items()):
            return group
    raise NotFoundError(f"There is no such {item.noun}.")


def hazards_using(items: Items, layer_ids: Collection[str]) -> list[Key]:
    asked = {"project": items.project_id, "layers": list(layer_ids)}
    return [Key(Kind.HAZARD, hazard_id) for hazard_id in items.connection.scalars(_USERS, asked)] if layer_ids else []


def assessments_using(items: Items, layer_ids: Collection[str]) -> list[Key]:
    """The graphs and matrices that credit any of these layers."""
    tags = [layer.label for key in items.fetch(Kind.LAYER, "id", layer_ids) if (layer := items.find(key))]
    found = spellings.assessments_crediting(items.connection, items.project_id, tags)
    return [Key(Kind.ASSESSMENT, item_id) for _, item_id in found]


def _neighbours(items: Items, fresh: list[Item], found: set[Key]) -> set[Key]:
    """A layer leads on to the hazards and assessments that use it only if it is a SIF."""
    connection, project_id = items.connection, items.project_id
    sifs, hazards = [row for row in fresh if isinstance(row, Sif)], [row for row in fresh if isinstance(row, Hazard)]
    assessments = [row for row in fresh if isinstance(row, Assessment)]
    texts = {text for row in fresh if isinstance(row, Layer) for text in row.spellings}
    are_sifs = spellings.naming(connection, project_id, Use.LAYER, {spelling(sif.tag) for sif in sifs})
    ids = {
        Kind.LAYER: are_sifs,
        Kind.HAZARD: [key.id for key in hazards_using(items, are_sifs)],
        Kind.SIF: spellings.naming(connection, project_id, Use.SIF, texts),
    }
    tags = {
        Kind.LAYER: {tag for rows in (hazards, assessments) for row in rows for tag in row.layer_tags},
        Kind.HAZARD: {row.hazard for row in assessments},
        Kind.SIF: {row.sif for row in assessments},
    }
    keys = {*items.fetch(Kind.ASSESSMENT, "sif_id", [row.id for row in sifs])}
    keys.update(items.fetch(Kind.ASSESSMENT, "hazard_id", [row.id for row in hazards]))
    keys.update(assessments_using(items, are_sifs))
    for kind, wanted in tags.items():
        known = {item.label for key in found if key.kind is kind and (item := items.find(key))}
        keys.update(items.fetch(kind, "folded_tag", {fold(tag) for tag in wanted - known}))
        missing = {Key(kind, item_id) for item_id in ids[kind]} - found - keys
        keys.update(items.fetch(kind, "id", [key.id for key in missing]))
    return keys


def _grouped(items: Items, keys: Collection[Key]) -> tuple[Project, list[Group]]:
    project = Project.of([_NAMELESS, items.get(Criteria), *filter(None, map(items.find, keys))])
    return project, groups_of(project, {(key.kind, key.id): items.text(key) for key in (CRITERIA, *keys)})
