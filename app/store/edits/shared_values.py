"""Keeps every row that uses a shared value at its number."""

from app.model.hazard import Hazard
from app.model.parts import Kind
from app.model.problems import invalid
from app.model.shared_value import SharedValue
from app.model.sharing_rules import contradictions, misuses
from app.store.edits.draft import Draft
from app.store.items import Key


def carry(draft: Draft) -> None:
    """Once the names are settled. A number typed into one row's copy goes to the shared value, and so to them all."""
    for key in [key for key in draft.changed if key.kind is Kind.HAZARD and key not in draft.verbatim]:
        _lift_typed(draft, key)
    users = [user for key in draft.changed if key.kind is Kind.VALUE for user in draft.stored.dependents(key)]
    for key in dict.fromkeys([*draft.changed, *users]):
        if isinstance(hazard := draft.find(key), Hazard) and (values := _values_of(draft, hazard)):
            for _, cause in misuses(hazard, values):
                raise invalid(cause)
            if (updated := hazard.with_values(values)) != hazard:
                draft.put(key, updated)


def _values_of(draft: Draft, hazard: Hazard) -> dict[str, SharedValue]:
    tags = {number.row.shared for number in hazard.numbers()} - {""}
    found = (draft.find(key) for tag in tags if (key := draft.key_for(Kind.VALUE, tag)))
    return {value.tag: value for value in found if isinstance(value, SharedValue)}


def _lift_typed(draft: Draft, key: Key) -> None:
    before, after = draft.stored.find(key), draft.find(key)
    if not (isinstance(before, Hazard) and isinstance(after, Hazard)):
        return
    rows = {number.path for number in before.numbers()}
    for number, cause in contradictions(after, _values_of(draft, after)):
        if number.path not in rows:
            raise invalid(cause, number.use)
    was = {(number.path, number.row.shared): number.number for number in before.numbers() if number.row.shared}
    for number in after.numbers() if was else ():
        is_typed = number.number.filled and was.get((number.path, number.row.shared), number.number) != number.number
        if is_typed and (owner := draft.key_for(Kind.VALUE, number.row.shared)) and owner not in draft.changed:
            draft.put(owner, draft.get(owner).model_copy(update={number.use: number.number}))
