"""A small plant with nodes and documents. Hazard H-n is assessed for SIF-n, by A-n."""

from tests.support.files import project_of

PDF = b"%PDF-1.7\nA drawing\n%%EOF\n"
DRAWING = "P&ID 200-101"


def documented_plant():
    def hazard(number, **more):
        cause = {"name": "Loop fails", "frequency": 0.1, "layers": ["PSV"] if number in (1, 4) else []}
        harm = {"category": "Safety", "severity": "Death"}
        return {"tag": f"H-{number}", "causes": [cause], "consequences": [harm], **more}

    limit = {"name": "Death", "tolerable_frequency": 2e-4}
    return project_of(
        {
            "format": "silroom/1",
            "name": "Plant",
            "criteria": {"categories": [{"name": "Safety", "severities": [limit]}]},
            "documents": [{"tag": DRAWING, "name": "HP separator", "revision": "C"}, {"tag": "DS-7", "revision": "1"}],
            "nodes": [
                {"tag": "N-1", "name": "Inlet", "unit": "Separation", "design_intent": "Take the wells at 70 barg."},
                {"tag": "N-2", "name": "First stage", "unit": "Compression"},
                {"tag": "N-3", "name": "HP separator", "unit": "Separation"},
            ],
            "sifs": [{"tag": f"SIF-{number}"} for number in (1, 2, 3, 4)],
            "layers": [{"tag": "PSV", "pfd": 0.1}],
            "hazards": [
                *(hazard(1), hazard(2, node="N-2"), hazard(3, node="N-3")),
                hazard(4, node="N-1", hazop_reference="1.4.2"),
            ],
            "assessments": [
                {"tag": f"A-{number}", "hazard": f"H-{number}", "sif": f"SIF-{number}", "method": "lopa"}
                for number in (1, 2, 3, 4)
            ],
        }
    )
