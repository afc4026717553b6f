"""The SIF register as CSV."""

from collections.abc import Sequence

from app.exchange.csv_files import csv_file, text_cell
from app.methods.result import Target
from app.model.sif import MODES
from app.study.sif_status import FLAGS, SifStatus
from app.study.targets import budgets_in_words

_HEADINGS = [
    *("SIF", "Name", "Target SIL", "Requirement", "Risk reduction", "Target derived in", "Status", "Reason"),
    *("Proposed SIL", "Needs attention", "Hazards", "Demand mode", "Safe state", "Sensors", "Logic solver"),
    *("Final elements", "Trip point", "Equipment", "Process safety time (s)", "Response time (s)"),
    *("Proof test interval (h)", "Notes", "Budgets", "From the whole study"),
]


def target_cells(target: Target | None) -> list[str]:
    """SIL, requirement, risk reduction and mode, rounded toward safety."""
    return (
        [target.level, target.requirement, target.reduction, MODES.get(target.mode or "", "")] if target else [""] * 4
    )


def write_sif_register(statuses: Sequence[SifStatus]) -> bytes:
    return csv_file([_HEADINGS, *(map(text_cell, _row(status)) for status in statuses)])


def _row(status: SifStatus) -> list[str]:
    sif = status.sif
    return [
        *(sif.tag, sif.name, *target_cells(status.target)),
        "Adopted" if status.adopted else "Proposed" if status.proposed else "",
        sif.adopted.reason if sif.adopted else "",
        status.proposed.words if status.proposed else "",
        "; ".join([*(FLAGS[flag] for flag in status.flags), *status.cautions]),
        ", ".join(dict.fromkeys(assessed_row.hazard for assessed_row in status.assessed)),
        MODES.get(sif.mode or "", ""),
        *(sif.safe_state, sif.sensors, sif.logic_solver, sif.final_elements, sif.trip_point, ", ".join(sif.equipment)),
        *(sif.process_safety_time.text, sif.response_time.text, sif.proof_test_hours.text, sif.notes),
        " ".join(budgets_in_words(status.budgets)),
        " ".join(status.grounds),
    ]
