"""Turns edited items into an option's changes."""

from collections.abc import Mapping

from app.model.option import Option
from app.model.parts import Item
from app.model.problems import validated
from app.store.errors import RefusedError
from app.store.items import Key
from app.store.options.difference import changes_between, merged
from app.store.options.outline import addresses_in, outline
from app.store.options.overlay import Overlay, overlay


def recorded(laid: Overlay, changed: Mapping[Key, Item | None]) -> Option:
    """The option that leads to what `laid` shows, with these items changed. None removes one."""
    edited = {key: item for key, item in {**laid.contents, **changed}.items() if item}
    opened = {*laid.edited, *changed}
    before = outline(laid.base, opened)
    fresh = changes_between(before, outline(edited, opened), addresses_in(before))
    option = validated(Option, dict(laid.option) | {"changes": merged(fresh, laid.option.changes, laid.left_out)})
    # What was typed must come back when the option is next opened.
    for fit in overlay(laid.base, option).fits[: len(fresh)]:
        if fit.problem:
            raise RefusedError(f"The option cannot hold this. {fit.problem}")
    return option
