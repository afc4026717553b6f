"""Answering and closing actions and review comments, and inviting a reviewer."""

import io
import re
from zipfile import ZipFile

import pytest

from app.exchange.project_file import read_project
from app.exchange.sheets.opening import open_book
from app.model.problems import InvalidInputError
from app.report.pdf_writer import typeset
from app.report.report_inputs import from_store
from app.store import projects
from app.store.errors import ForbiddenError
from app.store.history import imports
from app.store.people import accounts, directory, members, password_links
from app.store.review import revisions
from app.study.whole import Study as Solved
from tests.support.files import project_of
from tests.support.pdf import pages_of
from tests.support.serving import eventually
from tests.support.study import PASSWORD, Study, new_user

PLANT = {
    "format": "silroom/1",
    "name": "Plant",
    "criteria": {"categories": [{"name": "People", "severities": [{"name": "Fatal", "tolerable_frequency": 1e-5}]}]},
    "sifs": [{"tag": "Z-1"}, {"tag": "Z-2"}],
    "hazards": [
        {
            "tag": tag,
            "causes": [{"name": "Valve fails", "frequency": 0.02}],
            "consequences": [{"category": "People", "severity": "Fatal"}],
        }
        for tag in ("H-1", "H-2")
    ],
    "assessments": [{"tag": f"A-{n}", "hazard": f"H-{n}", "sif": f"Z-{n}", "method": "lopa"} for n in (1, 2)],
}


@pytest.fixture
def study(sqlite_site):
    """With the recommendation ACT-1. Z-1 needs 1e-5 / 0.02 = 5e-4 without its layer, and 5e-3 with it."""
    study = Study(sqlite_site.database, project_of(PLANT))
    study.do("credit", "hazard/H-1/causes/1", values={"name": "PAH-1", "probability": "0.1", "credit": "proposed"})
    study.client = sqlite_site.client(study.user)
    return study


def note(study, tag="ACT-1"):
    return next(one for one in study.project.notes if one.tag == tag)


def jot(study, text, about, **more):
    return study.do("note", **{"type": "action"} | more, text=text, about=study.path(about)).created


def report_text(study, revision_id=""):
    pdf = typeset(study.read(from_store, revision_id, None, False), None)
    return " ".join(" ".join(pages_of(pdf)).split())


def test_an_action_shows_on_its_sif_and_its_worksheet(study):
    jot(study, "On the worksheet", "assessment/A-1")
    jot(study, "On the hazard", "hazard/H-1")
    jot(study, "Older one", "assessment/A-1")
    assert note(study, "ACT-2").sif == "Z-1"
    study.set("note/ACT-4/sif", "")
    texts = ["Provide PAH-1", "On the worksheet", "On the hazard", "Older one"]
    for page, expected in (("sif/Z-1", texts), ("assessment/A-1", texts), ("sif/Z-2", []), ("assessment/A-2", [])):
        html = study.client.get(study.address(page)).text
        assert [text for text in texts if text in html] == expected
    assert "Provide PAH-1" in study.client.get(study.address("hazard/H-1")).text


def test_a_participant_answers_and_the_server_records_who_closes(study):
    owner, scribe, action = study.join("Owner", "participant"), study.join("Scribe", "scribe"), note(study).id
    answered = study.do("answer", note=action, response="Fitted", evidence="WO-7", user=owner)
    assert [(one.by, one.response, one.evidence) for one in note(study).answers] == [("Owner", "Fitted", "WO-7")]
    with pytest.raises(ForbiddenError):
        study.do("close", note=action, layer="built", user=owner)
    with pytest.raises(ForbiddenError):
        study.do("undo", entry=answered.entry, user=scribe)
    with pytest.raises(InvalidInputError, match="Write something"):
        study.do("answer", note=action, response=" ")
    for field in ("closed_by", "closed_at", "answers/1/response", "answers/1/by"):
        with pytest.raises(InvalidInputError, match="cannot be edited"):
            study.set(f"note/ACT-1/{field}", "Someone else")
    assert "\n" not in study.set("note/ACT-1/status", "closed", user=scribe).summary
    assert (note(study).closed_by, study.project.layers[0].status) == ("Scribe", "proposed")
    assert note(study).closure not in study.read(imports.of_project)
    copy = Study(study.database, read_project(study.file), study.user)
    assert all(record in copy.read(imports.of_project) for record in (note(copy).closure, *note(copy).answers))
    assert re.search(r"Owner, \S+: Fitted.*Evidence: WO-7.*Closed by Scribe", report_text(study))
    study.set("note/ACT-1/status", "open")
    assert (note(study).closed_by, note(study).closed_at) == ("", "")
    study.assert_trail_rebuilds_it()


