import json

import pytest

from app.exchange.examples import EXAMPLES, example_project
from app.exchange.project_file import read_project, write_project
from app.model.problems import InvalidInputError
from tests.support.files import CASES, case_file, project_of
from tests.support.study import Study

TUNNEL = (CASES / "state-analysis/tunnel.json").read_text()


def test_import_then_export_keeps_every_input_as_typed(database):
    file = case_file("state-analysis/tunnel")
    mitigation = file["hazards"][0]["mitigation"]
    file["description"] = "Line one\nΔp <b>&amp; 🔥"
    mitigation["frequency"] = {"value": "once in 1,5 years", "source": "Operator's log"}
    mitigation["subsystems"] += [{"tag": "id", "pfd": {"source": "To come"}}, {"tag": "value"}]
    mitigation["rules"] += [{"severity": "Minor", "when": "  (ASF fails and"}, {"when": "x"}]
    file["assessments"][0] |= {"shares": {"value": "1/3"}, "rationale": "=1+1"}
    exported = json.loads(Study(database, project_of(file)).file)
    del file["assessments"][0]["criterion"]  # The default.
    assert exported == file


@pytest.mark.parametrize("key", EXAMPLES)
def test_each_example_survives_the_database(database, key):
    assert Study.of_example(database, key).file == write_project(example_project(key))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_unicode_encodings_and_windows_line_ends_are_read(encoding):
    content = TUNNEL.replace("Road", "Straße").replace("\n", "\r\n").encode(encoding)
    assert read_project(content).details.name == "Straße tunnel fire"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("silroom/1", "silroom/2", "format: silroom/2 is from a newer release"),
        ("silroom/1", "other", "not a Silroom project file"),
        ('"pfd": 0.04', '"pfd": 4', "hazards › H-1 › mitigation › subsystems › FSS › pfd: 4 is above 1"),
        ('"pfd": 0.04', '"pfd": NaN', "FSS › pfd: “nan” cannot be read"),
        ('"pfd": 0.04', '"pfd": 1e-400', "FSS › pfd: This is outside the range"),
        ('"pfd": 0.04', '"pdf": 0.04', "FSS › pdf: Silroom has no field"),
        ('"pfd": 0.04', '"pfd": 0.04, "pfd": 0.4', "FSS › pfd: This field is given twice"),
        ('"pfd": 0.04', '"pfd": 0.04,', "line 33, column"),
        ('"tag": "IAD"', '"tag": "LHD"', "H-1 › mitigation: Duplicate subsystem tag: there is already one called LHD"),
        ('"tag": "A-2"', '"tag": "A-1"', "assessments › A-1 › tag: Duplicate assessment tag"),
        ('"tag": "IAD"', '"tag": "\\ud800"', "not text"),
        ('"hazard": "H-1"', '"hazard": "H-9"', "A-1 › hazard: There is no hazard H-9"),
        ('"severity": "Major"', '"severity": "Mayor"', "no severity Mayor; did you mean Major?"),
        ('"TVS": 0.35', '"TSV": 0.35', "A-1 › shares › TSV: There is no subsystem TSV; did you mean TVS?"),
        ('"state-analysis"', '"guess"', "A-1 › method: There is no method 'guess'"),
        ('"each-segment"', '"each"', "criterion: This must be 'each-segment' or 'collective', not 'each'"),
        ('"sifs": [', '"sifs": [3, ', "sifs › number 1: This must be an object"),
    ],
)
def test_a_fault_is_told_by_place_and_cause(old, new, message):
    assert old in TUNNEL
    with pytest.raises(InvalidInputError) as caught:
        read_project(TUNNEL.replace(old, new).encode())
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"[]", "one JSON object"),
        (b"[" * 100_000, "nested too deeply"),
        (TUNNEL[:900].encode(), "cut short"),
        (TUNNEL.replace("Road", "Straße").encode("cp1252"), "line 3: This is not UTF-8"),
        (b" " * (21 * 1024**2), "limit of 20 MB"),
    ],
    ids=range(6),
)
def test_a_broken_file_is_refused(content, message):
    with pytest.raises(InvalidInputError, match=message):
        read_project(content)
