"""Where a match in Go to leads."""

from urllib.parse import urlencode

from app.model.kinds import SHAPES
from app.model.parts import Kind
from app.model.text import capitalised
from app.store.queries.text_search import Found

_WITH_OWN_PAGE = (Kind.SIF, Kind.HAZARD, Kind.ASSESSMENT, Kind.NODE, Kind.DOCUMENT)
_OF_THE_PROJECT = (Kind.OPTION, Kind.NOTE, Kind.MEETING)
"""Their pages are not shown inside an option."""


def address(found: Found, home: str) -> str:
    """An item with no page of its own is shown in its register, filtered by its tag."""
    if found.kind in _WITH_OWN_PAGE:
        return f"{home}/{found.kind.plural}/{found.id}"
    if found.kind in _OF_THE_PROJECT:
        home = home.partition("/in/")[0]
    if found.kind is Kind.NOTE:
        return f"{home}/minutes?show={found.id}#row-{found.id}"
    if found.kind is Kind.MEETING:
        return f"{home.partition('/at/')[0]}/meetings?show={found.id}"
    register = "values" if found.kind is Kind.VALUE else found.kind.plural
    return f"{home}/{register}?{urlencode({'search': found.tag})}"


def noun(found: Found) -> str:
    return capitalised(SHAPES[found.kind].noun)
