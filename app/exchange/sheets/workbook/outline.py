"""Nested inputs as one row each, under a path such as `shares › LHD` or `harms › #2 › count`."""

import json
import re
from collections.abc import Iterator
from typing import Any

from app.exchange.sheets.workbook.layout import Value
from app.model.parts import Part
from app.model.portable import portable
from app.model.quantities import Quantity

EMPTY = "(empty)"
_JOINT = " › "
_STEP = re.compile(r'\s*("(?:[^"\\]|\\.)*"|[^›]+)\s*(?:›|$)')


def flattened(node: object, path: tuple[str, ...] = ()) -> Iterator[list[Value]]:
    """Rows of path, value, source, rationale, range and document."""
    label = _JOINT.join(path)
    if isinstance(node, Quantity):
        yield [label, node.value, node.source, node.rationale, node.range_text, node.document]
    elif isinstance(node, Part):
        names = list(portable(node))
        if path and not names:
            yield [label, EMPTY, "", "", "", ""]
        for name in names:
            yield from flattened(getattr(node, name), (*path, name))
    elif isinstance(node, dict):
        for key, member in node.items():
            step = json.dumps(key, ensure_ascii=False) if re.search('^["#]|›', key) else key
            yield from flattened(member, (*path, step))
    elif isinstance(node, list):
        for number, member in enumerate(node, 1):
            yield from flattened(member, (*path, f"#{number}"))
    else:
        yield [label, node if type(node) in (int, float) else str(node), "", "", "", ""]  # type: ignore[list-item]


def insert(tree: dict[Any, Any], label: str, value: Any) -> None:
    """Lists are dicts by number until `listed_out`. A ValueError says why the row has no place."""
    texts = [text.strip() for text in _STEP.findall(label)]
    steps = [int(text[1:]) if re.fullmatch("#[0-9]{1,6}", text) else _unquoted(text) for text in texts]
    if not steps or len(steps) > 12:
        raise ValueError("This row does not say which input it is.")
    for step in steps[:-1]:
        tree = tree.setdefault(step, {})
        if not isinstance(tree, dict):
            raise ValueError("Another row gives this input too.")
    if steps[-1] in tree:
        raise ValueError("Another row gives this input too.")
    tree[steps[-1]] = {} if value == EMPTY else value


def _unquoted(text: str) -> str:
    return str(json.loads(text)) if re.fullmatch(r'".*"', text) else text


def listed_out(tree: Any) -> Any:
    if not isinstance(tree, dict):
        return tree
    if tree and all(isinstance(key, int) for key in tree):
        return [listed_out(tree[key]) for key in sorted(tree)]
    return {str(key): listed_out(member) for key, member in tree.items()}
