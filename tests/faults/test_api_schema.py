"""No request to the API gets a 500, and none leaves a project that fails to verify."""

import json
from urllib.parse import quote

import pytest
import schemathesis
from hypothesis import example, given, settings
from hypothesis import strategies as st
from requests import Session
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error

from app.methods import registry
from app.store.people import credentials
from tests.support.oddities import JSON, NUMBERS, RULES, TEXTS, places_in
from tests.support.study import PASSWORD

EXAMPLES = 6


@pytest.fixture
def bearer(tunnel):
    return {"Authorization": f"Bearer {credentials.issue(tunnel.database, tunnel.user.id, 'api')}"}


def test_every_operation_under_schemathesis(site, tunnel, bearer):
    schema = schemathesis.openapi.from_dict(site.client().get("/openapi.json").json())
    real = {"project_id": tunnel.id, "revision_id": tunnel.issue("A", tunnel.join("Reviewer", "reviewer")).id}
    real["item_id"] = tunnel.do("add", ["document"], values={"tag": "PID-1"}).created
    operations, statuses = [found.ok() for found in schema.get_all_operations()], set()
    with Session() as session:
        session.trust_env = False

        def attempt(case, unreal):
            # Made-up ids alone would never get past 404.
            case.path_parameters |= {
                name: real[name] for name in case.path_parameters if name != unreal and name in real
            }
            case.headers.pop("Authorization", None)
            response = case.call(base_url=site.url, session=session, headers=bearer)
            case.validate_response(response, checks=[not_a_server_error])
            statuses.add(response.status_code)

        for operation in operations:
            cases = st.one_of(operation.as_strategy(generation_mode=mode) for mode in GenerationMode)
            examples = settings(max_examples=EXAMPLES * (2 if operation.body else 1))
            examples(given(cases, st.sampled_from([None, None, None, *real]))(attempt))()
    assert {200, 404, 422} <= statuses
    tunnel.assert_trail_rebuilds_it()


def paths_in(node, path):
    yield path
    if isinstance(node, dict):
        for key, inner in node.items():
            yield from paths_in(inner, [*path, key])
    for row in node[:2] if isinstance(node, list) else ():
        yield from paths_in(row, [*path, row["id"] if isinstance(row, dict) and "id" in row else str(row)])


def test_any_edit_at_any_real_path(site, tunnel, bearer):
    """The schema cannot know a project's paths, so schemathesis seldom gets this far."""
    paths = st.sampled_from(
        [
            path
            for item in tunnel.project.items()
            for path in [[item.item_kind], *paths_in(item.model_dump(mode="json"), [item.item_kind, item.id])]
        ]
    )
    paths |= st.builds(lambda path, step: [*path, step], paths, TEXTS)
    texts, ids = NUMBERS | TEXTS | RULES, st.sampled_from([item.id for item in tunnel.project.items()]) | TEXTS
    values = st.dictionaries(st.sampled_from(["tag", "name", "pfd", "kind", "when", "needs"]), texts | JSON, max_size=2)

    def edit(*ops, **fields):
        return st.fixed_dictionaries({"op": st.sampled_from(ops), **fields})

    edits = st.one_of(
        edit("set", "recredit", path=paths, value=texts),
        edit("tick", path=paths, on=st.booleans()),
        edit("add", "credit", path=paths, values=values),
        edit("duplicate", "remove", path=paths),
        edit("move", path=paths, by=st.sampled_from([-1, 1])),
        edit("assess", method=st.just("lopa") | TEXTS, hazard=ids, sif=ids),
        edit("adopt", sif=ids, choice=st.sampled_from(["proposed", "keep", "sil-2"]) | ids, reason=TEXTS),
        edit("note", text=TEXTS, about=st.tuples(st.sampled_from(["hazard", "revision"]), ids)),
        edit("undo", entry=st.integers()),
        edit("restore", version=st.integers()),
    )
    client, statuses = site.client(), set()

    @settings(max_examples=EXAMPLES * 15)
    @given(edits)
    @example({"op": "note", "text": "Taken"})
    @example({"op": "note", "text": ""})
    @example({"op": "remove", "path": ["hazard", "gone"]})
    def attempt(one):
        headers = bearer | {"Content-Type": "application/json"}
        answer = client.post(
            f"/api/v1{tunnel.address('/edits')}", content=json.dumps({"edits": [one]}), headers=headers
        )
        assert answer.status_code < 500
        statuses.add(answer.status_code)

    attempt()
    assert {200, 404, 422} <= statuses
    assert client.get(f"/api/v1{tunnel.address('/results')}", headers=bearer).status_code == 200
    tunnel.assert_trail_rebuilds_it()


