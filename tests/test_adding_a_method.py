"""A method that the product has never heard of works everywhere, given only what docs/architecture.md asks for."""

import json
import sys
from fractions import Fraction
from types import SimpleNamespace
from typing import Literal

import pytest
from jinja2 import ChoiceLoader, DictLoader
from jsonschema import Draft202012Validator
from typer.testing import CliRunner

from app.charts.svg import ACCENT, WIDTH, Svg
from app.cli.main import cli
from app.exchange.project_file import read_project, write_project
from app.exchange.schema import project_schema
from app.exchange.sheets.assembly import spelt
from app.methods.method import Case, Method
from app.methods.registry import METHODS
from app.methods.result import Result, Step, blanks
from app.model.assessment import Assessment
from app.model.figures import figure
from app.model.parts import Row
from app.model.quantities import Frequency, Probability, TolerableFrequency
from app.model.sil import Sil, sil_for_pfd
from app.model.text import Line
from app.report import blocks
from app.report.pdf_writer import typeset
from app.report.report_inputs import from_store
from app.web.environment import templates
from tests.support.files import one_assessment, project_of
from tests.support.pdf import pages_of
from tests.support.serving import eventually
from tests.support.sheets import imported
from tests.support.study import Study

# The module, as app/methods/crew_exposure.py. Notes have a `type` and items a `position` too, which the store guards.


class Post(Row):
    name: Line = ""
    position: Line = ""
    presence: Probability = Probability()

    noun = "post"


class CrewExposure(Assessment):
    type: Literal["fire", "gas"] = "fire"
    demand: Frequency = Frequency()
    tolerable: TolerableFrequency = TolerableFrequency()
    posts: list[Post] = []  # noqa: RUF012


class CrewResult(Result):
    exposed: float | None = None


def evaluate(case: Case[CrewExposure]) -> CrewResult:
    """PFD = tolerable / (demand × Σ presence)."""
    given = case.assessment
    needed = {"the demand": given.demand, "the limit": given.tolerable}
    if missing := blanks(needed | {f"the presence at {post.name}": post.presence for post in given.posts or [Post()]}):
        return CrewResult.incomplete(missing)
    exposed = sum((post.presence.known for post in given.posts), Fraction(0))
    pfd = given.tolerable.known / (given.demand.known * exposed)
    return CrewResult(
        sil=sil_for_pfd(pfd),
        mode="low",
        target_pfd=float(pfd),
        exposed=float(exposed),
        working=[Step("People exposed", "Σ presence", figure(exposed))],
    )


METHOD = Method(
    key="crew-exposure",
    title="Crew exposure",
    purpose="Counts the people in harm's way.",
    inputs=CrewExposure,
    result=CrewResult,
    evaluate=evaluate,
    basis=lambda case: [case.assessment.demand, *(post.presence for post in case.assessment.posts)],
)

# The chart, as app/charts/crew_exposure.py.


def crew_bar(result):
    svg = Svg(WIDTH, 40, "The crew")
    svg.rect(0, 0, 100 * result.exposed, 20, ACCENT)
    svg.text(0, 35, f"A bar of {figure(result.exposed)} people")
    return svg


# The template, as templates/methods/crew-exposure.html.

TEMPLATE = """
{% extends "worksheet.html" %}
{% import "components/fields.html" as field with context %}
{% import "components/parts.html" as part %}
{% set own = ["assessment", assessment.id] %}
{% block inputs %}
{% call field.number_table() %}
{{ field.number_row(own + ["demand"], assessment.demand, "Demand") }}
{{ field.number_row(own + ["tolerable"], assessment.tolerable, "Limit") }}
{% endcall %}
{% set columns = [("name", "Name", "text"), ("presence", "Presence", "number")] %}
{{ field.rows(own + ["posts"], assessment.posts, "post", columns) }}
{% endblock %}
{% block pictures %}{{ part.picture(charts.crew_exposure.crew_bar(result), "crew") if result.exposed }}{% endblock %}
"""

# The report section, as app/report/sections/crew_exposure.py.

ACCOUNT = ["The limit is shared among those who are there."]


def section(case, result):
    yield from blocks.inputs({post.name: post.presence for post in case.assessment.posts})
    yield from blocks.pictures((crew_bar(result) if result.exposed else None, "The crew"))


