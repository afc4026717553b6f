"""For the pages of the whole study: the SIF register, a SIF's own page and the proof."""

from collections.abc import Mapping

from app.methods.result import is_lower
from app.model.node import Node
from app.study.proof_rows import TotalRow
from app.study.sif_status import FLAGS, Assessed, SifStatus
from app.study.targets import SifTarget

WARNING_FLAGS = frozenset({"failed", "too-lax", "moved", "unexplained", "caution", "unreachable", "intolerable"})


def flag_in_words(status: SifStatus, flag: str) -> str:
    # "Not assessed" beside a target would contradict it.
    if flag == "unassessed" and status.asked:
        return "Sized as a layer"
    return f"▲ {FLAGS[flag]}" if flag in WARNING_FLAGS else FLAGS[flag]


def adopts_at_a_click(status: SifStatus) -> bool:
    """Its proposed target is not adopted yet, and needs no reason."""
    return bool(status.proposed and not status.adopted and not status.why_a_reason_is_needed(status.proposed))


def adopts_without_reason(status: SifStatus) -> bool:
    """The same, or its adoption has moved and the proposed target would be no laxer."""
    if not (status.proposed and status.adopted and status.has_moved):
        return adopts_at_a_click(status)
    return not is_lower(status.proposed, status.adopted)


def adopt_words(status: SifStatus) -> str:
    if not (status.adopted and status.proposed):
        return "Adopt"
    return "Confirm" if status.adopted.words == status.proposed.words else "Adopt this instead"


def assessment_hint(assessed: Assessed) -> str:
    name = f"{assessed.name}, " if assessed.name else ""
    words = assessed.target.words if assessed.target else "recomputing"
    return f"{name}{assessed.hazard} {assessed.hazard_name}: {words}"


def rests_on_further_sifs(solved: SifTarget) -> bool:
    """The limit that sets its target rests on SIFs besides those that it leans on."""
    return bool(solved.set_by and any(tag not in solved.leans_on for tag in solved.set_by.sifs))


def offer_edits(total: TotalRow, statuses: Mapping[str, SifStatus]) -> list[dict[str, object]]:
    """They adopt the targets that would meet a total. `statuses` are by tag."""
    return [
        {
            "op": "adopt",
            "sif": statuses[offer.sif].sif.id,
            "choice": "figure",
            "figure": offer.figure,
            "basis": statuses[offer.sif].basis,
            "reason": f"To meet the total “{total.name}”.",
        }
        for offer in total.offers
    ]


def node_choices(nodes: list[Node]) -> list[tuple[str, str]]:
    return [(node.tag, node.heading) for node in nodes]
