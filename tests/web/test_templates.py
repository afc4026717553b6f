"""A template formats and never calculates. A long line is the first sign of one that does."""

import re

import pytest
from jinja2 import nodes

from app.resources import TEMPLATES
from app.web.environment import templates

LONGEST_LINE = 160
NAMES = templates.list_templates(["html"])
CALCULATING_FILTERS = {"selectattr", "rejectattr", "select", "reject", "sum", "groupby", "unique"}


def source(name):
    return (TEMPLATES / name).read_text(encoding="utf-8")


def test_no_template_line_is_longer_than_160_characters():
    lines = {(name, number): line for name in NAMES for number, line in enumerate(source(name).splitlines(), 1)}
    assert len(lines) > 1000
    assert [place for place, line in lines.items() if len(line) > LONGEST_LINE] == []


@pytest.mark.parametrize("name", NAMES)
def test_a_template_leaves_sums_and_selections_to_its_view_model_and_names_its_variables(name):
    tree = templates.parse(source(name))
    assert {used.name for used in tree.find_all(nodes.Filter)} & CALCULATING_FILTERS == set()
    assert "one" not in {variable.name for variable in tree.find_all(nodes.Name)}
    assert re.findall(r"\.(?:append|split|splitlines|partition|startswith|endswith)\(", source(name)) == []
