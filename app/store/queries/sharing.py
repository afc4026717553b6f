"""Who uses a layer or a shared value."""

from collections.abc import Iterable
from typing import NamedTuple

from sqlalchemy import func, select

from app.model.hazard import Hazard
from app.model.minutes import Minute
from app.model.near_duplicates import pairs
from app.model.parts import Kind
from app.model.prevention import Layer
from app.model.shared_value import SharedValue
from app.store.database.tables import hazard_layers
from app.store.items import Items, Key
from app.store.queries import spellings
from app.store.queries.listings import MOST_SUGGESTED, choices

_MOST_PAIRS = 8


class Sharing(NamedTuple):
    """For one hazard's worksheet."""

    scenarios: dict[str, int]
    """By the id of each of its layers and shared values, how many hazards use that."""
    values: dict[str, SharedValue]
    """By tag, those that it uses, and more to choose from."""
    actions: dict[str, list[Minute]]
    """By the tag of each proposed layer."""


def around(items: Items, hazard: Hazard, layers: Iterable[Layer]) -> Sharing:
    layers, used = list(layers), {number.row.shared for number in hazard.numbers()} - {""}
    column = hazard_layers.c
    counts = select(column.layer_id, func.count()).filter_by(project_id=items.project_id).group_by(column.layer_id)
    scenarios = dict(
        items.connection.execute(counts.where(column.layer_id.in_([row.id for row in layers]))).tuples().all()
    )
    keys = [*items.keys(Kind.VALUE)[:MOST_SUGGESTED], *filter(None, (items.key_for(Kind.VALUE, tag) for tag in used))]
    values = {value.tag: value for value in (items.get(SharedValue, key.id) for key in keys)}
    scenarios |= {values[tag].id: len(users(items, values[tag])) for tag in used}
    actions = {
        layer.tag: [items.get(Minute, key.id) for key in users(items, layer, Kind.NOTE)]
        for layer in layers
        if layer.status == "proposed"
    }
    return Sharing(scenarios, values, actions)


def users(items: Items, item: Layer | SharedValue, kind: Kind = Kind.HAZARD) -> list[Key]:
    return [
        Key(*found) for found in spellings.referring_to(items.connection, items.project_id, item) if found[0] is kind
    ]


def value_users(items: Items, values: Iterable[SharedValue]) -> dict[str, list[tuple[str, str]]]:
    """Id and tag of the hazards that use each of these values."""
    hazards = choices(items, Kind.HAZARD)
    using = {value.id: {key.id for key in users(items, value)} for value in values}
    return {value_id: [row[:2] for row in hazards if row[0] in ids] for value_id, ids in using.items()}


def near_duplicates(items: Items) -> list[tuple[Layer, Layer]]:
    """The first few pairs of layers that may be one."""
    rows = choices(items, Kind.LAYER)
    ids, found = {tag: layer_id for layer_id, tag, _ in rows}, pairs((tag, name) for _, tag, name in rows)
    return [(items.get(Layer, ids[first]), items.get(Layer, ids[second])) for first, second in found[:_MOST_PAIRS]]
