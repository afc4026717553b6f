"""Finds items by what someone types: every word, in any order, anywhere in their text."""

from typing import NamedTuple

from sqlalchemy import ColumnElement, select

from app.model.assessment import Assessment
from app.model.hazard import Hazard
from app.model.minutes import Minute
from app.model.parts import Item, Kind
from app.model.text import capitalised
from app.store.database.tables import REGISTERS, assessments, hazards, sifs
from app.store.items import Items, Key
from app.store.queries.item_texts import Text, search_form, searchable, texts_of

_FIRST = (Kind.SIF, Kind.HAZARD, Kind.ASSESSMENT)
_KINDS = (*_FIRST, *(kind for kind in REGISTERS if kind not in _FIRST))
_MOST_WORDS, _LONGEST_WORD = 30, 200
_MOST_PLACES, _LEAD, _EXCERPT = 2, 25, 80


class Place(NamedTuple):
    """Where some of the words stand."""

    where: str
    excerpt: str


class Found(NamedTuple):
    kind: Kind
    id: str
    tag: str
    name: str
    places: tuple[Place, ...] = ()
    """Of the words that are in neither the tag nor the name."""


class _Candidate(NamedTuple):
    distance: tuple[bool, ...]
    place: int
    """Among the matches of its kind."""
    found: Found


def matching(kind: Kind, typed: str, project_id: str = "") -> list[ColumnElement[bool]]:
    """With `project_id`, a SIF also has the text of the hazards that it is assessed for."""
    if kind is Kind.SIF and project_id:
        return [_holds(kind, word) | _in_its_hazards(project_id, word) for word in _words(typed)]
    return [_holds(kind, word) for word in _words(typed)]


def _holds(kind: Kind, word: str) -> ColumnElement[bool]:
    return REGISTERS[kind].c.search_text.contains(word, autoescape=True)


def _in_its_hazards(project_id: str, word: str) -> ColumnElement[bool]:
    # Not a join: each list is then read once, whatever the database knows of the tables' sizes.
    found = select(hazards.c.id).where(hazards.c.project_id == project_id, _holds(Kind.HAZARD, word))
    assessed = select(assessments.c.sif_id).where(assessments.c.project_id == project_id)
    return sifs.c.id.in_(assessed.where(assessments.c.hazard_id.in_(found)))


def search(items: Items, typed: str, most: int) -> list[Found]:
    """The tag itself first, then tags that begin so, then names, then an item's own text, then its hazards'."""
    words, candidates = _words(typed), []
    wanted = " ".join(words)
    for kind in _KINDS if words else ():
        query = items.select(kind, "position", "id", "tag", "name").add_columns(*matching(kind, typed))
        rows, own = items.connection.execute(query.where(*matching(kind, typed, items.project_id))).all(), []
        for position, item_id, tag, name, *is_own in rows:
            folded, title = searchable(tag), searchable(f"{tag} {name}")
            is_named = all(word in title for word in words)
            distance = (folded != wanted, not folded.startswith(wanted), not is_named, not all(is_own))
            own.append((distance, position, Found(kind, item_id, tag, name)))
        candidates += [_Candidate(far, place, found) for place, (far, _, found) in enumerate(sorted(own)[:most])]
    # The kinds take turns for the room that there is, and are then shown one after another.
    best = sorted(candidates, key=lambda near: (near.distance, near.place))[:most]
    best.sort(key=lambda near: (near.distance, _KINDS.index(near.found.kind)))
    return [_with_places(items, near.found, words, is_own=not near.distance[-1]) for near in best]


def _with_places(items: Items, found: Found, words: list[str], is_own: bool) -> Found:
    left = [word for word in words if word not in searchable(f"{found.tag} {found.name}")]
    if not left or not (item := items.find(Key(found.kind, found.id))):
        return found
    texts = list(texts_of(item))
    for hazard in () if is_own else _hazards_of(items, item):
        texts += texts_of(hazard, (f"hazard {hazard.tag}",))
    forms, places = {text: search_form(text.words) for text in texts}, list[Place]()
    while left and len(places) < _MOST_PLACES:
        best = max(texts, key=lambda text: sum(word in forms[text] for word in left))
        if not (here := [word for word in left if word in forms[best]]):
            break
        places.append(Place(_where(item, best), _excerpt(best.words, here)))
        left = [word for word in left if word not in here]
    return found._replace(places=tuple(places))


def _hazards_of(items: Items, sif: Item) -> list[Hazard]:
    tags = dict.fromkeys(row.hazard for row in items.all(Assessment, assessments.c.sif_id == sif.id))
    return [items.tagged(Hazard, tag) for tag in tags]


def _where(item: Item, text: Text) -> str:
    if isinstance(item, Minute) and text.place == ("text",):
        return "Text"
    return capitalised(", ".join(text.place[:-1] if text.place[1:] and text.place[-1] == "name" else text.place))


def _excerpt(text: str, words: list[str]) -> str:
    """Whole words, from a little before the first that matches."""
    parts = text.split()
    start = next((at for at, part in enumerate(parts) if any(word in search_form(part) for word in words)), 0)
    first = start
    while start and len(" ".join(parts[start - 1 : first])) <= _LEAD:
        start -= 1
    shown = " ".join(parts[start:])
    if len(shown) > _EXCERPT:
        shown = f"{shown[:_EXCERPT].rsplit(' ', 1)[0]} …"
    return f"… {shown}" if start else shown


def _words(typed: str) -> list[str]:
    return [word[:_LONGEST_WORD] for word in searchable(typed.replace("\x00", " ")).split()[:_MOST_WORDS]]
