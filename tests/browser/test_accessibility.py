import pytest
from axe_playwright_python.sync_playwright import Axe

PAGES = {
    "gas-plant": [
        *(
            "",
            "/hazards",
            "/layers",
            "/history",
            "/details",
            "/team",
            "/minutes",
            "/meetings",
            "/revisions",
            "/report",
            "/compare",
            "/exchange",
            "/findings",
            "hazard/H-1",
            "sif/PZ-101",
        ),
        *(f"/criteria{part}" for part in ("", "/graphs", "/matrices", "/library")),
        *(f"assessment/A-{number}" for number in (8, 10, 11, 13, 14)),
        *("assessment/A-14/what-if", "assessment/A-14/states"),
    ],
    "road-tunnel": [f"assessment/A-1/ask/{key}" for key in ("why", "sensitivity", "uncertainty", "cheapest")],
    "track-worker-warning": ["assessment/A-4", "assessment/A-5"],
    "gas-ventilation": ["assessment/A-1"],
}


@pytest.mark.parametrize("example", PAGES)
def test_no_page_has_a_serious_fault_or_a_repeated_id(room, example):
    study = room.study(example)
    tab, found = room.open(study), []
    for page in PAGES[example]:
        tab.page.goto(study.address(page))
        faults = Axe().run(tab.page).response["violations"]
        found += [
            (page, one["id"], one["nodes"][0]["html"]) for one in faults if one["impact"] in ("serious", "critical")
        ]
        ids = tab.page.evaluate("[...document.querySelectorAll('[id]')].map((element) => element.id)")
        found += [(page, one) for one in set(ids) if ids.count(one) > 1]
    assert found == []
