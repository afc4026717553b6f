"""The rows of a large table, drawn once. An edit changes one row of an F matrix, and there may be hundreds."""

import hashlib
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import lru_cache

from markupsafe import Markup


@dataclass(unsafe_hash=True)
class _Row:
    inputs: tuple[Hashable, ...]
    draw: Callable[[], Markup] | None = field(compare=False)


def kept_row(*inputs: Hashable, caller: Callable[[], Markup]) -> Markup:
    """For `{% call %}` around one `<tr>`. `inputs` must be everything that the row shows."""
    return _drawn(_Row(inputs, caller))


@lru_cache(maxsize=2_000)
def _drawn(row: _Row) -> Markup:
    """Marked with a digest of itself, so that the browser too can skip it when it has not changed."""
    assert row.draw
    # The cache keeps its key, and the function would keep the whole page's context alive.
    html, row.draw = row.draw().strip(), None
    return Markup(f'<tr data-digest="{hashlib.sha256(html.encode(errors="replace")).hexdigest()[:16]}"') + html[3:]
