"""The compressor house from a blank project, with no rule typed and no dummy row."""

from playwright.sync_api import expect

from app.exchange.examples import example_project

HOUSE = example_project("compressor-house").hazards[0].mitigation


def choose(tab, category, path, choice):
    tab.page.get_by_role("button", name=f"{category} after {path}:").click()
    tab.page.locator(".flyout:popover-open").get_by_role("button", name=choice, exact=True).click()
    tab.saved()


def enter_system(tab):
    tab.save("Frequency of the event", "0.008")
    tab.type_rows("Tag of the new subsystem", *([row.tag, row.name, row.pfd.text] for row in HOUSE.subsystems))
    tab.button("+ function").click()
    tab.type_rows("Tag of the new function", *([row.tag, row.name] for row in HOUSE.functions))
    tab.keys.press("Escape")
    tab.button("Votes and spares").click()
    for function in HOUSE.functions:
        for tag in function.needs:
            tab.field(f"{function.tag} needs {tag}").click()
    tab.enter("Vote of GD", "2 of 3")
    tab.enter("Common cause factor of GD", "5%")
    tab.enter("Coverage of GD", "95%")
    tab.enter("How many needs of Water must work", "1")
    tab.save("Effectiveness of Deluge", "70%")
    tab.page.locator("#branches summary").click()
    tab.type_rows("Tag of the new branch", *([row.tag, row.name, row.probability.text] for row in HOUSE.branches))


def draw_trees(tab):
    for path, choice in (
        ("every event", "Insignificant"),
        ("every event", "Ignition?"),
        ("Ignition", "Occupied?"),
        ("Ignition, Occupied", "Isolate works?"),
        ("Ignition, Occupied, Isolate fails", "Major"),
        ("Ignition, Occupied, Isolate works", "Deluge works?"),
        ("Ignition, Occupied, Isolate works, Deluge fails", "Minor"),
    ):
        choose(tab, "Safety", path, choice)
    tab.button("+ tree for Asset").click()
    for path, choice in (
        ("every event", "Ignition?"),
        ("Not Ignition", "Insignificant"),
        ("Ignition", "Minor"),
        ("Ignition", "Blowdown works?"),
        ("Ignition, Blowdown fails", "Deluge works?"),
        ("Ignition, Blowdown fails, Deluge fails", "Major"),
    ):
        choose(tab, "Asset", path, choice)


def test_the_compressor_house_from_blank(room):
    study = room.study()
    tab = room.open(study)
    tab.start_assessment("State analysis", "Gas release in the compressor house")
    enter_system(tab)
    draw_trees(tab)
    tab.choose("Function of the SIF", "Isolate")
    for tag, share in {"GD": "35%", "FGS": "15%", "ESD": "50%"}.items():
        tab.save(f"Share of {tag}", share)
    # 0.008 × 0.1 × 0.2 × (1 − 0.95 (1 − 0.35p)(1 − 0.15p)(1 − 0.5p)) = 1e-5 at p = 0.01321.
    tab.shows("SIL 1", "PFD ≤ 1.32e-2", "GD ≤ 3.34e-2")
    expect(tab.page.locator("#event-tree tr", has_text="Isolate fails")).to_contain_text("9.22e-6")

    tab.enter("Condition of rule 1", "Ignition and Isolate fails")
    expect(tab.page.get_by_role("button", name="Safety after Ignition, Isolate fails: Major")).to_be_visible()
    tab.shows("Unreachable", "GD coverage")


def test_a_name_stays_beside_its_tag_while_the_matrix_scrolls(room):
    study = room.study("road-tunnel")
    for at in range(12):
        study.do("add", "hazard/H-1/mitigation/functions", values={"tag": f"Function{at}"})
    tab = room.open(study, "assessment/A-1")
    tab.field("Function11 needs LHD").focus()
    tag, name = (tab.field(f"{what} of subsystem LHD").bounding_box() for what in ("Tag", "Name"))
    assert tab.page.locator(".scroller").evaluate("box => box.scrollLeft") > 300
    assert name["x"] >= tag["x"] + tag["width"]