@pytest.mark.parametrize(
    ("choice", "status", "listed", "pfd"),
    [
        ("built", "existing", ["PAH-1"], 5e-3),
        ("proposed", "proposed", ["PAH-1"], 5e-4),
        ("removed", "proposed", [], 5e-4),
    ],
)
def test_closing_a_recommendation_asks_about_its_layer(study, choice, status, listed, pfd):
    before = study.file
    with pytest.raises(InvalidInputError, match="whether PAH-1 was built"):
        study.do("close", note=note(study).id)
    study.do("close", note=note(study).id, layer=choice)
    project = study.project
    assert (note(study).status, project.layers[0].status, project.hazards[0].layer_tags) == ("closed", status, listed)
    assert Solved.of(project).sifs["Z-1"].pfd == pytest.approx(pfd)
    study.do("undo")
    assert study.file == before


def test_the_page_of_a_built_recommendation_shows_the_target_that_moved(study):
    def is_computed():
        return study.read(projects.heading).computed_version == study.version

    eventually(is_computed)
    study.do("close", note=note(study).id, layer="built")
    eventually(is_computed)
    page = study.client.get(study.address(f"/actions/{note(study).id}")).text
    assert re.search(r'class="target-moved">[^/]*Z-1.*SIL 3.*SIL 2', page)


def test_restoring_the_study_gives_an_action_its_assessment_back(study):
    jot(study, "On the worksheet", "assessment/A-1")
    version = study.version
    study.do("remove", "assessment/A-1", options={"clear_uses": True})
    assert (note(study, "ACT-2").assessment, note(study, "ACT-2").sif) == ("", "Z-1")
    study.do("restore", version=version)
    assert (note(study, "ACT-2").assessment, note(study, "ACT-2").sif) == ("A-1", "Z-1")


