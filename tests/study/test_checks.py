"""Each check, with a study where it fires and a twin where it must not."""

import pytest

from tests.support.plants import FATALITY, INJURY, all_codes, fire, hazard, plant, shares, solved

OWN = [("H-1", "Z-1")]
RIVER = {"category": "Environment", "severity": "Major"}
GRAPH = {"method": "risk-graph", "graph": "iec-61508", "choices": [{"category": "Safety", "C": "C1", "W": "W3"}]}


def lopa(*layers, sif=None, cause=None, consequences=(FATALITY,), **criteria):
    row = {"frequency": 0.03, "layers": [layer["tag"] for layer in layers], **(cause or {})}
    layers = [{"pfd": 0.1} | layer for layer in layers]
    return plant([{"tag": "Z-1", **(sif or {})}], [hazard(row, consequences=consequences)], OWN, layers, **criteria)


def two_trips(frequency=0.03, **other):
    sifs = [{"tag": "Z-1", "sensors": "PT-101A/B on V-101", "logic_solver": "SIS-1"}, {"tag": "Z-2", **other}]
    return plant(sifs, [hazard((frequency, "Z-1", "Z-2"))], OWN, ["Z-1", "Z-2"])


def limits(*frequencies):
    names = ["Fatality", "Injury", "Harmless"]
    rows = [{"name": name, "tolerable_frequency": limit} for name, limit in zip(names, frequencies, strict=True)]
    return lopa(categories=[{"name": "Safety", "severities": rows}])


def modified(*names, probability=0.1):
    return {"modifiers": [{"name": name, "probability": probability} for name in names]}


def state(model, own=None, hours=None, layers=(), **criteria):
    own = shares("Isolate", ESD=1) | (own or {})
    return plant([{"tag": "Z-1", "proof_test_hours": hours}], [model], [("H-1", "Z-1", own)], layers, **criteria)


def from_causes(tag):
    model = fire(None) | hazard((0.5, tag), consequences=[])
    model["mitigation"]["frequency_from"] = "causes"
    return state(model, layers=[{"tag": tag, "pfd": 0.1}])


def entered_elsewhere(pfd):
    assessed = [("H-1", "Z-1", shares("Isolate", ESD=1)), ("H-2", "Z-2", shares("Deluge", DV=1))]
    return plant(["Z-1", "Z-2"], [fire(0.1), fire(0.1, ESD=pfd)], assessed)


def sif_as_subsystem(pfd):
    model = fire(1e-4, **{"Z1": pfd})
    model["mitigation"]["functions"][0]["needs"].append("Z1")
    return plant(["Z-1"], [hazard((0.01,)), model], OWN)


def collective(injury_weight):
    weights = {"Fatality": (1e-5, 1), "Injury": (1e-3, injury_weight), "Harmless": (100, 0)}
    rows = [{"name": name, "tolerable_frequency": limit, "weight": weight} for name, (limit, weight) in weights.items()]
    return state(fire(0.1), {"criterion": "collective"}, categories=[{"name": "Safety", "severities": rows}])


def two_hazards(frequency, basis, is_assessed=True):
    hazards = [
        hazard((0.03, "Z-1")),
        hazard((frequency, "Z-1"), consequences=[FATALITY if frequency > 0.01 else INJURY]),
    ]
    return plant(["Z-1"], hazards, OWN + [("H-2", "Z-1")] * is_assessed, ["Z-1"], limit_basis=basis)


def milder(frequency):
    """An injury needs isolation to work, so a better SIF makes more of them."""
    rules = [("Fatality", "Isolate fails and Deluge fails"), ("Injury", "Isolate works and Deluge fails")]
    model = fire(frequency, rules)
    model["mitigation"]["rules"][0]["severity"] = "Harmless"
    model["mitigation"]["rules"].insert(0, {"severity": "Fatality", "when": "never"})
    assessed = [("H-1", "Z-1", shares("Isolate", ESD=1)), ("H-1", "Z-2", shares("Deluge", DV=1))]
    return plant(["Z-1", "Z-2"], [model], assessed)


def unassessed(claim):
    return plant(["Z-1"], [hazard((1e-4,)), hazard((0.01, "Z-1"))], OWN, [{"tag": "Z-1", "pfd": claim}])


def expected(contributions):
    own = {"method": "expected-failure", "consequence_min": 0, "consequence_max": 1, "tolerable_risk": 1e-3}
    return plant(
        ["Z-1"], [fire(), hazard((1e-4,))], [("H-1", "Z-1", own | {"contributions": contributions}), ("H-2", "Z-1")]
    )


def only_from(names):
    return plant(["Z-1"], [hazard((0.03,), (0.02,), consequences=[FATALITY | {"causes": names}])], OWN)


