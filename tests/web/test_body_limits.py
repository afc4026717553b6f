import http.client
import json

import pytest

from app.exchange import project_file
from app.model.problems import InvalidInputError
from app.store.people import credentials
from tests.support.study import Study

IMPORT = "/api/v1/projects/import"


@pytest.fixture
def study(sqlite_site):
    return Study.of_example(sqlite_site.database, "road-tunnel")


def status_with_the_body_unsent(site, path, user=None):
    """A server that waited for the body would never answer."""
    connection = http.client.HTTPConnection("127.0.0.1", site.port, timeout=10)
    kind = (
        "multipart/form-data; boundary=x" if path.startswith("/projects") and "import" in path else "application/json"
    )
    cookie = credentials.issue(site.database, user.id) if user else ""
    kind = "application/x-www-form-urlencoded" if path == "/sign-in" else kind
    connection.request(
        "POST", path, headers={"Content-Length": "900000", "Content-Type": kind, "Cookie": f"silroom={cookie}"}
    )
    status = connection.getresponse().status
    connection.close()
    return status


def test_a_large_body_is_not_read_until_its_sender_may_send_it(sqlite_site, study):
    sheet = study.address("/exchange/import")
    for path in (IMPORT, "/projects/import", sheet, study.address("/edits")):
        assert status_with_the_body_unsent(sqlite_site, path) == 401
    assert status_with_the_body_unsent(sqlite_site, "/sign-in") == 413
    assert status_with_the_body_unsent(sqlite_site, sheet, study.join("Reviewer", "reviewer")) == 403


def test_a_body_of_undeclared_length_is_held_to_the_same(sqlite_site):
    answer = sqlite_site.client().post(
        "/sign-in",
        content=iter([b"email=", b"x" * 40_000]),
        headers={"Content-Type": "application/x-www-form-urlencoded"},
    )
    assert answer.status_code == 413


def test_json_of_very_many_values_is_refused_unparsed(sqlite_site, study):
    client = sqlite_site.client(study.user)
    client.headers["Authorization"] = f"Bearer {credentials.issue(study.database, study.user.id, 'api')}"
    assert client.post(study.address("/edits"), json={"edits": [{}] * 60_000}).status_code == 413
    for rows in ([{}] * 60_000, [[]] * 600_000, [0] * 2_100_000):
        answer = client.post(IMPORT, json={"format": "silroom/1", "name": "Dense", "hazards": rows})
        assert (answer.status_code, "more values" in answer.json()["message"]) == (422, True)


@pytest.mark.parametrize(
    ("items", "fields", "said"), [(1, 6_000, "too many to list"), (1, 100_001, "fields"), (50, 100, "at least")]
)
def test_a_file_full_of_mistakes_is_given_up_on(items, fields, said):
    hazards = [{str(number): 1 for number in range(fields)}] * items
    with pytest.raises(InvalidInputError, match=said):
        project_file.read_project(json.dumps({"format": "silroom/1", "name": "Bad", "hazards": hazards}).encode())
