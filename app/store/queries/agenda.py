"""Where a worksheet stands in the day: assessments are taken SIF by SIF, in the order of the registers."""

from typing import NamedTuple

from sqlalchemy import bindparam, func, select

from app.store.database.tables import Query, assessments, sifs
from app.store.items import Items


class AgendaPlace(NamedTuple):
    number: int
    total: int
    previous: str | None
    next: str | None
    """Both are ids of assessments."""


_ORDER = (sifs.c.position, sifs.c.id, assessments.c.position, assessments.c.id)
_PLACES = (
    select(
        assessments.c.id,
        func.row_number().over(order_by=_ORDER),
        func.count().over(),
        func.lag(assessments.c.id).over(order_by=_ORDER),
        func.lead(assessments.c.id).over(order_by=_ORDER),
    )
    .join(sifs, (sifs.c.project_id == assessments.c.project_id) & (sifs.c.id == assessments.c.sif_id))
    .where(assessments.c.project_id == bindparam("project"))
    .subquery()
)
_PLACE: Query = select(_PLACES).where(_PLACES.c.id == bindparam("id"))


def place_of(items: Items, assessment_id: str) -> AgendaPlace:
    row = items.connection.execute(_PLACE, {"project": items.project_id, "id": assessment_id}).one()
    return AgendaPlace(*row[1:])
