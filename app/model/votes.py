"""A vote such as 2oo3: a subsystem works while that many of its like channels do."""

import math
import re
from typing import Annotated, Any, NamedTuple

from pydantic import AfterValidator

from app.model.text import Choice

MOST_CHANNELS = 64
_TYPED = re.compile(r"([0-9]{1,4}) ?(?:oo|out of|of|/) ?([0-9]{1,4})", re.IGNORECASE)


def _written(text: str) -> str:
    if not text:
        return ""
    if not (match := _TYPED.fullmatch(text)):
        raise ValueError(f"“{text}” cannot be read as a vote. Write 2oo3 if 2 of 3 channels must work.")
    needed, channels = int(match[1]), int(match[2])
    if not 1 <= needed <= channels <= MOST_CHANNELS:
        raise ValueError(f"In a vote MooN, M is from 1 to N, and N is at most {MOST_CHANNELS}.")
    return f"{needed}oo{channels}"


VoteText = Annotated[Choice, AfterValidator(_written)]


class Vote(NamedTuple):
    needed: int
    channels: int

    @classmethod
    def of(cls, text: str) -> "Vote":
        needed, channels = text.split("oo")
        return cls(int(needed), int(channels))

    def pfd(self, channel: Any, beta: Any) -> Any:
        """Of the whole subsystem, from fractions, floats or arrays alike.

        All channels fail together with probability β × PFD. Otherwise each fails alone with (1 − β) × PFD.

        >>> from fractions import Fraction
        >>> Vote.of("1oo2").pfd(Fraction(1, 10), 0)
        Fraction(1, 100)
        """
        together, alone = beta * channel, (1 - beta) * channel
        too_many = sum(
            math.comb(self.channels, lost) * alone**lost * (1 - alone) ** (self.channels - lost)
            for lost in range(self.channels - self.needed + 1, self.channels + 1)
        )
        return together + (1 - together) * too_many

    def channel_pfd(self, whole: float, beta: float) -> float:
        """The largest PFD of one channel that keeps the whole subsystem within `whole`."""
        good, bad = 0.0, 1.0
        if self.pfd(bad, beta) <= whole:
            return bad
        while good < (middle := (good + bad) / 2) < bad:
            good, bad = (middle, bad) if self.pfd(middle, beta) <= whole else (good, middle)
        return good