@pytest.mark.parametrize("odd", ["\x00", "\ud800", str(2**63)])
def test_what_a_database_cannot_hold_is_refused_in_every_field(site, tunnel, bearer, odd):
    """These break a query, not a parser, and chance seldom puts one in a request that is otherwise right."""
    client, reviewer = site.client(), tunnel.join("Reviewer", "reviewer")
    revision, hazard, sif = tunnel.issue("A", reviewer), tunnel.path("hazard/H-1"), tunnel.path("sif/SIF-1")[1]
    theirs = {"Authorization": f"Bearer {credentials.issue(tunnel.database, reviewer.id, 'api')}"}
    home, escaped = f"/api/v1{tunnel.address()}", quote(odd, errors="surrogatepass")
    case = next(registry.cases(tunnel.project))
    edits = [
        {
            "op": "allocate",
            "assessment": case.assessment.id,
            "fingerprint": case.fingerprint,
            "changes": [[[*hazard, "name"], "1"]],
        },
        {"op": "set", "path": [*hazard, "name"], "value": "New"},
        {"op": "tick", "path": [*hazard, "mitigation", "functions", [*hazard, "row"]], "on": True},
        {"op": "add", "path": ["layer"], "values": {"tag": "L", "name": "Layer"}},
        {"op": "credit", "path": [*hazard, "causes"], "values": {"name": "Layer", "kind": "relief"}},
        {"op": "assess", "method": "lopa", "hazard": hazard[1], "sif": sif},
        {"op": "adopt", "sif": sif, "choice": "sil-2", "reason": "Agreed"},
        {"op": "note", "type": "action", "text": "Do", "about": hazard, "owner": "Me", "due": "2030-01-01"},
        {"op": "note", "text": "Why?", "about": ["revision", revision.id]},
        {"op": "meeting", "step": "start", "name": "First", "date": "2030-01-01"},
        {"op": "accept", "assessment": case.assessment.id, "basis": "seen", "reason": "Known"},
        {"op": "undo", "entry": 2},
        {"op": "restore", "version": 1},
    ]
    signing = {"meaning": "approved", "hash": revision.hash, "password": PASSWORD, "comment": "Fine"}
    posts = [
        (f"/revisions/{revision.id}/signatures", signing, theirs),
        ("/revisions", {"label": "B", "reviewers": [reviewer.id], "version": 1, "open_points_seen": True}, bearer),
        *(("/edits", {"edits": [edit], "reason": "Because"}, bearer) for edit in edits),
    ]
    failed = []
    for path, body, who in posts:
        for holder, key in [(holder, key) for holder, key in places_in(body) if isinstance(holder[key], str | int)]:
            right = holder[key]
            holder[key] = int(odd) if isinstance(right, int) and odd.isdecimal() else odd
            answer = client.post(
                home + path, content=json.dumps(body), headers=who | {"Content-Type": "application/json"}
            )
            failed += [ascii(body)] * answer.is_server_error
            holder[key] = right
    addresses = [f"/api/v1/projects/{escaped}", f"{home}/revisions/{escaped}", f"{home}/file?version={escaped}"]
    addresses += [f"{home}/history?{name}={escaped}" for name in ("item", "person", "since", "before", "count")]
    assert failed + [addresse for addresse in addresses if client.get(addresse, headers=bearer).is_server_error] == []
    tunnel.assert_trail_rebuilds_it()
