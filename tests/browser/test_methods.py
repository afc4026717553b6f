"""Each method's published example, entered through its page."""

import pytest
from playwright.sync_api import expect

from tests.support.files import case_file


@pytest.fixture
def tab(room):
    return room.open(room.study())


def save_all(tab, values):
    for label, text in values.items():
        tab.save(label, text)


def test_lopa_kings_flare_drum(tab):
    tab.start_assessment("LOPA")
    tab.type_rows("Name of the new cause", ["Feed too high", "", "22"])
    tab.type_rows("New layer or factor of cause 1", ["DISC", "Rel", "0.01"], ["PIN", "Rel", "1%"])
    tab.field("Severity of the new consequence").select_option(label="Safety: Catastrophic")
    tab.enter("Description of the new consequence", "Explosion")
    tab.type_rows("New layer or factor of consequence 1", ["Harm follows", "Mod", "0.2"])
    tab.shows("SIL 1", "PFH ≤ 5.70e-6/h", "High demand", "would have said SIL 2, PFD ≤ 2.27e-3")
    expect(tab.page.locator("#king")).to_contain_text("λ = 0.05 a year")
    expect(tab.page.locator("#waterfall")).to_contain_text("4.4e-4")

    tab.save("Frequency of cause 1", "once a year")
    tab.shows("Low demand", "RRF ≥ 20")
    tab.choose("Demand mode", "Continuous")
    tab.shows("Incomplete")
    tab.save("Reason for the demand mode", "The valve controls the pressure")
    tab.shows("PFH ≤ 5.70e-6/h", "Continuous, set by the team")


def test_the_library_fills_in_value_and_source(tab):
    tab.start_assessment("LOPA")
    tab.field("Name of the new cause").fill("PIC-1 fails")
    tab.field("Shared or generic frequency for the new cause").select_option(label="Control loop fails: 0.1, generic")
    tab.field("Name of the new cause").press("Enter")
    tab.save("New layer or factor of cause 1", "Bund or dike")
    expect(tab.field("Frequency of cause 1")).to_have_value("0.1")
    expect(tab.field("Kind of IPL-1")).to_have_value("passive")
    tab.button("Source and rationale of PFD of IPL-1").click()
    tab.choose("Typical value for PFD of IPL-1", "Tested check valve: 0.1")
    expect(tab.field("PFD of IPL-1")).to_have_value("0.1")
    expect(tab.field("Source of PFD of IPL-1")).to_have_value("Generic value, to be confirmed for this plant")


def test_performance_level_of_a_press(tab):
    tab.start_assessment("Performance level")
    for label, chosen in {"Severity": "S2", "Exposure": "F2", "Avoidance": "P1"}.items():
        tab.field(label).select_option(chosen)
    tab.shows("PL d", "SIL 2", "PFH ≤ 1.00e-6/h")
    expect(tab.page.locator("#levels .chosen")).to_contain_text("PL d")


def test_risk_graph_schaebes_track_workers(tab):
    tab.start_assessment("Risk graph")
    tab.choose("Risk graph", "iec-61508")
    tab.choose("Consequence", "C3: Several deaths")
    tab.field("Exposure").select_option("F2")
    tab.field("Demand").select_option("W2")
    tab.shows("SIL 3")
    tab.page.locator("""#graph rect[data-fill='{"C": "C3", "F": "F2", "P": "", "W": "W3"}']""").click()
    tab.shows("SIL 4")

    tab.button("+ Asset").click()
    expect(tab.field("Demand")).to_have_value("")
    tab.page.locator("""#graph rect[data-fill='{"C": "C1", "F": "", "P": "", "W": "W1"}']""").click()
    tab.shows("SIL 4 for Safety, the highest")

    tab.follow("Edit")
    tab.button("Edit it for this project").click()
    tab.field("W3 outcome of path 7").select_option("b")
    expect(tab.page.locator("#effects")).to_contain_text("to Redesign")


def test_risk_matrix_plant_a(tab):
    tab.follow("Risk criteria")
    tab.follow("Risk matrices")
    tab.save("Name of the new risk matrix", "Site")
    calibration = {"Tolerable fatality rate of the site": "once in 100 years", "Workers exposed": 250}
    calibration |= {
        "Share of process hazards": "50%",
        "Hazards per worker": 5,
        "Top frequency": "1/0.15",
        "Top consequence": 10,
    }
    save_all(tab, calibration)
    expect(tab.page.locator("#working")).to_contain_text("4e-6 a year")
    tab.start_assessment("Risk matrix")
    tab.button("Occasional × Disability: SIL 2").click()
    tab.shows("SIL 2", "one level more than the PFD bands")


def test_a_typed_matrix_is_filled_cell_by_cell(tab):
    tab.follow("Risk criteria")
    tab.follow("Risk matrices")
    tab.field("Kind of the new risk matrix").select_option("typed")
    tab.save("Name of the new risk matrix", "Company")
    tab.choose("Unlikely × Injury", "SIL 2")
    tab.choose("Seldom or remote × Injury", "SIL 1")
    tab.save("Name of consequence Injury", "Harm")
    expect(tab.page.locator(".findings")).to_contain_text("Unlikely × Harm asks for more than the worse")


