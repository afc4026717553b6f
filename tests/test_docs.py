"""The docs say what the code does."""

import json
import re
from decimal import Decimal
from functools import cache

import pytest

from app.exchange.examples import example_project
from app.methods import registry
from app.settings import Settings
from tests.support.files import ROOT, result_of


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


@cache
def results(example):
    return {case.assessment.tag: registry.evaluate(case) for case in registry.cases(example_project(example))}


FIGURES = re.findall(r"^\| `([\w-]+)` \[\d\] \| `(\S+)` `(.+?)` \| (\S+) \| (\S+) \|$", page("validation.md"), re.M)


def test_every_row_of_the_validation_table_is_checked():
    assert len(FIGURES) == page("validation.md").count("\n| `") > 0


@pytest.mark.parametrize(("example", "assessment", "key", "published", "ours"), FIGURES)
def test_a_published_figure_is_reproduced(example, assessment, key, published, ours):
    value = results(example)[assessment].model_dump(mode="json")
    for step in key.split("."):
        value = value[step]
    if isinstance(value, float):
        assert f"{value:.5g}" == ours
        assert Decimal(value).quantize(Decimal(published)) == Decimal(published)
    else:
        assert value == ours == published


def test_every_setting_is_documented():
    assert [name for name in Settings.model_fields if f"`SILROOM_{name.upper()}`" not in page("running.md")] == []


def test_every_input_and_result_key_is_documented():
    shapes = [shape for method in registry.METHODS.values() for shape in (method.inputs, method.result)]
    names = {
        name
        for shape in [*shapes, *registry.SHAPES.values()]
        for name, field in shape.model_fields.items()
        if not field.exclude
    }
    assert {name for name in names if f"`{name}`" not in page("project-file.md")} == {"id", "position", "archived"}


def test_the_sample_project_file_works():
    sample = json.loads(re.search(r"```json\n(.*?)```", page("project-file.md"), re.S)[1])
    assert result_of(sample).requirement == "PFD ≤ 1.00e-2"


def test_links_between_pages_lead_somewhere():
    for path in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\((?!http)([^)#]+)", path.read_text(encoding="utf-8")):
            assert (path.parent / target).exists(), f"{path.name}: {target}"
