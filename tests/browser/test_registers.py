from playwright.sync_api import expect


def test_hazards_are_added_duplicated_reordered_searched_and_deleted(room):
    tab = room.open(room.study("road-tunnel"), "/hazards")
    tags = tab.page.locator(".register input.tag[data-path]")
    tab.type_rows("Tag of the new hazard", ["FLOOD", "Water in the sump"])
    tab.menu("H-1", "Duplicate")
    # Two such hazards put the SIF in high demand.
    expect(tab.page.locator(".register .badge")).to_have_text(["SIL 2", "Below SIL 1"] * 2)
    tab.menu("FLOOD", "Move up")
    expect(tags.nth(1)).to_have_value("FLOOD")
    tab.field("Search hazards").fill("sump")
    expect(tags).to_have_count(1)
    tab.field("Search hazards").fill("")
    tab.menu("H-2", "Remove")
    expect(tab.page.get_by_role("dialog")).to_contain_text("assessment A-3, which would be removed")
    tab.button("Go ahead").click()
    expect(tags).to_have_count(2)
    tab.page.locator("#toasts").get_by_role("button", name="Undo").click()
    expect(tags).to_have_count(3)


def test_a_project_is_made_from_an_example_renamed_exported_archived_and_imported(room):
    tab = room.tab(room.study().user, "/")
    tab.field("Start from").select_option("road-tunnel")
    with tab.page.expect_navigation():
        tab.button("Create the project").click()
    tab.follow("Project")
    tab.field("Project name").fill("East tunnel")
    tab.follow("Import and export")
    with tab.page.expect_download() as download:
        tab.page.get_by_role("link", name="Project file", exact=True).click()
    assert download.value.suggested_filename == "East tunnel.json"
    tab.follow("Details")
    tab.button("Archive the project").click()
    expect(tab.field("Project name")).not_to_be_editable()
    tab.follow("All projects")
    expect(tab.page.locator("summary")).to_have_text("Archived (1)")
    tab.page.get_by_label("Project file").set_input_files(download.value.path())
    tab.button("Import as a new project").click()
    expect(tab.page.locator(".register")).to_contain_text("PFD ≤ 2.09e-3")
