from app.store.people import credentials
from app.web.access import COOKIE
from app.web.page_user import USER_COOKIE
from tests.support.study import Study


def test_a_page_names_whoever_is_signed_in_now(sqlite_site):
    study = Study.of_example(sqlite_site.database, "road-tunnel")
    with sqlite_site.client() as client:
        for user in (study.user, study.join("Colleague", "facilitator")):
            client.cookies.set(COOKIE, credentials.issue(study.database, user.id))
            assert client.get(study.address()).cookies[USER_COOKIE].split(".")[0] == user.id
            assert "set-cookie" not in client.get(study.address()).headers


def test_a_change_from_another_users_page_is_refused(sqlite_site):
    study = Study.of_example(sqlite_site.database, "road-tunnel")
    scribe = study.join("Scribe", "scribe")
    change = {"edits": [{"op": "set", "path": study.path("project/name"), "value": "Renamed"}]}
    with sqlite_site.client(scribe) as client:
        for page_user, status, version in ((study.user, 401, 1), (scribe, 200, 2)):
            response = client.post(study.address("/edits"), json=change, headers={"Silroom-User": page_user.id})
            assert (response.status_code, study.version) == (status, version)
