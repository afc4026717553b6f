"""The edit that turns one row's number into a shared value."""

from typing import Literal

from app.model.hazard import Hazard
from app.model.parts import Kind
from app.model.portable import portable
from app.model.problems import invalid, validated
from app.model.shared_value import SharedValue
from app.model.text import counted
from app.store.changes import Effect
from app.store.edits import registers
from app.store.edits.draft import GONE, Draft, node_at
from app.store.edits.path_edits import AtPath
from app.store.errors import NotFoundError
from app.store.history.trail import Author


class Share(AtPath):
    """Make the number of the cause, enabler or modifier at the path a shared value."""

    op: Literal["share"] = "share"
    tag: str
    others: bool = False
    """Whether the other rows with the same name and the same number use it too."""

    def apply(self, draft: Draft, author: Author) -> Effect:
        path, hazard = self.inside(draft), draft.get(self.key)
        own = next((row for row in hazard.numbers() if row.path == path), None) if isinstance(hazard, Hazard) else None
        if not own:
            raise NotFoundError(GONE)
        tag = validated(SharedValue, {"tag": self.tag}).tag
        if own.row.shared or draft.key_for(Kind.VALUE, tag):
            raise invalid(f"{own.row.shared or tag} is a shared value already.", "tag")
        value = {"tag": tag, "use": own.use, own.use: portable(own.number)}
        created, users = registers.add(draft, Kind.VALUE, value), 0
        for key in draft.stored.keys(Kind.HAZARD) if self.others else [self.key]:
            other = draft.get(key)
            assert isinstance(other, Hazard)
            rows = [row for row in other.numbers() if row.is_like(own)] if self.others else [own]
            if rows := [row for row in rows if not row.row.shared]:
                data, users = draft.open(key), users + 1
                for row in rows:
                    node_at(data, row.path)["shared"] = tag
                draft.put(key, data)
        words = f"Made {tag} ({own.number.text or 'blank'}) a shared value, used in {counted(users, 'scenario')}."
        return Effect(created=created.id, summary=[words])