@pytest.fixture(autouse=True)
def added(monkeypatch):
    """The registration, and the files as if they were in their folders."""
    monkeypatch.setitem(METHODS, METHOD.key, METHOD)
    monkeypatch.setitem(sys.modules, "app.charts.crew_exposure", SimpleNamespace(crew_bar=crew_bar))
    report_section = SimpleNamespace(ACCOUNT=ACCOUNT, blocks=section)
    monkeypatch.setitem(sys.modules, "app.report.sections.crew_exposure", report_section)
    loader = ChoiceLoader([templates.loader, DictLoader({"methods/crew-exposure.html": TEMPLATE})])
    monkeypatch.setattr(templates, "loader", loader)


# 1e-4 / (0.1 × (0.25 + 0.25)) = 2e-3
TARGET = "PFD ≤ 2.00e-3"
POSTS = [
    {"name": "Pump house", "position": "North", "presence": {"value": "25%", "source": "Shift log"}},
    {"name": "Jetty", "presence": 0.25},
]
FILE = one_assessment("crew-exposure", type="gas", demand="once in 10 years", tolerable=1e-4, posts=POSTS)


@pytest.fixture
def study(sqlite_site):
    return Study(sqlite_site.database, project_of(FILE))


@pytest.fixture
def page(sqlite_site, study):
    with sqlite_site.client(study.user) as client:

        def get(address):
            def settled():
                response = client.get(study.address(address)).raise_for_status()
                return b"data-recomputing" not in response.content and response

            return eventually(settled)

        yield get


def test_it_is_started_on_a_hazard_edited_shown_and_adopted(study, page):
    assert "Counts the people in harm" in page("hazard/H-1").text
    study.do("assess", method="crew-exposure", hazard=study.path("hazard/H-1")[1])
    assert "Enter the demand." in page("assessment/A-2").text

    study.set("assessment/A-2/demand/value", "0.1")
    study.set("assessment/A-2/tolerable/value", "1e-5")
    study.set("assessment/A-2/type", "gas")
    study.do("add", "assessment/A-2/posts", values={"name": "Gate", "presence": "0.5"})
    study.set("assessment/A-2/posts/Gate/position", "South")
    # 1e-5 / (0.1 × 0.5) = 2e-4
    worksheet = page("assessment/A-2").text
    assert [words for words in ("PFD ≤ 2.00e-4", "Gate", "A bar of 0.5 people") if words not in worksheet] == []

    eventually(lambda: "PFD ≤ 2.00e-4" in page("sif/SIF-2").text)
    assert "Crew exposure" in page("sif/SIF-2").text
    study.do("adopt", sif=study.path("sif/SIF-2")[1])
    assert study.project.sifs[1].adopted.sil is Sil.SIL_3
    study.assert_trail_rebuilds_it()


def test_its_changes_are_told_compared_and_undone(study, page):
    before = study.file
    told = study.set("assessment/A-1/posts/Jetty/presence/value", "0.75").summary
    assert told == "Changed the presence of post Jetty in A-1 from 0.25 to 0.75."
    comparison = page("/compare").text
    assert [words for words in (told, TARGET, "PFD ≤ 1.00e-3") if words not in comparison] == []
    study.do("undo")
    assert study.file == before


def test_the_command_evaluates_it(tmp_path):
    (path := tmp_path / "study.json").write_text(json.dumps(FILE))
    assert TARGET in CliRunner().invoke(cli, ["evaluate", str(path), "--explain"]).output
    result = json.loads(CliRunner().invoke(cli, ["evaluate", str(path), "--json"]).output)["assessments"]["A-1"]
    assert (result["sil"], result["target_pfd"], result["exposed"]) == ("2", 2e-3, 0.5)


def test_the_project_file_and_its_schema_hold_it():
    written = write_project(project_of(FILE))
    assert json.loads(written)["assessments"] == FILE["assessments"]
    assert write_project(read_project(written)) == written
    schema = Draft202012Validator(project_schema())
    assert schema.is_valid(FILE)
    assert not schema.is_valid(one_assessment("crew-exposure", posts=[{"presense": 0.1}]))


def test_the_workbook_brings_it_back(page):
    project = imported(page("/exchange/workbook.xlsx").content)
    assert spelt(json.loads(write_project(project))["assessments"]) == spelt(FILE["assessments"])


def test_the_report_prints_it(study):
    text = " ".join(pages_of(typeset(study.read(from_store, "", None, False), None)))
    assert [words for words in (*ACCOUNT, TARGET, "Shift log", "A bar of 0.5 people") if words not in text] == []
