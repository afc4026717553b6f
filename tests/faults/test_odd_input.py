"""Whatever is typed or uploaded is read or refused. Any other exception would be a 500."""

import copy
import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.exchange.examples import EXAMPLES, example_project
from app.exchange.project_file import read_project, write_project
from app.exchange.sheets.preview import preview_of
from app.exchange.sheets.workbook.writing import write_workbook
from app.methods import registry
from app.methods.state_analysis.rules import RuleError, Vocabulary, read_rule
from app.model.problems import InvalidInputError, validated
from app.model.quantities import Frequency, Hours, Pfd
from tests.support.oddities import JSON, NUMBERS, RULES, TEXTS, places_in
from tests.support.sheets import SAMPLES, as_csv, as_ods, as_xlsx, cells_of, planned, sample_rows

NAMES = Vocabulary(("AFS", "ASE", "Water mist"), ("LHD",), ("Major", "Minor"), ("Major",))
FILES = [json.loads(write_project(example_project(key))) for key in EXAMPLES if key != "gas-plant"]
WORKBOOK = cells_of(write_workbook(example_project("road-tunnel"), []))
UPLOADS = [
    as_csv(sample_rows()),
    as_xlsx({"LOPA": sample_rows()}),
    as_ods(sample_rows()),
    (SAMPLES / "lopa-worksheet.xls").read_bytes(),
    json.dumps(FILES[0]).encode(),
]


def assert_it_computes_and_reads_back(project):
    for case in registry.cases(project):
        registry.recorded(case, registry.evaluate(case))
    assert write_project(read_project(write_project(project))) == write_project(project)


def try_importing(content):
    try:
        plan = planned(content)
    except InvalidInputError:
        return
    preview_of(plan)
    if not plan.is_blocked:
        assert_it_computes_and_reads_back(plan.outcome.project)


@settings(max_examples=250)
@given(RULES | TEXTS)
def test_a_rule_is_read_or_its_fault_is_underlined(text):
    try:
        read_rule(text, NAMES)
    except RuleError as error:
        fault = error
    else:
        return
    assert fault.message
    assert 0 <= fault.start <= fault.end <= len(text)


@settings(max_examples=250)
@given(NUMBERS | TEXTS, st.sampled_from([Pfd, Frequency, Hours]))
def test_a_number_is_finite_and_reads_the_same_once_stored(text, kind):
    try:
        number = validated(kind, text)
    except InvalidInputError:
        return
    assert number.exact is None or 0 <= float(number.exact) < float("inf")
    assert validated(kind, json.loads(number.model_dump_json())).exact == number.exact


@settings(max_examples=150)
@given(st.sampled_from(range(len(FILES))), st.data())
def test_a_project_file_with_anything_anywhere(which, data):
    file = copy.deepcopy(FILES[which])
    holder, key = data.draw(st.sampled_from(list(places_in(file))))
    if data.draw(st.integers(0, 4)) == 4:
        del holder[key]
    else:
        holder[key] = data.draw(NUMBERS | JSON)
    try:
        project = read_project(json.dumps(file).encode())
    except InvalidInputError:
        return
    assert_it_computes_and_reads_back(project)


@pytest.mark.parametrize("sample", ["lopa-worksheet", "f-matrix", "workbook"])
@settings(max_examples=25)
@given(data=st.data())
def test_a_sheet_with_anything_in_its_cells(sample, data):
    sheets = copy.deepcopy(WORKBOOK) if sample == "workbook" else {"Sheet": sample_rows(sample)}
    cells = [(row, column) for rows in sheets.values() for row in rows for column in range(len(row))]
    for _ in range(data.draw(st.integers(1, 4))):
        row, column = cells[data.draw(st.integers(0, len(cells) - 1))]
        row[column] = data.draw(NUMBERS | TEXTS).encode(errors="replace").decode()
    try_importing(as_xlsx(sheets) if sample == "workbook" else as_csv(sheets["Sheet"]))


@settings(max_examples=100)
@given(st.sampled_from(range(5)), st.floats(0, 1), st.integers(0, 40), st.binary(max_size=8))
def test_a_file_with_damaged_bytes(which, where, length, inserted):
    whole = UPLOADS[which]
    at = int(where * len(whole))
    content = whole[:at] + inserted + whole[at + length :]
    with suppress(InvalidInputError):
        assert_it_computes_and_reads_back(read_project(content))
    try_importing(content)
