from itertools import combinations
from xml.etree import ElementTree

from app.charts.bow_tie import bow_tie, in_parts
from app.methods.bow_tie import Barrier, BowTie, Outcome, Threat

NAME = "The <level> control valve on the inlet separator fails fully open during start-up"
BARRIERS = [Barrier(f"Independent high level alarm {at}", 0.1, at > 0) for at in range(5)]
TIE = BowTie(
    *("H-1 Overfill", 0.1, 0.1),
    threats=[Threat(f"{NAME} {at}", 0.1, BARRIERS[: at % 6], 0.01) for at in range(15)],
    consequences=[Outcome("Safety: Fatality", 1e-3, 1e-5, BARRIERS[:2])],
    functions=BARRIERS,
    severities=[Outcome(name, 1e-3, 0.01, []) for name in ("Major", "Minor")],
    is_final=True,
)


def texts(svg):
    return " ".join(ElementTree.fromstring(str(svg)).itertext())


def test_fifteen_long_causes_are_whole_and_no_boxes_overlap():
    svg = bow_tie(TIE)
    assert all(threat.name in texts(svg).replace("- ", "-") for threat in TIE.threats)
    drawn = [one for one in ElementTree.fromstring(str(svg)) if one.get("rx") == "4"]
    boxes = [[float(one.get(name)) for name in ("x", "y", "width", "height")] for one in drawn]
    assert all(
        x >= 0 and y >= 0 and x + width <= svg.width and y + height <= svg.height for x, y, width, height in boxes
    )
    for (x, y, width, height), (other_x, other_y, other_width, other_height) in combinations(boxes, 2):
        assert (
            x + width <= other_x or other_x + other_width <= x or y + height <= other_y or other_y + other_height <= y
        )


def test_for_a_page_it_is_cut_into_parts_that_hold_every_cause():
    parts = in_parts(TIE, 700)
    assert max(svg.height for svg in parts) <= 700
    assert sum(texts(svg).count("<level>") for svg in parts) == 15
