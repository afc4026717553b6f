"""The docs say what the code does."""

import json
import re
import shutil
import tomllib
from decimal import Decimal
from functools import cache
from importlib import import_module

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


def test_the_python_example_prints_what_its_page_says(tmp_path, monkeypatch, capsys):
    code, printed = re.findall(r"```(?:python|text)\n(.*?)```", page("python.md"), re.S)
    shutil.copy(ROOT / "app/exchange/examples/road-tunnel.json", tmp_path / "study.json")
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    assert capsys.readouterr().out == printed


def test_every_python_name_that_users_may_rely_on_imports():
    names = re.findall(r"^\| `(app\.[\w.]+)\.(\w+)` \|", page("python.md"), re.M)
    assert len(names) == page("python.md").count("\n| `app.") > 0
    assert [name for module, name in names if not hasattr(import_module(module), name)] == []


def test_the_readme_and_the_workshop_guide_name_every_method():
    readme = " ".join((ROOT / "README.md").read_text(encoding="utf-8").lower().split())
    headings = " ".join(re.findall(r"^## .*", page("workshop.md").lower(), re.M))
    titles = [method.title.lower() for method in registry.METHODS.values()]
    assert [title for title in titles if title not in readme or title not in headings] == []


def test_the_architecture_lists_the_packages_in_the_order_that_is_enforced():
    [contract] = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["importlinter"][
        "contracts"
    ]
    packages = [layer for layer in contract["layers"] if (ROOT / "app" / layer).is_dir()]
    assert re.findall(r"^\| `app/(\w+)` \|", page("architecture.md"), re.M) == packages


def test_every_file_that_the_architecture_names_exists():
    folders = ("app", "scripts", "static", "templates", "tests")
    files = [path.as_posix() for folder in folders for path in (ROOT / folder).rglob("*.*")]
    named = set(re.findall(r"[\w/-]+\.(?:py|js|html|css)\b", page("architecture.md")))
    made_up = {name for name in named if re.search("crew.exposure|permit", name)}
    assert len(named) > 40
    assert [name for name in named - made_up if not any(file.endswith(f"/{name}") for file in files)] == []
