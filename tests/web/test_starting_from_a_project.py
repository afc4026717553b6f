"""A new project takes the criteria of another."""

import pytest

from app.model.portable import portable
from app.model.shared_value import SharedValue
from app.store import projects
from tests.support.files import one_assessment, project_of
from tests.support.study import Study, new_user

TOTAL = {"name": "Operator", "category": "Safety", "severity": "Fatality", "tolerable_frequency": 1e-4}
CRITERIA = {
    "limit_basis": "cause",
    "totals": [TOTAL | {"hazards": ["H-1"]}],
    "risk_graphs": [{"name": "Ours"}],
    "library": [{"name": "Hose bursts", "use": "cause", "typical": 0.02}],
    "thresholds": {"high_sil": 2},
}
LAYERS = [{"tag": "PSV-1", "pfd": 0.01}, {"tag": "sif 1"}, {"tag": "Trip", "sif": "SIF-1"}, {"tag": "X", "kind": "sif"}]
VALUES = [{"tag": "V-1", "name": "Occupancy", "probability": 0.25}]


@pytest.fixture
def source(sqlite_site):
    data = one_assessment("lopa", CRITERIA, layers=LAYERS) | {"name": "Secret plant", "client": "Acme"}
    data["shared_values"] = VALUES
    return Study(sqlite_site.database, project_of(data))


def create(site, user, source, **form):
    with site.client(user) as client:
        form = {"name": "Train B", "start": f"project:{source.id}"} | form
        return client.get("/").text, client.post("/projects", data=form, follow_redirects=False)


@pytest.mark.parametrize(("form", "layers"), [({}, []), ({"with_layers": "on"}, ["PSV-1"])])
def test_whoever_may_read_a_project_can_start_from_it(sqlite_site, source, form, layers):
    home, answer = create(sqlite_site, source.join("Reader", "participant"), source, **form)
    assert f"project:{source.id}" in home
    with source.reading() as connection:
        made = projects.load(connection, answer.headers["location"].split("/")[-1])
    assert portable(made.criteria) == portable(source.project.criteria) | {"totals": [TOTAL]}
    assert portable(made.all(SharedValue)) == VALUES
    assert [layer.tag for layer in made.layers] == layers
    assert (made.details.name, made.details.client, made.sifs, made.hazards) == ("Train B", "", [], [])


def test_nobody_else_can(sqlite_site, source):
    home, answer = create(sqlite_site, new_user(sqlite_site.database, "Stranger"), source)
    assert answer.status_code == 422
    assert "not a member" in answer.text
    assert 'value="Train B"' in answer.text
    assert "Secret plant" not in home + answer.text
    with source.reading() as connection:
        assert len(projects.headings(connection)) == 1
