"""One spelling for JSON and for time, so that hashes agree everywhere."""

import hashlib
import json
from datetime import UTC, datetime, timedelta
from typing import Any

from app.model.parts import Item

Document = dict[str, Any]
"""An item as it is stored: JSON with ids, and without defaults."""


def document(item: Item) -> Document:
    return item.model_dump(mode="json", exclude_defaults=True)


def canonical(value: object) -> str:
    return json.dumps(value, sort_keys=True, separators=(",", ":"), allow_nan=False)


def digest(value: object) -> str:
    return hashlib.sha256(canonical(value).encode()).hexdigest()


def timestamp(from_now: timedelta = timedelta()) -> str:
    """UTC, in a form that sorts as text."""
    return (datetime.now(UTC) + from_now).isoformat(timespec="milliseconds")
