from app.model.hazard import Hazard
from app.store.items import Items
from app.store.queries import listings


def tags(study):
    return [hazard.tag for hazard in study.project.hazards]


def test_items_are_added_copied_and_moved(tunnel):
    tunnel.do("add", "hazard")
    tunnel.do("duplicate", "hazard/H-1")
    assert tags(tunnel) == ["H-1", "H-3", "H-2"]
    tunnel.do("move", "hazard/H-2", by=-1)
    tunnel.do("move", "hazard/H-1", by=1)
    assert tags(tunnel) == ["H-2", "H-1", "H-3"]
    assert tunnel.do("move", "hazard/H-3", by=1).entry is None


def test_the_order_holds_when_the_gap_between_two_positions_runs_out(tunnel):
    for _ in range(3):
        tunnel.do("add", "hazard")
    for turn in range(62):
        tunnel.do("move", f"hazard/H-{3 - turn % 2}", by=-1)
        assert tags(tunnel)[1] == f"H-{3 - turn % 2}"
    assert tags(tunnel) == ["H-1", "H-2", "H-3", "H-4"]


def test_search_ignores_case_and_takes_wildcards_as_text(tunnel):
    tunnel.do("add", "hazard", values={"name": "Überdruck at 100%"})

    def found(text):
        page = tunnel.read(lambda *where: listings.listing(Items(*where), Hazard, text, 1))
        return [row.tag for row in page.rows]

    assert [found(text) for text in ("ÜBER", "%", "tunnel fire", "_", "'; --", "\x00")] == [
        *(["H-2"], ["H-2"], ["H-1"], [], [], ["H-1", "H-2"])
    ]