def test_expected_failure_jahanians_gas_ventilation(tab):
    tab.start_assessment("Expected degree of failure")
    save_all(
        tab,
        {
            "Frequency of the event": "once in 10 years",
            "Least consequence": 0,
            "Greatest consequence": 250,
            "Tolerable risk": 0.1,
        },
    )
    tab.type_rows("Tag of the new subsystem", ["GD"], ["LS", "", "1e-4"], ["FAN", "", "2e-3"], ["DMP"])
    tab.button("+ function").click()
    tab.type_rows("Tag of the new function", ["VENT"])
    tab.keys.press("Escape")
    for tag in ("GD", "LS", "FAN", "DMP"):
        tab.field(f"VENT needs {tag}").click()
    tab.choose("How GD fails", "Late")
    tab.choose("How DMP fails", "Modules")
    save_all(tab, {"Expected response time of GD": 3.4, "Longest useful time of GD": 100, "Modules of DMP": 10})
    save_all(tab, {"PFD of one module of DMP": 0.004, "Contribution of VENT": "100%"})
    tab.type_rows("Name of the new modifier", ["Ignition", "0.1"])
    tab.shows("SIL 1", "RRF ≥ 25", "9.97")
    expect(tab.page.locator("#requirements")).to_contain_text("Expected response time ≤ 3.4 s")
    expect(tab.page.locator("#spread")).to_contain_text("Its limit 10")


def test_mem_schaebes_track_workers(tab):
    tab.start_assessment("MEM")
    save_all(tab, {"Probability of an accident": "20%", "Tolerable rate": "1e-9"})
    tab.shows("SIL 4", "PFH ≤ 5.00e-9/h")


def test_game_schaebes_lookout(tab):
    tab.start_assessment("GAME")
    tab.choose("Kind of reference", "Its demands and failure probabilities")
    tab.save("Demands an hour", 2)
    tab.type_rows("New failure probability", ["5e-4"])
    tab.shows("Below SIL 1")
    tab.type_rows("New failure probability", ["5e-4"])
    tab.shows("SIL 2", "PFH ≤ 5.00e-7/h")


def test_alarp_explosion_cost_benefit(tab):
    tab.start_assessment("ALARP")
    tab.choose("Who is at risk", "A worker")
    save_all(
        tab,
        {
            "Individual risk": "1e-5",
            "Frequency averted": "1e-5",
            "Years": 25,
            "Cost": 50000,
            "Disproportion factor": 10,
        },
    )
    tab.type_rows(
        "Name of the new harm",
        *(row.values() for row in case_file("methods/alarp-cost-benefit")["assessments"][0]["harms"]),
    )
    tab.shows("Measure required", "in the ALARP region", "92,835")
    expect(tab.page.locator("#regions")).to_contain_text("This risk: 1e-5")


def test_a_target_is_adopted_flagged_found_on_the_overview_and_confirmed(room):
    study = room.study("gas-plant")
    tab = room.open(study, "sif/PZ-101")
    expect(tab.page.locator("#proposed")).to_contain_text("PFD ≤ 7.27e-3")
    tab.field("Target to adopt").select_option("sil-1")
    tab.button("Adopt").click()
    expect(tab.page.get_by_role("alert")).to_contain_text("Write down the reason")
    tab.field("Target to adopt").select_option("proposed")
    tab.button("Adopt").click()
    expect(tab.page.locator("#adopted")).to_contain_text("SIL 2")

    tab.follow("Layers")
    tab.save("PFD of PSV-101", "0.005")
    expect(tab.page.locator("#effects")).to_contain_text("A-7 (FZ-302 for H-7)")
    tab.follow("SIFs")
    expect(tab.page.locator("#count-2")).to_have_text("6 SIL 2")
    tab.field("Filter by flag").select_option("moved")
    expect(tab.page.locator(".register input.tag[data-path]")).to_have_count(1)
    tab.follow("Open PZ-101")
    tab.button("Confirm SIL 2").click()
    expect(tab.page.locator("#adopted")).not_to_contain_text("moved")


def test_a_target_is_adopted_from_the_list_and_no_sif_is_guessed_for_a_new_hazard(room):
    study = room.study("gas-plant")
    tab = room.open(study)
    tab.button("Adopt the target of PZ-101").click()
    expect(tab.page.locator(".pill.adopted")).to_have_count(1)
    assert study.project.sifs[0].adopted.sil == "2"
    study.do("add", ["hazard"], values={"tag": "H-99"})
    tab.page.goto(study.address("hazard/H-99"))
    tab.page.get_by_role("button", name="LOPA").click()
    expect(tab.page.locator("#start")).to_contain_text("Choose one first")


def test_severity_probabilities_of_car_and_lorry_fires(tab):
    tab.start_assessment("Severity probabilities")
    tab.save("Frequency of the event", 0.01)
    tab.page.locator("#sizes summary").click()
    tab.type_rows("Tag of the new size", ["Car", "", "90%"], ["Lorry", "", "10%"])
    save_all(tab, {"Probability of none of these for Car": 1, "Probability of Catastrophic for Lorry": "2%"})
    tab.shows("Make the probabilities for Lorry sum to 100%")
    tab.save("Probability of none of these for Lorry", "98%")
    tab.shows("Catastrophic is over its limit")
    expect(tab.page.locator("#limits")).to_contain_text("2e-5")
