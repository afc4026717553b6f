"""Keeps options pointing at the same rows when the study renames, reorders or removes them."""

from collections.abc import Mapping

from app.model.option import Change, Option
from app.model.parts import Kind, Name
from app.model.portable import portable
from app.store.canonical import Document, canonical
from app.store.edits.draft import Draft, node_at
from app.store.edits.name_changes import folded, rewrite
from app.store.items import CRITERIA, Key
from app.store.options.cause_lists import paths_differ, with_paths_kept
from app.store.options.difference import changes_between, merged
from app.store.options.outline import HELD, Contents, addresses_in, lists_in, outline, split_place, stored_contents
from app.store.options.overlay import Overlay, overlay
from app.store.options.steps import Fit


def carry_into_options(draft: Draft) -> bool:
    """Says whether any option was changed. Call it once the draft's own references are settled."""
    studied = [key for key in draft.changed if key == CRITERIA or key.kind in HELD]
    edited = [key for key in studied if draft.stored.find(key)]
    options = [option for option in draft.stored.all(Option) if option.changes] if edited else []
    if not options or not any(_bears_on_options(draft, key) for key in edited):
        return False
    before, is_carried = stored_contents(draft.stored), False
    after = {key: item for key in [*before, *studied] if (item := draft.find(key))}
    for option in options:
        key = Key(Kind.OPTION, option.id)
        if key in draft.verbatim or not isinstance(held := draft.find(key), Option):
            continue
        laid = overlay(before, option)
        carried = held.model_copy(update={"changes": _carried(laid, held, after)})
        if held == option:
            carried = with_paths_kept(laid, after, carried, edited)
        if carried != held:
            draft.put(key, carried)
            is_carried = True
    return is_carried


def _carried(laid: Overlay, held: Option, after: Contents) -> list[Change]:
    """`held` is the option as the draft has it."""
    changes = _followed(laid, after)
    followed, own, stored = map(_spelt, (changes, held.changes, laid.option.changes))
    if followed in (own, stored):
        return held.changes
    if own == stored:
        return changes
    # An undo has put back the changes that it knew of, which is enough unless some were made since.
    is_undo = len(own) == len(stored) and own <= followed | stored
    return changes if is_undo and _spelt(_followed(overlay(after, held), laid.base)) != stored else held.changes


def _spelt(changes: list[Change]) -> set[str]:
    return set(map(canonical, portable(changes)))


def _bears_on_options(draft: Draft, key: Key) -> bool:
    if paths_differ(draft.stored.find(key), draft.find(key)):
        return True
    before, after = draft.stored.document(key), draft.document(key)
    return not after or not addresses_in([before]).items() <= addresses_in([after]).items()


def _followed(laid: Overlay, after: Contents) -> list[Change]:
    """The study and the option's view of it are both renamed, and their difference is taken again."""
    opened = {*laid.edited, *(split_place(fit.place)[0] for fit in laid.fits if fit.place[1:])}
    old, now, seen = (_declared(contents) for contents in (laid.base, after, laid.contents))
    renamed = {row: now[row] for row, text in old.items() if now.get(row, text) != text == seen.get(row, text)}
    trees = [_renamed_outline(contents, laid.edited, renamed) for contents in (laid.base, laid.contents)]
    addresses = _new_addresses(outline(laid.base, opened), addresses_in(outline(after, opened)))
    left_out = [_readdressed(fit, laid, addresses, renamed) for fit in laid.fits if not fit.is_made]
    return merged(changes_between(trees[0], trees[1], addresses), laid.option.changes, left_out)


def _declared(contents: Contents) -> dict[str, str]:
    return {row: name.text for item in contents.values() for row, name in item.declares().items()}


def _renames(contents: Contents, renamed: Mapping[str, str]) -> dict[Name, str]:
    names = (pair for item in contents.values() for pair in item.declares().items())
    return {folded(name): renamed[row] for row, name in names if row in renamed}


def _renamed_outline(contents: Contents, opened: set[Key], renamed: Mapping[str, str]) -> Document:
    tree, renames = outline(contents, opened), _renames(contents, renamed)
    for row in (row for members in lists_in(tree) for row in members if isinstance(row, dict)):
        if row.get("id") in renamed:
            row["tag" if "tag" in row else "name"] = renamed[row["id"]]
    for key in opened & contents.keys():
        data = tree[Kind.CRITERIA] if key == CRITERIA else node_at(tree, (key.kind.plural, key.id))
        rewrite(data, contents[key].references(), renames)
    return tree


def _new_addresses(before: Document, now: Mapping[str, str]) -> dict[str, str]:
    """A row that has gone must not pass its changes on to a neighbour that takes its address."""
    was, addresses = addresses_in(before), dict(now)
    for members in lists_in(before):
        ids = [row["id"] for row in members if isinstance(row, dict) and "id" in row]
        taken = {now[row] for row in ids if row in now}
        addresses |= {row: was[row] + (" (removed)" if was[row] in taken else "") for row in ids if row not in now}
    return addresses


def _readdressed(fit: Fit, laid: Overlay, addresses: Mapping[str, str], renamed: Mapping[str, str]) -> Change:
    """For a change that is left out, and so is in neither outline."""
    path, now = list(fit.change.path), fit.change.now
    for at, step in enumerate(fit.place):
        path[at] = addresses.get(step, path[at])
    key, inside = split_place(fit.place) if fit.place[1:] else (None, ())
    renames = _renames(laid.base, renamed)
    for use in laid.base[key].references() if key and key in laid.base else ():
        if folded(use.name) in renames and use.path == inside[: len(use.path)] and use.path[-1] == use.name.text:
            path[len(fit.place) - len(inside) + len(use.path) - 1] = renames[folded(use.name)]
            now = path[-1] if fit.change.action == "add" and isinstance(now, str) else now
    return fit.change.model_copy(update={"path": path, "now": now})
