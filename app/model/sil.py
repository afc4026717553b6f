"""Safety integrity levels and their bands."""

from collections.abc import Sequence
from enum import StrEnum
from fractions import Fraction
from typing import Literal

BandEdge = Literal["standard", "conservative"]


class Sil(StrEnum):
    """In order of strictness."""

    NONE = "none"
    BELOW_1 = "below-1"
    SIL_1 = "1"
    SIL_2 = "2"
    SIL_3 = "3"
    SIL_4 = "4"
    REDESIGN = "redesign"

    @property
    def rank(self) -> int:
        return list(Sil).index(self)

    @property
    def label(self) -> str:
        words = {"none": "No SIL needed", "below-1": "Below SIL 1", "redesign": "Redesign"}
        return words.get(self, f"SIL {self}")


BANDS = (Sil.BELOW_1, Sil.SIL_1, Sil.SIL_2, Sil.SIL_3, Sil.SIL_4, Sil.REDESIGN)
PFD_EDGES = tuple(Fraction(1, 10**power) for power in range(1, 6))
PFH_EDGES = tuple(Fraction(1, 10**power) for power in range(5, 10))


def sil_for_pfd(pfd: Fraction, band_edge: BandEdge = "standard") -> Sil:
    """SIL n is 10^-(n+1) ≤ PFD < 10^-n. With `conservative`, an edge belongs to the higher SIL.

    >>> sil_for_pfd(Fraction(1, 100)).label, sil_for_pfd(Fraction(1, 100), "conservative").label
    ('SIL 1', 'SIL 2')
    """
    return _band(pfd, PFD_EDGES, band_edge)


def sil_for_pfh(pfh: Fraction, band_edge: BandEdge = "standard") -> Sil:
    """SIL n is 10^-(n+5) ≤ PFH < 10^-(n+4), per hour.

    >>> sil_for_pfh(Fraction("5.7e-6")).label
    'SIL 1'
    """
    return _band(pfh, PFH_EDGES, band_edge)


def snapped(value: Fraction, edges: Sequence[Fraction]) -> Fraction:
    """For a value that came through floating point: within 1e-12 of an edge, it is on the edge.

    >>> snapped(Fraction(0.1 * 0.1), PFD_EDGES)
    Fraction(1, 100)
    """
    return next((edge for edge in edges if abs(value - edge) * 10**12 <= edge), value)


def worst_edge(sil: Sil, edges: Sequence[Fraction]) -> Fraction | None:
    """The laxest figure that a design of this SIL may have. None for one that promises no reduction."""
    return edges[BANDS.index(sil) - 1] if sil in BANDS[1:] else None


def band_in_words(sil: Sil, mode: str | None) -> str:
    """What a SIL asks for when no method has given a figure.

    >>> band_in_words(Sil.SIL_2, "low"), band_in_words(Sil.SIL_2, None)
    ('PFD < 1e-2', 'PFD < 1e-2 or PFH < 1e-6/h')
    """
    if not sil.isdecimal():
        return ""
    pfd, pfh = f"PFD < 1e-{sil}", f"PFH < 1e-{int(sil) + 4}/h"
    return f"{pfd} or {pfh}" if mode is None else pfd if mode == "low" else pfh


def band_limits(sil: Sil, mode: str | None) -> str:
    """Both edges of a SIL's band.

    >>> band_limits(Sil.SIL_2, "low"), band_limits(Sil.SIL_1, "high")
    ('a PFD between 1e-3 and 1e-2', 'a PFH between 1e-6 and 1e-5 an hour')
    """
    if not (sil.isdecimal() and mode):
        return ""
    level = int(sil)
    if mode == "low":
        return f"a PFD between 1e-{level + 1} and 1e-{level}"
    return f"a PFH between 1e-{level + 5} and 1e-{level + 4} an hour"


def _band(value: Fraction, edges: tuple[Fraction, ...], band_edge: BandEdge) -> Sil:
    return BANDS[sum(value < edge or (value == edge and band_edge == "conservative") for edge in edges)]
