"""A study goes through a meeting with a guest, and two revisions."""

from playwright.sync_api import expect

from tests.support.study import PASSWORD, new_user


def submit(tab, name):
    with tab.page.expect_navigation():
        tab.button(name).click()


def gather(room, lead):
    lead.follow("Project")
    lead.follow("Team")
    for name in ("First reviewer", "Second reviewer"):
        lead.field("Email address of the new member").fill(f"{name.replace(' ', '')}@example.com")
        lead.field("Role of the new member").select_option("reviewer")
        lead.button("Add to the team").click()
        expect(lead.field(f"Role of {name}")).to_have_value("reviewer")
        expect(lead.field("Email address of the new member")).to_have_value("")
    lead.button("Make a guest link").click()
    expect(lead.page.locator(".invitation svg")).to_be_visible()
    guest = room.tab(path=lead.page.locator(".invitation a").get_attribute("href"))
    guest.page.get_by_label("Your name").fill("Operator")
    submit(guest, "Join")
    guest.button("Follow along").click()
    expect(guest.page).to_have_url(lead.page.url)
    return guest


def meet(study, lead, guest):
    lead.follow("Minutes")
    lead.follow("Meetings")
    lead.button("Start a meeting").click()
    lead.page.locator("#during").wait_for()
    lead.page.goto(study.address("assessment/A-1"))
    expect(guest.page).to_have_url(lead.page.url)
    lead.field("PFD of OMS").click()
    expect(guest.page.locator(".editor-flag")).to_have_text("Facilitator")

    guest.keys.press("Alt+c")
    guest.keys.type("The fans start without the OMS.\n")
    expect(lead.page.locator("#minutes")).to_contain_text("Operator (guest): The fans start without the OMS.")
    lead.keys.press("Alt+a")
    lead.keys.type("Confirm the fan logic.")
    lead.page.get_by_label("Owner").fill("Operator")
    lead.page.get_by_label("Due").fill("2031-03-31")
    lead.button("Add").click()
    expect(lead.field("PFD of OMS")).to_be_focused()
    expect(guest.page.locator("#minutes")).to_contain_text("Operator, due 2031-03-31")

    lead.button("Present").click()
    expect(lead.field("Tag of the new subsystem")).to_be_hidden()
    lead.button("Stop presenting").click()
    lead.follow("● M-1")
    lead.button("End the meeting").click()
    expect(lead.field("Attendance")).to_have_value("Facilitator, Operator (guest)")
    expect(lead.page.locator("#during")).to_contain_text("Added action ACT-1 on A-1")


def issue(lead, label):
    lead.follow("Revisions")
    expect(lead.page.locator("#open-points")).to_contain_text("Not adopted")
    lead.button("Issue for review").click()
    expect(lead.page.get_by_role("alert")).to_contain_text("Confirm that you have seen them")
    lead.page.get_by_label("I have seen what is open").check()
    submit(lead, "Issue for review")
    expect(lead.page.get_by_role("heading", level=1)).to_have_text(f"Revision {label}")


def review(tab, label, meaning, comment="", password=PASSWORD):
    tab.page.goto("/")
    tab.follow(f"Road tunnel fire, revision {label}")
    tab.page.get_by_label(meaning).check()
    tab.page.get_by_label("Comment, needed").fill(comment)
    tab.page.get_by_label("Your password").fill(password)
    tab.button("Sign").click()


def test_a_meeting_with_a_guest_a_request_for_changes_and_approval_by_two_reviewers(room):
    study = room.study("road-tunnel")
    first, second = (room.tab(new_user(study.database, f"{which} reviewer")) for which in ("First", "Second"))
    lead = room.open(study)
    guest = gather(room, lead)
    meet(study, lead, guest)
    status = lead.page.locator("#status")

    issue(lead, "A")
    review(first, "A", "I request changes", "ASE does not need the OMS.")
    expect(status).to_have_text("Changes requested")
    lead.page.goto(study.address("assessment/A-1"))
    lead.field("ASE needs OMS").click()
    lead.shows("4.10e-3")

    issue(lead, "B")
    review(first, "B", "I approve", password="not the password")
    expect(first.page.get_by_role("alert")).to_contain_text("password is wrong")
    expect(first.page.locator(".moves td")).to_contain_text(["PFD ≤ 2.09e-3", "PFD ≤ 4.10e-3"])
    expect(first.page.locator(".marked del")).to_have_count(1)
    review(first, "B", "I approve")
    expect(lead.page.locator("#signatures")).to_contain_text("✓ Approved by First reviewer, reviewer")
    expect(status).to_have_text("In review")
    review(second, "B", "I approve")
    expect(status).to_have_text("Approved")

    lead.follow("History")
    lead.button("Verify the trail").click()
    expect(lead.page.locator("#verify")).to_contain_text("every revision and signature agree")
    lead.follow("Project")
    lead.follow("Team")
    lead.button("Remove Operator (guest)").click()
    expect(guest.page.get_by_role("heading", level=1)).to_have_text("Not found")


