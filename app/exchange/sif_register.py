"""The SIF register as CSV."""

from collections.abc import Sequence

from app.exchange.csv_files import csv_file, text_cell
from app.methods.result import Target
from app.methods.standing import FLAGS, Standing
from app.model.sif import MODES

_HEADINGS = [
    *("SIF", "Name", "Target SIL", "Requirement", "Risk reduction", "Target derived in", "Status", "Reason"),
    *("Proposed SIL", "Needs attention", "Hazards", "Demand mode", "Safe state", "Sensors", "Logic solver"),
    *("Final elements", "Trip point", "Equipment", "Process safety time (s)", "Response time (s)"),
    *("Proof test interval (h)", "Notes"),
]


def target_cells(target: Target | None) -> list[str]:
    """SIL, requirement, risk reduction and mode, rounded toward safety."""
    return (
        [target.level, target.requirement, target.reduction, MODES.get(target.mode or "", "")] if target else [""] * 4
    )


def write_sif_register(standings: Sequence[Standing]) -> bytes:
    return csv_file([_HEADINGS, *(map(text_cell, _row(standing)) for standing in standings)])


def _row(standing: Standing) -> list[str]:
    sif = standing.sif
    return [
        *(sif.tag, sif.name, *target_cells(standing.target)),
        "Adopted" if standing.adopted else "Proposed" if standing.proposed else "",
        sif.adopted.reason if sif.adopted else "",
        standing.proposed.words if standing.proposed else "",
        "; ".join([*(FLAGS[flag] for flag in standing.flags), *standing.cautions]),
        ", ".join(dict.fromkeys(one.hazard for one in standing.assessed)),
        MODES.get(sif.mode or "", ""),
        *(sif.safe_state, sif.sensors, sif.logic_solver, sif.final_elements, sif.trip_point, ", ".join(sif.equipment)),
        *(sif.process_safety_time.text, sif.response_time.text, sif.proof_test_hours.text, sif.notes),
    ]