def retyped(sheet, *pairs):
    out = io.BytesIO()
    with ZipFile(io.BytesIO(sheet)) as old, ZipFile(out, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            for was, now in pairs if name.endswith("sharedStrings.xml") else ():
                content = content.replace(f">{was}<".encode(), f">{now}<".encode())
            new.writestr(name, content)
    return out.getvalue()


def test_a_returned_sheet_changes_only_answers_and_status_and_shows_clashes(study):
    second = jot(study, "=Check the valve", "sif/Z-2", owner="Ana")
    study.do("answer", note=note(study).id, response="Ordered")
    study.do("answer", note=second, response="Planned")
    own = study.client.get(study.address("/action-sheet.xlsx"), params={"owner": "ana"}).content
    assert [row[:4] for row in open_book(own, "a").grids[0].rows[3:]] == [["ACT-2", "Z-2", "", "=Check the valve"]]
    sheet = study.client.get(study.address("/action-sheet.xlsx")).content

    def send(content, **data):
        return study.client.post(study.address("/action-sheet/import"), files={"file": ("a.xlsx", content)}, data=data)

    study.do("answer", note=second, response="Newer")
    assert "no new answer" in send(sheet).text
    assert "must be Open or Closed" in send(retyped(sheet, ("Open", "Done"))).text
    assert send(b"a,b\n1,2").status_code == 422
    sheet = retyped(sheet, ("Ordered", "Fitted"), ("Planned", "Stale"), ("Open", "closed"), ("Ana", "Bo"))
    before, preview = study.file, send(sheet).text
    assert (preview.count("Changed since the export"), "Newer" in preview, study.file) == (1, True, before)
    digest = re.search(r'data-confirm-answers="(\w+)"', preview)[1]
    send(sheet, confirmed=digest)
    first, marked = note(study), study.read(imports.of_project)
    assert [(one.response, one.status) for one in study.project.notes] == [("Fitted", "closed"), ("Newer", "open")]
    assert [record in marked for record in (first, *first.answers, first.closure)] == [False, False, True, True]
    assert study.project.layers[0].status == "proposed"
    assert "Look at it again" in send(sheet, confirmed=digest).text
    study.do("undo")
    assert study.file == before
    send(sheet, confirmed=digest, with_clashes="true")
    assert ([one.response for one in note(study, "ACT-2").answers], note(study, "ACT-2").owner) == (
        ["Planned", "Newer", "Stale"],
        "Ana",
    )


def test_review_comments_are_answered_closed_and_carried_to_the_next_revision(study):
    reviewer, guest = study.join("Reviewer", "reviewer"), study.join("Owner", "participant")
    first = study.issue("A", reviewer)
    comment = jot(study, "Why 0.02?", "hazard/H-1", type="comment", revision=first.id, user=reviewer)
    study.sign(first, reviewer, "changes-requested", "Cite sources.")
    answered = study.do("answer", note=comment, response="Site records.")
    for words in ("All cited.", "Checked twice."):
        study.do("answer", note=f"{first.id}-{reviewer.id}", response=words)
    assert [len(one.answers) for one in study.project.notes] == [0, 1, 2]
    for edit in ({"op": "undo"}, {"op": "restore", "version": answered.version - 1, "item": ["note", comment]}):
        with pytest.raises(ForbiddenError, match="revision's review"):
            study.do(**edit)
    with pytest.raises(ForbiddenError):
        study.do("close", note=comment, user=guest)
    study.do("close", note=comment, user=reviewer)
    second = study.issue("B", reviewer)
    page = study.client.get(study.address(f"/revisions/{second.id}")).text.split('id="comments-1"')[1]
    for text in (page, report_text(study, second.id)):
        for words in ("Why 0.02?", "Site records.", "Closed by Reviewer", "Cite sources.", "Checked twice."):
            assert words in text
    study.assert_trail_rebuilds_it()


def invite(study, email, name="Rita"):
    return study.client.post(study.address("/reviewers"), json={"name": name, "email": email})


def test_an_invited_reviewer_lands_on_the_revision_and_their_signature_says_who_invited(study, sqlite_site):
    link = invite(study, "rita@example.com").json()["link"]
    [_, rita] = study.read(members.team)
    revision, browser = study.issue("A", rita), sqlite_site.client()
    landed = browser.post(link, data={"password": PASSWORD}, follow_redirects=True)
    assert (landed.url.path, 'id="sign"' in landed.text) == (study.address(f"/revisions/{revision.id}"), True)
    assert browser.post(link, data={"password": "another password"}).status_code == 404
    user = accounts.check_password(study.database, rita.email, PASSWORD, "here")
    study.sign(revision, user)
    assert "an account that Facilitator, who issued this revision, invited" in browser.get(landed.url).text
    assert "an account that Facilitator, who issued this revision, invited" in report_text(study, revision.id)
    study.assert_trail_rebuilds_it()
    other = Study(study.database, project_of(PLANT), new_user(study.database, "Other"))
    other.client = sqlite_site.client(other.user)
    assert "cannot tell who holds it" in invite(other, rita.email).json()["message"]
    assert other.client.post(other.address("/team"), json={"user": rita.email, "role": "scribe"}).status_code == 409
    accounts.set_standing(study.database, study.user, disabled=False, is_administrator=True)
    assert "Facilitator made that account" in invite(other, rita.email).json()["message"]
    other.sign(other.issue("A", user), user)
    assert other.read(revisions.listed)[0].signatures[0].after_invitation.by == "Facilitator"


def test_an_invitation_never_touches_an_existing_account(study, monkeypatch):
    known, lead = new_user(study.database, "Known"), study.join("Lead", "facilitator")
    waiting, token = password_links.invite(study.database, accounts.Holder(name="Waiting", email="w@example.com"))
    gone = new_user(study.database, "Gone")
    accounts.set_standing(study.database, gone, disabled=True, is_administrator=False)
    for user in (known, lead, waiting):
        assert "/password/" not in invite(study, user.email.upper()).json()["link"]
    assert [invite(study, email).status_code for email in (gone.email, study.user.email, "nonsense")] == [422] * 3
    roles = {member.name: member.role for member in study.read(members.team)}
    assert roles == {"Facilitator": "facilitator", "Lead": "facilitator", "Known": "reviewer", "Waiting": "reviewer"}
    assert accounts.check_password(study.database, known.email, PASSWORD, "here") == known
    assert password_links.use(study.database, token, PASSWORD) == waiting
    monkeypatch.setattr(directory, "MOST_MISSES", 2)
    assert [invite(study, f"new{number}@example.com").status_code for number in (1, 2)] == [200, 429]
