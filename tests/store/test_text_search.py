"""Go to and the lists find any text."""

import re

from app.model.parts import Kind
from app.model.sif import Sif
from app.store.items import Items
from app.store.queries import listings, text_search
from tests.support.files import one_assessment, project_of
from tests.support.study import Study

CAUSE = {"name": "Cooling water pump P-7 trips", "frequency": {"value": 0.1, "source": "ÜBERSICHT der Straße, Насос"}}
FILE = one_assessment(
    "lopa",
    sif={"name": "High temperature", "sensors": "TT-103A/B/C (2oo3)", "trip_point": "95% of span"},
    hazard={"name": "Runaway", "causes": [CAUSE], "consequences": [{"description": "The roof lifts"}]},
    layers=[{"tag": "PSV-1", "notes": r"See C:\relief_sizing", "status": "proposed"}],
    rationale="Agreed with the licensor",
)
FILE["sifs"].append({"tag": "SIF-2", "name": "Pump trip", "notes": "950 of span, reliefXsizing, cafe\u0301"})
FILE["notes"] = [{"tag": "N-1", "type": "action", "text": "Check the nitrogen blanket", "owner": "Åsa"}]
FILE["shared_values"] = [{"tag": "V-1", "name": "Occupancy of the jetty"}]

FOUND = {
    "tt-103a": ["SIF-1"],
    "TT-103B": ["SIF-1"],
    "trips COOLING": ["H-1", "SIF-1"],
    "roof TT-103A": ["SIF-1"],
    "pump": ["SIF-2", "H-1", "SIF-1"],
    "übersicht STRASSE насос": ["H-1", "SIF-1"],
    "CAFÉ": ["SIF-2"],
    "licensor": ["A-1"],
    "åsa nitrogen": ["N-1"],
    "95%": ["SIF-1"],
    "%": ["SIF-1"],
    "relief_sizing": ["PSV-1"],
    "c:\\relief": ["PSV-1"],
    "\\": ["PSV-1"],
    "a/b": ["SIF-1"],
    **{nothing: [] for nothing in ("cooling licensor", "sensors", "frequency", "proposed", "lopa", '"', "x" * 60_000)},
}


def test_every_word_is_found_as_plain_text_wherever_it_stands(database):
    study = Study(database, project_of(FILE))
    hazard = study.project.hazards[0]
    with study.reading() as connection:
        items = Items(connection, study.id)

        def search(typed):
            return text_search.search(items, typed, 12)

        assert {typed: [found.tag for found in search(typed)] for typed in FOUND} == FOUND
        assert search(hazard.id) == search(hazard.causes[0].id) == []
        assert [row.tag for row in listings.listing(items, Sif, "water cooling", 1).rows] == ["SIF-1"]
        assert search("cooling 2oo3")[0].places == (
            ("Sensors", "TT-103A/B/C (2oo3)"),
            ("Hazard H-1, cause 1", "Cooling water pump P-7 trips"),
        )
        assert (search("runaway")[0].kind, search("runaway")[0].places) == (Kind.HAZARD, ())

    study.set("hazard/H-1/causes/1/name", "The agitator stops")
    with study.reading() as connection:
        items = Items(connection, study.id)
        assert [len(text_search.search(items, typed, 12)) for typed in ("cooling", "agitator")] == [0, 2]


def test_go_to_leads_to_the_match(sqlite_site):
    study = Study(sqlite_site.database, project_of(FILE))
    study.do("note", type="assumption", text="Winter is mild")
    with sqlite_site.client(study.user) as client:
        for typed, words in {"jetty": "V-1", "relief_sizing": "PSV-1", "mild winter": "Winter is mild"}.items():
            [address] = re.findall(r'href="([^"]+)"', client.get(study.address("/jump"), params={"search": typed}).text)
            assert words in client.get(address).raise_for_status().text
