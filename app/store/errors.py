"""Why the store said no. Nothing is written when one of these is raised."""

from collections.abc import Mapping
from typing import NamedTuple

from app.model.text import listed


class RefusedError(Exception):
    """Its text is fit to show to the person who asked."""


class NotFoundError(RefusedError):
    pass


class ForbiddenError(RefusedError):
    pass


class ThrottledError(RefusedError):
    pass


class ConflictError(RefusedError):
    """The field no longer holds the value that the edit started from."""

    def __init__(self, theirs: str, author: str) -> None:
        super().__init__(f"{author} changed this while you were editing it.")
        self.theirs = theirs


class Reading(NamedTuple):
    words: str
    edit: Mapping[str, object]


class AmbiguousError(RefusedError):
    """The edit could mean several things. Each reading comes with the edit that would do it."""

    def __init__(self, question: str, readings: list[Reading]) -> None:
        super().__init__(question)
        self.readings = readings


class InUseError(RefusedError):
    def __init__(self, names: list[str], places: list[str]) -> None:
        subject = listed(names, most=3)
        super().__init__(f"This takes away {subject}, which {'is' if len(names) == 1 else 'are'} in use.")
        self.places = places
