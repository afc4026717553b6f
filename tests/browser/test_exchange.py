from playwright.sync_api import expect

from tests.support.sheets import HAZOP, SAMPLE_RRFS, as_csv, hazop_workbook, rrfs, sample_rows


def choose_file(tab, name, content):
    tab.field("Choose a spreadsheet").set_input_files(
        {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    )


def paste(tab, label, rows):
    tab.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    tab.page.evaluate("text => navigator.clipboard.writeText(text)", as_csv(rows, "\t").decode())
    tab.field(label).focus()
    tab.keys.press("Control+V")


def toast(tab, words):
    expect(tab.page.locator("#toasts")).to_contain_text(words)


def needs(study):
    return {row.tag: set(row.needs) for row in study.project.hazards[0].mitigation.functions}


def test_a_worksheet_is_mapped_imported_and_undone(room):
    study = room.study()
    tab = room.open(study, "/exchange")
    choose_file(tab, "lopa.csv", as_csv([*row, 9 if at else "IEF"] for at, row in enumerate(sample_rows())))
    expect(tab.page.locator("#import-remarks")).to_contain_text("ambiguous")
    expect(tab.button("Import")).to_be_disabled()
    study.set("project/description", "Someone else is typing")
    expect(tab.page.locator("#version")).to_have_text("v2")
    tab.field("Column O").select_option(label="Leave out")
    expect(tab.page.locator("#import-targets")).to_contain_text("RRF ≥ 250")
    expect(tab.page.locator("#import-credits")).to_contain_text("H Occupancy, L IPL 1 PFD, N IPL 2 PFD.")
    tab.button("Import").click()
    expect(tab.page.locator("#import-status")).to_contain_text("Imported lopa.csv")
    assert rrfs(study.project) == SAMPLE_RRFS
    tab.button("Undo the import").click()
    expect(tab.page.locator("#version")).to_have_text("v4")
    assert study.project.hazards == []

    choose_file(tab, "hazop.xlsx", hazop_workbook())
    expect(tab.page.locator("#import-effects")).to_contain_text("2 hazards and 1 note. 8 rows")
    tab.page.locator("#choice-sheet").select_option("Leer")
    expect(tab.page.locator("#import-remarks")).to_contain_text("It is empty")
    choose_file(tab, "report.pdf", b"%PDF-1.7")
    expect(tab.page.locator("#import-status")).to_contain_text("not a spreadsheet")


def test_questions_are_answered_once_and_the_mapping_is_used_again(room):
    rows = [
        ["Scenario", "SIF", "TMEL", "Cause", "Frequency", "Wx", "IPL", "PFD", "Status", "Required RRF"],
        ["S-1", "LZ-1", "1e-4", "Pump stops", "0.05", "0.3", "LAH-1", "0.1", "Amber", "5"],
    ]
    study = room.study()
    tab = room.open(study, "/exchange")
    choose_file(tab, "lopa.csv", as_csv(rows))
    expect(tab.button("Import")).to_be_disabled()
    tab.field("Answer for F").select_option(label="Keep as notes")
    expect(tab.field("Answer for F")).to_have_count(0)
    tab.field("Credit for Amber").select_option(label="No credit")
    expect(tab.page.locator("#import-comparisons")).to_contain_text("Differs")
    expect(tab.button("Import")).to_be_enabled()
    with tab.page.expect_download() as saved:
        tab.page.get_by_role("link", name="Save this mapping").click()
    choose_file(tab, "next.csv", as_csv(["", *row] for row in rows))
    expect(tab.button("Import")).to_be_disabled()
    tab.field("Use a saved mapping").set_input_files(saved.value.path())
    tab.button("Import").click()
    expect(tab.page.locator("#import-status")).to_contain_text("Imported next.csv")
    assert rrfs(study.project) == {"S-1": 500}


def test_blocks_are_pasted_over_the_matrix_whole_or_not_at_all(room):
    study = room.study("road-tunnel")
    tab, before = room.open(study, "assessment/A-1"), needs(study)
    paste(tab, "PFD of LHD", [["0.5"], ["often"]])
    toast(tab, "Nothing was pasted. Row 2, column 1")
    paste(tab, "Tag of subsystem LHD", [["FDP"], ["LHD"]])
    toast(tab, "FDP is another row here")
    paste(tab, "Tag of subsystem LHD", [["LHD", "0.1", "1", "0"], ["FDP", "0.2", "1", "1"]])
    toast(tab, "second column seems to hold PFDs")
    assert study.version == 1

    paste(tab, "AFS needs LHD", [["", "x"], ["0", "✓"]])
    expect(tab.field("MFS needs LHD")).to_be_checked()
    assert study.version == 2
    assert needs(study) == before | {"AFS": {"FSS"}, "MFS": before["MFS"] | {"LHD"}}

    rows = sample_rows("f-matrix")[1:]
    rows[0][0] = "HEAT"
    paste(tab, "Tag of subsystem LHD", rows)
    expect(tab.field("AFS needs HEAT")).to_be_checked()
    assert needs(study) == {tag: {tag.replace("LHD", "HEAT") for tag in tags} for tag, tags in before.items()}
    tab.shows("2.09e-3")

    paste(tab, "Tag of the new subsystem", [["UPS", "Power", "1e-3", "", "", "", "", "x"], ["RAD", "Radio", "0.1"]])
    expect(tab.field("EE needs UPS")).to_be_checked()
    assert study.version == 4


def test_a_matrix_with_its_headings_fills_an_empty_one(room):
    tunnel = room.study("road-tunnel")
    expected = needs(tunnel)
    tunnel.do("remove", "hazard/H-1", options={"clear_uses": True})
    hazard = tunnel.do("add", "hazard", values={"tag": "H-1"}).created
    tunnel.do("assess", method="state-analysis", hazard=hazard)
    tab = room.open(tunnel, "assessment/A-1")
    paste(tab, "Tag of the new subsystem", sample_rows("f-matrix"))
    toast(tab, "Pasted the block")
    assert needs(tunnel) == expected


def test_a_block_runs_over_a_table_and_on_into_new_rows(room):
    study = room.study("flare-drum")
    tab = room.open(study, "/layers")
    paste(tab, "Tag of PIN", [["PIN", "Pin valve,\nnew"], ["BUND", "=Bund"]])
    toast(tab, "Pasted the block")
    assert [(layer.tag, layer.name) for layer in study.project.layers[1:]] == [
        ("PIN", "Pin valve, new"),
        ("BUND", "=Bund"),
    ]
    assert study.version == 2


def test_a_block_fills_a_lopas_fields_and_its_blank_line(room):
    study = room.study("flare-drum")
    tab = room.open(study, "assessment/A-1")
    paste(tab, "PFD of DISC", [["0.1"], ["RRF 50"]])
    toast(tab, "Pasted the block")
    assert [layer.pfd.text for layer in study.project.layers] == ["0.1", "RRF 50"]
    line = tab.page.get_by_label("New layer or factor of cause").first.get_attribute("aria-label")
    paste(tab, line, [["In service", "enabler", "0.5"], ["BUND", "Passive barrier", "0.01"]])
    expect(tab.field("PFD of BUND")).to_have_value("0.01")
    assert study.project.hazards[0].causes[0].enablers[0].probability.text == "0.5"


def test_rows_of_a_hazop_are_picked_and_a_later_issue_adds_to_them(room):
    study = room.study()
    tab = room.open(study, "/exchange")
    rows = tab.page.locator("#choice-rows")
    choose_file(tab, "hazop.csv", as_csv(HAZOP))
    tab.button("None").click()
    expect(tab.page.locator("#import-remarks")).to_contain_text("No row is picked")
    tab.field("Pick row 5").click()
    expect(rows).to_have_attribute("data-picked", "5")
    tab.field("Pick row 6").click(modifiers=["Shift"])
    expect(rows).to_have_attribute("data-picked", "5-6")
    tab.button("Import").click()
    expect(tab.page.locator("#import-status")).to_contain_text("Imported hazop.csv")
    assert [len(hazard.causes) for hazard in study.project.hazards] == [1]

    choose_file(tab, "hazop.csv", as_csv(HAZOP))
    expect(tab.page.locator("#import-differences")).to_contain_text("The cause “External fire”")
    tab.page.locator("#choice-existing").select_option(label="Add what is new")
    tab.button("Import").click()
    expect(tab.page.locator("#import-status")).to_contain_text("Imported hazop.csv")
    assert [len(hazard.causes) for hazard in study.project.hazards] == [2, 1, 1]
    assert [(note.tag, note.owner) for note in study.project.notes] == [("ACT-1", "Process"), ("ACT-2", "Instruments")]
    study.assert_trail_rebuilds_it()
