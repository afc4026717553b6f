"""The agenda, the read-through view and the registers of what scenarios share."""

from app.model.hazard import Hazard
from app.study.scenarios import differences, scenarios
from app.study.whole import Study as Solved
from tests.support.files import project_of
from tests.support.plants import FATALITY, hazard, plant
from tests.support.study import Study


def named(name, frequency, occupancy):
    row = FATALITY | {"modifiers": [{"name": "Occupancy", "probability": occupancy}]}
    return hazard({"name": name, "frequency": frequency}, consequences=[row])


def test_like_causes_and_modifiers_with_other_values_are_pointed_out():
    rows = [named("PIC-101 fails", 0.1, 0.5), named("pic-202  fails.", 0.01, 0.5), named("PIC-3 leaks", 0.3, "50%")]
    [found] = differences([Hazard.model_validate(row | {"tag": f"H-{at}"}) for at, row in enumerate(rows, 1)])
    assert (found.name, list(found.hazards.values())) == ("PIC-101 fails", [["H-1"], ["H-2"]])


def test_a_line_has_its_frequency_and_says_why_a_safeguard_earns_nothing():
    cause = {"frequency": 0.1, "layers": ["A", "B"], "uncredited": ["C"], "judgements": {"C": {"reason": "Too slow"}}}
    layers = [{"tag": "A", "pfd": 0.1}, {"tag": "B", "pfd": 0.1, "status": "proposed"}, {"tag": "C", "pfd": 0.1}]
    [line] = scenarios(Solved.of(project_of(plant(["Z-1"], [hazard(cause)], [("H-1", "Z-1")], layers))))
    assert (line.frequency, [(layer.tag, why) for layer, why in line.not_credited]) == (
        0.01,
        [("B", "proposed"), ("C", "Too slow")],
    )


def test_a_slip_in_a_layers_tag_is_offered_for_merging(sqlite_site):
    study = Study.of_example(sqlite_site.database, "gas-plant")
    with sqlite_site.client(study.user) as client:
        assert "Are these the same layer?" not in client.get(study.address("/layers")).text
        study.do("credit", "hazard/H-2/causes/1", values={"name": "PVS-101"})
        assert "Keep PSV-101 (PFD 0.01)" in client.get(study.address("/layers")).text


def test_every_page_of_a_system_opens(sqlite_site):
    study = Study.of_example(sqlite_site.database, "compressor-house")
    for tag, share in (("Small", "0.9"), ("Large", "0.1")):
        study.do("add", "hazard/H-1/mitigation/sizes", values={"tag": tag, "share": share})
    study.set("hazard/H-1/mitigation/rules/5/when", "Ignition and Large")
    wanted = {
        "": "Which size?",
        "/what-if": "GD coverage",
        "/states": "Asset: No damage",
        "/states.csv": "Severity (Asset)",
        "/ask/why": "GD coverage",
        "/ask/sensitivity": "the coverage of GD",
        "/bow-tie": "Asset: Major",
    }
    with sqlite_site.client(study.user) as client:
        for page, words in wanted.items():
            assert words in client.get(study.address(f"assessment/A-1{page}")).text, page
