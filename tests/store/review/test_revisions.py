import pytest
from markupsafe import Markup

from app.methods import registry
from app.model.problems import InvalidInputError
from app.model.sil import Sil
from app.store.errors import ForbiddenError, RefusedError
from app.store.review import revisions


@pytest.fixture
def reviewers(tunnel):
    return tunnel.join("First", "reviewer"), tunnel.join("Second", "reviewer")


def statuses(study):
    return [one.status for one in study.read(revisions.listed)]


def test_a_revision_is_approved_once_all_have_signed_and_superseded_by_the_next_approved(tunnel, reviewers):
    first = tunnel.issue("A", *reviewers)
    assert [tunnel.sign(first, reviewer).status for reviewer in reviewers] == ["in-review", "approved"]
    tunnel.sign(tunnel.issue("B", *reviewers), reviewers[0], "changes-requested", "Check OMS.")
    tunnel.issue("C", *reviewers)
    last = tunnel.issue("0", reviewers[1])
    assert statuses(tunnel) == ["in-review", "replaced", "changes-requested", "approved"]
    signature = tunnel.sign(last, reviewers[1]).signatures[0]
    assert statuses(tunnel) == ["approved", "replaced", "changes-requested", "superseded"]
    assert (signature.name, signature.role, signature.meaning, signature.revision_hash) == (
        "Second",
        "reviewer",
        "approved",
        last.hash,
    )
    tunnel.assert_trail_rebuilds_it()


def test_work_goes_on_in_the_draft_and_the_revision_stays(tunnel, reviewers):
    revision, before = tunnel.issue("A", *reviewers), tunnel.project
    tunnel.do("remove", "hazard/H-1", options={"clear_uses": True})
    frozen = tunnel.read(revisions.frozen, revision)
    assert frozen.snapshot.project == before
    assert frozen.targets[before.assessments[0].id].words == "SIL 2 (PFD ≤ 2.09e-3)"


def test_what_cannot_be_issued(tunnel, reviewers):
    tunnel.issue("A", *reviewers)
    for label, named, more, cause in [
        ("a", reviewers, {}, "Duplicate revision"),
        ("B", [tunnel.user], {}, "cannot approve it"),
        ("B", [], {}, "at least one reviewer"),
        ("B", [tunnel.join("Scribe", "scribe")], {}, "at least one reviewer"),
        ("B", reviewers, {"open_points_seen": False}, "incomplete or flagged"),
    ]:
        with pytest.raises(InvalidInputError, match=cause):
            tunnel.issue(label, *named, **more)
    tunnel.set("project/name", "Renamed")
    with pytest.raises(RefusedError, match="changed since you looked"):
        tunnel.issue("B", *reviewers, version=1)


def test_who_cannot_sign(tunnel, reviewers):
    older, revision = tunnel.issue("A", *reviewers), tunnel.issue("B", reviewers[0])
    for user in (tunnel.user, reviewers[1]):
        with pytest.raises(ForbiddenError, match="not among"):
            tunnel.sign(revision, user)
    with pytest.raises(RefusedError, match="later revision"):
        tunnel.sign(older, reviewers[0])
    with pytest.raises(RefusedError, match="hash that you saw"):
        tunnel.sign(revision.model_copy(update={"hash": older.hash}), reviewers[0])
    tunnel.sign(revision, reviewers[0])
    with pytest.raises(RefusedError, match="already"):
        tunnel.sign(revision, reviewers[0], "changes-requested", "On second thoughts")


def test_a_later_engine_that_differs_is_shown_beside_the_signed_result(site, tunnel, reviewers, monkeypatch):
    revision, evaluate = tunnel.issue("A", *reviewers), registry.evaluate
    site.stop()
    monkeypatch.setattr(registry, "ENGINE_VERSION", "later")
    monkeypatch.setattr(registry, "evaluate", lambda case: evaluate(case).model_copy(update={"sil": Sil.SIL_3}))
    site.start()
    page = site.client(tunnel.user).get(tunnel.address(f"/revisions/{revision.id}")).text
    assert ": SIL 2 (PFD ≤ 2.09e-3)" in Markup(page).striptags()
    assert "Today's engine: SIL 3 (PFD ≤ 2.09e-3)" in page


def test_issuing_twice_does_not_hide_what_moved_since_the_approval(site, tunnel, reviewers):
    tunnel.sign(tunnel.issue("A", reviewers[0]), reviewers[0])
    tunnel.do("tick", "hazard/H-1/mitigation/functions/ASE/needs/OMS", on=False)
    *_, last = (tunnel.issue(label, *reviewers) for label in "BC")
    page = site.client(reviewers[0]).get(tunnel.address(f"/revisions/{last.id}")).text
    assert (
        page.index("Since revision A, the last approved") < page.index("PFD ≤ 2.09e-3") < page.index("Since revision B")
    )