ALARM, LOOP = {"tag": "ALARM", "kind": "operator"}, {"tag": "LOOP", "kind": "bpcs"}
PAIRS = [
    (
        "not-independent",
        *(lopa(ALARM | {"equipment": [tag]}, cause={"equipment": ["LT-101"]}) for tag in ("lt 101", "LT-102")),
    ),
    (
        "not-independent",
        *(lopa(ALARM | {"equipment": ["LT-101"]}, sif={"sensors": text}) for text in ("LT101 (1oo1)", "LT-1011")),
    ),
    (
        "not-independent",
        *(lopa(cause={"equipment": ["XV-7B"]}, sif={"final_elements": text}) for text in ("XV-7A/B", "XV-7A")),
    ),
    ("not-independent", two_trips(sensors="PT-101B"), two_trips(sensors="TT-102 on V-101")),
    ("not-independent", two_trips(logic_solver="sis 1"), two_trips(logic_solver="SIS-2")),
    (
        "not-independent",
        lopa(ALARM | {"equipment": ["PT-1"]}, sif={"equipment": ["PT-1"]}),
        lopa({"tag": "Z-1", "equipment": ["PT-1"]}, sif={"equipment": ["PT-1"]}),
    ),
    ("limit-implausible", limits(0.02, 0.1, 1), limits(0.01, 0.1, 1)),
    ("limit-implausible", limits(1e-3, 1e-4, 1), limits(1e-4, 1e-4, 1)),
    (
        "operator-layers-too-many",
        *(lopa(ALARM, ALARM | {"tag": "ROUNDS", "status": status}) for status in ("existing", "proposed")),
    ),
    (
        "operator-layers-too-many",
        *(lopa(ALARM, ALARM | {"tag": "ROUNDS"}, thresholds={"operator_layers": most}) for most in (1, 2)),
    ),
    ("layer-credit-too-high", lopa({"tag": "PSV", "pfd": 9e-4}), lopa({"tag": "PSV", "pfd": 1e-3})),
    (
        "layer-credit-too-high",
        *(lopa({"tag": "HIPPS", "pfd": 1e-4, **more}) for more in ({}, {"kind": "sif", "outside": True})),
    ),
    (
        "modifiers-too-generous",
        *(lopa(cause=modified("A", "B"), consequences=[FATALITY | modified("C", probability=p)]) for p in (0.09, 0.1)),
    ),
    (
        "credit-crosses-categories",
        *(
            lopa(cause=modified(name), consequences=[FATALITY, RIVER])
            for name in ("Operator present", "Ignition source present")
        ),
    ),
    (
        "credit-crosses-categories",
        *(lopa(cause=modified("Occupancy"), consequences=[FATALITY, other]) for other in (RIVER, INJURY)),
    ),
    ("credited-twice", from_causes("dv"), from_causes("PSV")),
    ("function-in-no-rule", state(fire(1e-4, [("Fatality", "Deluge fails")])), state(fire())),
    ("sif-layer-unlinked", lopa({"tag": "TRIP", "kind": "sif"}), lopa({"tag": "TRIP", "kind": "sif", "outside": True})),
    (
        "sif-layer-unlinked",
        lopa({"tag": "TRIP", "name": "Level trip Z-1"}),
        lopa({"tag": "TRIP", "name": "Level trip Z-11"}),
    ),
    ("same-tag-credited-better", entered_elsewhere(5e-3), entered_elsewhere(0.01)),
    ("same-tag-credited-better", *(state(fire(0.1), layers=[{"tag": "esd", "pfd": pfd}]) for pfd in (5e-3, 0.01))),
    ("same-tag-credited-better", sif_as_subsystem(1e-4), sif_as_subsystem(1e-3)),
    (
        "sif-layer-unlinked",
        *(lopa({"tag": "T", "name": "High level"}, sif={"name": name}) for name in ("high-level", "Trip")),
    ),
    ("zero-probability", lopa(cause={"frequency": 0}), lopa()),
    ("better-is-worse", milder(3e-3), milder(5e-4)),
    ("high-combined-reduction", two_trips(0.11), two_trips(0.1)),
    ("high-combined-reduction", lopa(LOOP, cause={"frequency": 0.5}), lopa({"tag": "PSV"}, cause={"frequency": 0.5})),
    ("high-demand-relies-on-testing", state(fire(2), hours=168), state(fire(2), hours=8760)),
    ("collective-hides-excess", collective(0.01), collective(0)),
    ("on-band-edge", lopa(cause={"frequency": 0.01}), lopa(cause={"frequency": 0.011})),
    ("sum-over-hazards-exceeds-limit", two_hazards(0.02, "hazard"), two_hazards(0.01, "hazard")),
    ("sum-over-hazards-exceeds-limit", two_hazards(0.02, "sif", False), two_hazards(0.02, "sif")),
    ("total-demand-high", two_hazards(0.98, "hazard"), two_hazards(0.97, "hazard")),
    ("claim-too-weak", unassessed(0.01), unassessed(1e-3)),
    (
        "paths-not-judged",
        *(plant(["Z-1"], [hazard((frequency,))], [("H-1", "Z-1", GRAPH)]) for frequency in (0.1, 1e-6)),
    ),
    ("target-leaves-out-assessment", expected({"Isolate": 0.5, "Deluge": 0.5}), expected({"Isolate": 1})),
    ("cause-leads-nowhere", only_from(["Cause 1"]), only_from([])),
]


@pytest.mark.parametrize(("code", "faulty", "sound"), PAIRS, ids=[pair[0] for pair in PAIRS])
def test_a_check_fires_on_a_fault_and_not_on_its_twin(code, faulty, sound):
    assert (code in all_codes(faulty), code in all_codes(sound)) == (True, False)


def test_the_sum_finding_gives_the_target_under_the_stricter_basis():
    [finding] = [row for row in solved(two_hazards(0.02, "hazard"))["sifs"]["Z-1"]["findings"] if "sum" in row["code"]]
    assert "it would need SIL 3 (PFD ≤ 2.00e-4)" in finding["message"]
