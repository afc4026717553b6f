import json

import pytest
from jsonschema import Draft202012Validator

from app.exchange.examples import EXAMPLES, example_project
from app.exchange.project_file import read_project, write_project
from app.exchange.schema import write_schema
from app.model.problems import InvalidInputError
from tests.support.files import CASES, ROOT, one_assessment

SCHEMA = Draft202012Validator(json.loads(write_schema()))


def test_it_is_a_schema():
    Draft202012Validator.check_schema(SCHEMA.schema)


def test_every_file_that_loads_is_valid():
    loaded = 0
    for path in [*CASES.rglob("*.json"), *(ROOT / "app" / "exchange" / "examples").glob("*.json")]:
        try:
            read_project(path.read_bytes())
        except InvalidInputError:
            continue
        SCHEMA.validate(json.loads(path.read_bytes()))
        loaded += 1
    assert loaded > 30


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_exported_example_is_valid(example):
    SCHEMA.validate(json.loads(write_project(example_project(example))))


@pytest.mark.parametrize(
    "data",
    [
        one_assessment("lopa") | {"format": "other"},
        one_assessment("guesswork"),
        one_assessment("lopa", shares={}),
        one_assessment("lopa", hazard={"causes": [{"frequncy": 1}]}),
        one_assessment("lopa", hazard={"causes": [{"frequency": -1}]}),
        one_assessment("lopa", layers=[{"pfd": 0.1}]),
    ],
)
def test_a_file_of_the_wrong_shape_is_not(data):
    assert not SCHEMA.is_valid(data)
