"""A hash of the numbers and choices behind a result, without the names, notes and sources around them."""

import hashlib
import json
from fractions import Fraction

from app.model.quantities import Quantity


def basis_hash(inputs: object) -> str:
    """Adopted targets store this, so what a method puts in it must stay the same from release to release."""
    return hashlib.sha256(json.dumps(inputs, default=_plain, sort_keys=True).encode()).hexdigest()[:24]


def _plain(value: object) -> str | None:
    exact = value.exact if isinstance(value, Quantity) else value
    if not isinstance(exact, Fraction | None):
        raise TypeError(f"{type(value).__name__} has no place in a basis.")
    return None if exact is None else str(exact)
