"""The kinds of sheet, and what a column of each can be."""

from typing import NamedTuple

NOTES, IGNORE = "notes", "ignore"
LAYER_VALUES = ("layer", "layer_rrf", "layer_credits")
CREDITS = ("enabler", *LAYER_VALUES, "modifier")
OWN_RESULTS = ("own_frequency", "own_rrf", "own_pfd", "own_sil")

HAZOP_DETAILS = ("hazop_reference", "node_name", "design_intent", "document", "recommendation", "owner", "due")
"""Any kind of sheet may have such columns, so they do not show that it is a HAZOP."""


class Role(NamedTuple):
    title: str
    many: bool = False
    """Whether several columns may have it."""
    decides: bool = False
    """Whether a result rests on it, so that it is never guessed between two columns."""


class SheetKind(NamedTuple):
    title: str
    roles: dict[str, Role]
    needs: tuple[tuple[str, ...], ...]
    """One role of each group must have a column."""


_HAZARD = {"tag": Role("Hazard tag", decides=True), "name": Role("Hazard name")}
_REST = {NOTES: Role("Keep as notes", many=True), IGNORE: Role("Leave out", many=True)}

KINDS = {
    "lopa": SheetKind(
        "LOPA worksheet",
        _HAZARD
        | {
            "node": Role("Node"),
            "unit": Role("Unit of the plant"),
            "design_intent": Role("Design intent of the node"),
            "hazop_reference": Role("HAZOP reference"),
            "document": Role("Drawings and documents", many=True),
            "sif": Role("SIF tag", decides=True),
            "sif_name": Role("SIF name"),
            "proof_test_hours": Role("SIF proof test interval", decides=True),
            "consequence": Role("Consequence"),
            "category": Role("Category", decides=True),
            "severity": Role("Severity", many=True),
            "tolerable": Role("Tolerable frequency", many=True),
            "cause": Role("Cause"),
            "frequency": Role("Cause frequency", decides=True),
            "count": Role("Number of like items", decides=True),
            "per_operation": Role("Probability per operation", decides=True),
            "source": Role("Source of the frequency"),
            "enabler_name": Role("Enabler name", many=True),
            "enabler": Role("Enabler probability", many=True),
            "layer_name": Role("Layer name", many=True),
            "layer": Role("Layer PFD", many=True),
            "layer_rrf": Role("Layer RRF", many=True),
            "layer_credits": Role("Layer credits (decades)", many=True),
            "layer_counts": Role("Whether the layer counts", many=True),
            "layer_barred": Role("Whether the layer is ruled out", many=True),
            "layer_status": Role("Layer status or type", many=True),
            "safeguard": Role("Safeguard, not credited", many=True),
            "proposed": Role("Proposed layer", many=True),
            "uncredited_pfd": Role("PFD that is not credited", many=True),
            "modifier_name": Role("Modifier name", many=True),
            "modifier": Role("Modifier probability", many=True),
            "own_frequency": Role("The sheet's mitigated frequency", many=True),
            "own_rrf": Role("The sheet's required RRF", many=True),
            "own_pfd": Role("The sheet's required PFD", many=True),
            "own_sil": Role("The sheet's SIL", many=True),
            "recommendation": Role("Recommendation", many=True),
        }
        | _REST,
        (("frequency",), ("tag", "name", "consequence", "sif")),
    ),
    "hazards": SheetKind(
        "HAZOP or hazard list",
        _HAZARD
        | {
            "hazop_reference": Role("HAZOP reference"),
            "node": Role("Node"),
            "node_name": Role("Node name"),
            "design_intent": Role("Design intent of the node"),
            "document": Role("Drawings and documents", many=True),
            "deviation": Role("Deviation or guide word", many=True),
            "cause": Role("Cause", many=True),
            "frequency": Role("Cause frequency", decides=True),
            "consequence": Role("Consequence", many=True),
            "category": Role("Category"),
            "severity": Role("Severity"),
            "safeguard": Role("Safeguard, not credited", many=True),
            "recommendation": Role("Recommendation", many=True),
            "owner": Role("Owner of the recommendation"),
            "due": Role("Due date of the recommendation"),
        }
        | _REST,
        (("tag", "name", "deviation", "consequence"),),
    ),
    "sifs": SheetKind(
        "SIF list",
        {
            "tag": Role("SIF tag", decides=True),
            "name": Role("Name"),
            "safe_state": Role("Safe state"),
            "sensors": Role("Sensors", many=True),
            "logic_solver": Role("Logic solver"),
            "final_elements": Role("Final elements", many=True),
            "trip_point": Role("Trip point"),
            "equipment": Role("Equipment"),
            "process_safety_time": Role("Process safety time", decides=True),
            "response_time": Role("Response time", decides=True),
            "proof_test_hours": Role("Proof test interval", decides=True),
            "mode": Role("Demand mode"),
        }
        | _REST,
        (("tag",),),
    ),
    "f-matrix": SheetKind(
        "F matrix",
        {
            "subsystem": Role("Subsystem tag", decides=True),
            "function": Role("Function tag (subsystems across)", decides=True),
            "name": Role("Name"),
            "pfd": Role("PFD", decides=True),
            "source": Role("Source of the PFD"),
            "ticks": Role("Ticks", many=True),
        }
        | _REST,
        (("subsystem", "function"), ("ticks",)),
    ),
}
