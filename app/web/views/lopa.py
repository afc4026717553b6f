"""For the LOPA worksheet, and the fields of a layer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from app.methods.lopa.chains import Link, links
from app.model.hazard import Hazard
from app.model.library import Typical
from app.model.prevention import LAYER_KINDS, LAYER_TESTS, Cause, Consequence, Layer
from app.model.shared_value import SharedValue
from app.model.sif import Sif
from app.web.views.options import Option

_Suggestion = tuple[str, str, str]
"""An id, a tag and a name."""
_HOURS_A_YEAR = 8760
TESTS = LAYER_TESTS
CREDITS = [Option("no", "✗ Not credited"), Option("proposed", "◌ Proposed")]


def line_kinds(is_cause: bool) -> list[Option]:
    """What a new line under a cause or a consequence can be. Only a cause has enablers."""
    enablers = [Option("enablers", "Enabler")] if is_cause else []
    return [*(Option(*kind) for kind in LAYER_KINDS.items()), *enablers, Option("modifiers", "Modifier")]


class Line(NamedTuple):
    """One line beside a cause or a consequence."""

    link: Link
    is_credited: bool

    @property
    def field(self) -> str:
        """The list of its row that holds it."""
        if isinstance(self.link.part, Layer):
            return "layers" if self.is_credited else "uncredited"
        return self.link.role


def lines(row: Cause | Consequence, layers: Mapping[str, Layer]) -> list[Line]:
    """In the order in which they act, and then the safeguards that earn nothing."""
    return [Line(link, True) for link in links(row, layers)] + [
        Line(Link("before", layers[tag]), False) for tag in row.uncredited
    ]


def cause_numbers(hazard: Hazard, row: Consequence) -> list[str]:
    return [str(number) for number, cause in enumerate(hazard.causes, 1) if row.follows_from(cause)]


def values_for(values: Mapping[str, SharedValue], use: str) -> list[Option]:
    return [Option(tag, f"{tag}: {value.number.text or 'blank'}") for tag, value in values.items() if value.use == use]


def sifs_to_credit(sifs: Sequence[_Suggestion], layers: Sequence[_Suggestion]) -> list[_Suggestion]:
    """Those that the register of layers does not offer already."""
    taken = {tag for _, tag, _ in layers}
    return [(sif_id, tag, name) for sif_id, tag, name in sifs if tag not in taken]


def cause_fill(typical: Typical) -> dict[str, object]:
    """What choosing a generic cause puts into the blank line."""
    return {"shared": "", "kind": typical.kind, "frequency": {"value": typical.text, "source": typical.source}}


def credit_fill(typical: Typical) -> dict[str, object]:
    """What choosing a generic layer or factor puts into the blank line."""
    kind = typical.kind if typical.use == "layer" else "modifiers"
    return {"typical": True, "kind": kind, "probability": {"value": typical.text, "source": typical.source}}


def sif_placeholder(layer: Layer, meant: Sequence[str]) -> str:
    """`meant` has the SIFs that the layer's tag or name spells."""
    if len(meant) == 1:
        return meant[0]
    if meant or (layer.kind == "sif" and not layer.outside):
        return "Which SIF?"
    return "Outside this study" if layer.outside else ""


@dataclass(frozen=True)
class KingCurve:
    proof_test_hours: float
    caption: str
    """What follows the curve's name."""


def king_curve(sif: Sif, mode: str | None) -> KingCurve | None:
    """In high demand it is drawn even without a proof test interval."""
    caption = ": how often a demand meets a failed SIF, H = λ(1 − exp(−D·T/2))."
    if hours := sif.proof_test_hours.exact:
        return KingCurve(float(hours), caption)
    if mode == "high":
        return KingCurve(float(_HOURS_A_YEAR), f"{caption} Drawn for a yearly proof test, as none is entered.")
    return None
