"""Search finds all the text of an item, and not only its tag, name and notes."""

import json

import sqlalchemy as sa
from alembic import op

from app.methods.registry import parse_item
from app.model.kinds import KEPT_IN
from app.model.problems import InvalidInputError
from app.store.queries.item_texts import search_text

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    connection = op.get_bind()
    tables = sa.inspect(connection).get_table_names()
    for kind in (kind for kind in KEPT_IN if kind.plural in tables):
        rows = []
        for project, item_id, data in connection.execute(sa.text(f"SELECT project_id, id, data FROM {kind.plural}")):
            try:
                rows.append(
                    {"project": project, "id": item_id, "text": search_text(parse_item(kind, json.loads(data)))}
                )
            except (ValueError, InvalidInputError):
                continue  # One damaged item must not lock everyone out. `silroom verify` names it.
        if rows:
            update = f"UPDATE {kind.plural} SET search_text = :text WHERE project_id = :project AND id = :id"
            connection.execute(sa.text(update), rows)
