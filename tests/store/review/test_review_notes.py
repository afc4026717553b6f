import pytest

from app.model.problems import InvalidInputError
from app.store.errors import ForbiddenError


@pytest.fixture
def reviewer(tunnel):
    return tunnel.join("Reviewer", "reviewer")


@pytest.mark.parametrize("subject", ["assessment/A-1", "hazard/H-1", "sif/SIF-1"])
def test_a_reviewers_comment_on_a_worksheet_cannot_be_removed(tunnel, reviewer, subject):
    revision = tunnel.issue("A", reviewer)
    written = tunnel.do("note", text="Is the OMS needed?", about=tunnel.path(subject), user=reviewer)
    tunnel.sign(revision, reviewer, comment="See my comment")
    tunnel.issue("B", reviewer)
    with pytest.raises(ForbiddenError, match="stays"):
        tunnel.do("remove", "note/C-1")
    with pytest.raises(ForbiddenError, match="stays"):
        tunnel.do("undo", entry=written.entry)


def test_an_action_written_on_a_revision_can_be_closed_but_not_reworded_or_removed(tunnel, reviewer):
    revision = tunnel.issue("A", reviewer)
    tunnel.do("note", type="action", text="Test the fans.", about=tunnel.path("hazard/H-1"), revision=revision.id)
    tunnel.set("note/ACT-1/status", "closed")
    with pytest.raises(ForbiddenError):
        tunnel.set("note/ACT-1/text", "Nothing to do.")
    with pytest.raises(ForbiddenError):
        tunnel.do("remove", "note/ACT-1")
    assert "Added action ACT-1 on H-1 in revision A: “Test the fans.”" in tunnel.history


def test_a_revisions_pages_keep_their_notes_when_the_draft_loses_them(site, tunnel, reviewer):
    assessment, visitor = tunnel.path("assessment/A-1"), tunnel.join("Visitor", "participant")
    tunnel.do("note", type="assumption", text="Frozen with it.", about=assessment)
    revision = tunnel.issue("A", reviewer)
    tunnel.do("note", text="Its subject goes.", about=assessment, user=reviewer)
    tunnel.do("note", text="It goes itself.", about=assessment, user=visitor)
    for path in ("note/ASM-1", "note/C-2", "assessment/A-1"):
        tunnel.do("remove", path, options={"clear_uses": True})
    tunnel.do("note", text="Written later.", about=assessment, revision=revision.id, user=reviewer)
    client = site.client(reviewer)

    def card(page):
        return client.get(tunnel.address(page)).text.split('id="minutes"')[1].split("</section>")[0]

    worksheet = card(f"/at/{revision.version}/assessments/{assessment[1]}")
    assert all(text in worksheet for text in ("Frozen with it.", "Its subject goes.", "It goes itself."))
    review = card(f"/revisions/{revision.id}")
    assert all(text in review for text in ("Reviewer on A-1", "Visitor on A-1", "Written later."))


@pytest.mark.parametrize("loss", ["remove", "undo", "rename"])
def test_a_notes_tag_is_never_used_again(tunnel, loss):
    for text in ("First", "Second"):
        tunnel.do("note", type="action", text=text)
    {
        "remove": lambda: tunnel.do("remove", "note/ACT-2"),
        "undo": lambda: tunnel.do("undo"),
        "rename": lambda: tunnel.set("note/ACT-2/tag", "Vendor"),
    }[loss]()
    tunnel.do("note", type="action", text="Third")
    assert tunnel.project.notes[-1].tag == "ACT-3"
    with pytest.raises(InvalidInputError, match="only once"):
        tunnel.set("note/ACT-1/tag", "act-2")


def test_a_note_can_take_its_own_tag_back_and_a_meeting_takes_no_others(tunnel):
    tunnel.do("note", type="action", text="First")
    tunnel.set("note/ACT-1/tag", "Vendor")
    tunnel.do("undo")
    tunnel.do("meeting", step="start")
    tunnel.do("remove", "meeting/M-1")
    tunnel.do("meeting", step="start")
    assert [tunnel.project.notes[0].tag, tunnel.project.meetings[0].tag] == ["ACT-1", "M-2"]