def test_an_earlier_version_is_viewed_compared_and_restored(room):
    study = room.study("road-tunnel")
    study.do("tick", "hazard/H-1/mitigation/functions/ASE/needs/OMS", on=False)
    tab = room.open(study, "/history")
    tab.follow("View version 1")
    tab.follow("A-1 State analysis")
    tab.shows("2.09e-3")
    expect(tab.field("PFD of OMS")).not_to_be_editable()
    tab.follow("Compare with the draft, or restore")
    tab.button("Restore it to version 1").click()
    expect(tab.page.locator("#version")).to_have_text("v3")
    assert "OMS" in study.project.hazards[0].mitigation.function("ASE").needs


def test_an_administrator_adds_an_account_and_its_holder_changes_the_password(room):
    admin = room.tab(new_user(room.site.database, "Admin", is_administrator=True), "/accounts")
    for label, text in {"Name": "Scribe", "Email address": "s@example.com"}.items():
        admin.page.get_by_label(label).fill(text)
    submit(admin, "Add the account")
    expect(admin.page.locator("[type=password]")).to_have_count(0)
    scribe = room.tab(path=admin.page.locator("#password-link").inner_text())
    scribe.page.get_by_label("New password").fill(PASSWORD)
    submit(scribe, "Set the password")
    scribe.follow("Scribe")
    scribe.field("Current password").fill(PASSWORD)
    scribe.page.get_by_label("New password").fill("one of my own")
    submit(scribe, "Change the password")
    expect(scribe.page.get_by_role("status")).to_contain_text("Changed")
    submit(admin, "Disable Scribe")
    scribe.page.reload()
    expect(scribe.page.get_by_role("heading", level=1)).to_have_text("Sign in")


def test_a_reviewer_comments_inside_a_revision_and_finds_the_way_back(room):
    study = room.study("road-tunnel")
    reviewer = study.join("Reviewer", "reviewer")
    revision, lead = study.issue("A", reviewer), room.open(study, "/hazards")
    tab = room.open(study, f"/revisions/{revision.id}", reviewer)
    expect(tab.page.locator("#sign")).to_contain_text("1 of 1 SIF not adopted")
    tab.follow("A-1 State analysis (Each severity)")
    tab.follow("Why?")
    expect(tab.page.locator("#band")).to_contain_text("is SIL 2, whose band is a PFD between 1e-3 and 1e-2")
    tab.button("+ Comment").click()
    tab.enter("Text of the note", "Is the OMS needed?")
    expect(tab.page.locator("#minutes")).to_contain_text("Is the OMS needed?")
    expect(lead.page.locator("#toasts")).to_contain_text("Reviewer on A-1: Is the OMS needed?")
    tab.follow("Back to revision A and its signatures")
    expect(tab.page.locator("#minutes")).to_contain_text("Reviewer on A-1: Is the OMS needed?")
    assert study.project.notes[0].revision == "A"


def test_a_facilitator_adds_a_member_by_their_address(room):
    study, colleague = room.study(), new_user(room.site.database, "Colleague")
    tab = room.open(study, "/team")
    tab.enter("Email address of the new member", "nobody@example.com")
    expect(tab.page.locator("#add-member")).to_contain_text("No account has this email address")
    tab.enter("Email address of the new member", colleague.email)
    expect(tab.page.locator("#team")).to_contain_text("Colleague")
    expect(tab.field("Email address of the new member")).to_have_value("")
