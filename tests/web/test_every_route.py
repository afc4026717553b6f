"""Every route, as every role and as nobody. A route that has no rule here fails the walk."""

import hashlib
import json
import re
import secrets

import pytest
from fastapi.routing import iter_route_contexts

from app.exchange.examples import example_project
from app.model.node import Node
from app.store import attachments, jobs
from app.store.people import credentials, first_account, team
from app.store.review import reports
from app.web.access import API
from app.worker.jobs import Jobs
from tests.support.files import case_file
from tests.support.study import PASSWORD, Study, new_user

PROJECT = "/projects/{project_id}"
MEMBERS = {"facilitator", "scribe", "participant", "reviewer", "guest"}
ACCOUNTS = {"administrator", "outsider", *MEMBERS} - {"guest"}
SIGNED_IN = ACCOUNTS | {"guest"}
ANYONE = SIGNED_IN | {"nobody"}
EDITORS = {"facilitator", "scribe"}

STUDY_PAGES = [
    *("", "/jump", "/hazards", "/layers", "/details", "/findings", "/minutes", "/hazards/{item_id}", "/sifs/{item_id}"),
    *("/proof", "/budgets", "/values", "/agenda", "/scenarios", "/options", "/actions/{item_id}"),
    *("/nodes", "/nodes/{item_id}", "/documents", "/documents/{item_id}"),
    *(f"/criteria{part}" for part in ("", "/totals", "/graphs", "/matrices", "/machinery", "/library")),
    *(f"/assessments/{{assessment_id}}{part}" for part in ("", "/what-if", "/states", "/bow-tie", "/ask/{question}")),
]
INSIDE = "/in/{option_id}"
OPTION_PAGES = [
    *(page for page in STUDY_PAGES if page not in ("/details", "/minutes", "/options", "/actions/{item_id}")),
    *("/criteria/matrices/{item_id}.csv", "/assessments/{assessment_id}/states.csv"),
]
OTHER_READING = [
    *(
        "/export",
        "/copy",
        "/history",
        "/compare",
        "/team",
        "/meetings",
        "/revisions",
        "/revisions/{revision_id}",
        "/stream",
        "/latest-revision",
        "/action-sheet.xlsx",
        "/report",
    ),
    *(
        f"/exchange{part}"
        for part in ("", "/workbook.xlsx", "/lopa.xlsx", "/sifs.csv", "/schema.json", "/open-psa/{hazard_id}.xml")
    ),
    *("/reports/{job_id}.pdf", "/revisions/{revision_id}/report.pdf"),
    *("/criteria/matrices/{item_id}.csv", "/assessments/{assessment_id}/states.csv"),
]
API_READING = [
    "/options",
    "",
    "/file",
    "/items",
    "/results",
    "/history",
    "/members",
    "/revisions",
    "/revisions/{revision_id}",
]
ACTIONS = {
    "/edits": EDITORS,
    "/revisions": {"facilitator"},
    "/revisions/{revision_id}/signatures": {"reviewer"},
    "/verify": MEMBERS,
    "/documents/{item_id}/file": EDITORS,
}
RULES = {
    **{f"GET {path}": ANYONE for path in ("/healthz", "/openapi.json", "/sign-in", "/join/{token}")},
    **{f"POST {path}": ANYONE for path in ("/sign-in", "/sign-out", "/join/{token}")},
    **{f"{verb} /{path}/{{token}}": set() for verb in ("GET", "POST") for path in ("setup", "password")},
    "GET /": SIGNED_IN,
    **{f"POST {path}": ACCOUNTS for path in ("/projects", "/projects/import", f"{API}/projects/import")},
    **{f"POST /account/{part}": ACCOUNTS for part in ("password", "tokens", "revoke")},
    **{f"GET {path}": ACCOUNTS for path in ("/account", f"{API}/projects")},
    **{route: {"administrator"} for route in ("GET /accounts", "POST /accounts", "POST /accounts/{user_id}")},
    **{f"GET {PROJECT}{at}{page}": MEMBERS for page in STUDY_PAGES for at in ("", "/at/{version}")},
    **{f"GET {PROJECT}{page}": MEMBERS for page in OTHER_READING},
    **{f"GET {API}{PROJECT}{page}": MEMBERS for page in API_READING},
    **{f"POST {prefix}{PROJECT}{path}": who for path, who in ACTIONS.items() for prefix in ("", API)},
    **{f"GET {prefix}{PROJECT}/attachments/{{file_hash}}": MEMBERS for prefix in ("", API)},
    **{f"GET {PROJECT}{INSIDE}{page}": MEMBERS for page in OPTION_PAGES},
    **{f"POST {PROJECT}{at}/hazards/{{hazard_id}}/rule-check": MEMBERS for at in ("", INSIDE)},
    f"POST {PROJECT}{INSIDE}/assessments/{{assessment_id}}/ask/{{question}}": MEMBERS,
    **{f"POST {PROJECT}/reports{part}": MEMBERS for part in ("", "/{job_id}/cancel")},
    **{
        f"POST {PROJECT}{path}": EDITORS for path in ("/presence", "/paste", "/exchange/import", "/action-sheet/import")
    },
    **{f"POST {PROJECT}{at}/assessments/{{assessment_id}}/ask/{{question}}": MEMBERS for at in ("", "/at/{version}")},
    **{
        f"POST {PROJECT}{path}": {"facilitator"}
        for path in ("/team", "/reviewers", "/invitations", "/invitations/{invitation_id}/revoke")
    },
}


class World:
    """Two projects with the same team, so that only the ids tell them apart."""

    def __init__(self, site):
        self.site, database = site, site.database
        self.setup_token = first_account.issue_token(database)
        self.users = {name: new_user(database, name) for name in ACCOUNTS - {"administrator"}}
        self.users["administrator"] = new_user(database, "administrator", is_administrator=True)
        self.studies = {}
        self.ours, self.theirs = (self._project() for _ in range(2))
        _, guest = team.join(database, self.ours["token"], None, "Visitor")
        self.ids = {name: user.id for name, user in self.users.items()} | {"guest": guest}
        self.client = site.client()
        self.secrets = {name: self._secrets(user_id) for name, user_id in self.ids.items()}

    def _secrets(self, user_id):
        return [credentials.issue(self.site.database, user_id, use) for use in ("sign-in", "api")]

    def _project(self):
        study = Study(self.site.database, example_project("gas-plant"), self.users["facilitator"])
        drawing = attachments.checked("drawing.pdf", f"%PDF-1.7 {study.id}".encode())
        study.send(attachments.Attach(study.path("document/PID-100")[1], drawing), study.user.author, {})
        for role in ("scribe", "participant", "reviewer"):
            team.set_role(study.database, study.id, study.user.author, self.users[role].id, team.Role(role))
        links = [team.invite(study.database, study.id, study.user.author, 1) for _ in range(2)]
        revision = study.issue("A", self.users["reviewer"])
        reports.keep(study.database, study.id, revision.id, b"%PDF")
        self.studies[study.id] = study
        return {
            "project_id": study.id,
            "owner": study.id,
            "option_id": study.do("add", ["option"]).created,
            "actions": study.do("note", type="action", text="Check it.").created,
            "version": study.version,
            "question": "why",
            "hazard_id": study.path("hazard/H-12")[1],
            "hazards": study.path("hazard/H-12")[1],
            "sifs": study.path("sif/PZ-101")[1],
            "nodes": study.project.all(Node)[0].id,
            "documents": study.path("document/PID-100")[1],
            "file_hash": hashlib.sha256(drawing.content).hexdigest(),
            "matrices": study.path("criteria/risk_matrices/Site")[-1],
            "assessment_id": study.path("assessment/A-14")[1],
            "revision_id": revision.id,
            "hash": revision.hash,
            "token": links[0].token,
            "invitation_id": links[1].id,
            "user_id": self.users["outsider"].id,
        }

    def ask(self, who, route, ids):
        verb, path = route.split()
        ids = ids | {"item_id": ids.get("".join(re.findall(r"(\w+)/\{item_id", path)))}
        ids |= {"token": self.setup_token} if "/setup" in path else {}
        if "{job_id}" in path:
            ids["job_id"] = jobs.create(
                self.site.database, ids["owner"], self.ids.get(who, self.ids["outsider"]), "A job"
            )
            jobs.report(self.site.database, ids["job_id"], "done", 1, "Ready", b"%PDF")
        cookie, token = self.secrets.get(who, ("", "none"))
        if path == "/sign-out" and who != "nobody":
            cookie = self._secrets(self.ids[who])[0]
        if path.endswith("/signatures") and who == "reviewer" and ids["owner"] == ids["project_id"]:
            unsigned = self.studies[ids["owner"]].issue(secrets.token_hex(4), self.users["reviewer"])
            ids |= {"revision_id": unsigned.id, "hash": unsigned.hash}
        headers = {"Cookie": f"silroom={cookie}", "Authorization": f"Bearer {token}"}
        sent = self._valid_request(who, path, ids) if verb == "POST" else {}
        with self.client.stream(verb, path.format(**ids), headers=headers, **sent) as answer:
            status = answer.status_code
        if path == "/account/password" and who != "nobody":
            self.secrets[who] = self._secrets(self.ids[who])  # A new password signs its holder out.
        return status

    def _valid_request(self, who, path, ids):
        """One that succeeds for whoever may make it, so that a refusal can only be about who asks."""
        fresh, project = secrets.token_hex(4), case_file("state-analysis/target-on-band-edge")
        if path.endswith("exchange/import"):
            return {"files": {"file": ("list.csv", "SIF,Name\nS-1,Trip")}}
        if path.endswith("action-sheet/import"):
            return {"files": {"file": ("actions.csv", "Action,Response,Evidence,Status,Check\nACT-9,,,,")}}
        if path.endswith("/file"):
            return {"files": {"file": ("drawing.pdf", "%PDF-1.7")}}
        if path == "/projects/import":
            return {"files": {"file": ("project.json", json.dumps(project))}}
        issue = {"label": fresh, "reviewers": [self.ids["reviewer"]], "open_points_seen": True}
        edit = {"op": "set", "path": ["hazard", ids["hazard_id"], "notes"], "value": who}
        signature = {"meaning": "changes-requested", "comment": "Check H-1", "hash": ids["hash"], "password": PASSWORD}
        body = {
            "edits": {"edits": [edit]},
            "revisions": issue | {"version": self.studies[ids["project_id"]].version},
            "signatures": signature,
            "rule-check": {"rule": "", "text": ""},
            "presence": {"tab": "0" * 12, "page": "/", "field": ""},
            "team": {"user": self.ids["participant"], "role": "participant"},
            "paste": {"paste": {"cells": [{"where": "Row 1", "edit": edit}]}},
            "reviewers": {"name": fresh, "email": f"{fresh}@example.com"},
            "invitations": {"hours": 1},
            "reports": {"revision": ids["revision_id"]},
            "import": project,
        }.get(path.split("/")[-1])
        email = self.users["outsider"].email if path == "/sign-in" else f"{fresh}@example.com"
        form = {"step": "enable", "name": fresh, "email": email, "password": PASSWORD, "current": PASSWORD}
        return {"json": body} if body else {"data": form}


@pytest.fixture
def world(sqlite_site, monkeypatch):
    monkeypatch.setattr(Jobs, "start", lambda *_: "Too slow to run for everyone")
    return World(sqlite_site)


def test_every_route_has_a_rule(sqlite_site):
    routes = iter_route_contexts(sqlite_site.server.config.app.routes)
    found = {
        f"{verb} {route.path}" for route in routes for verb in (getattr(route, "methods", None) or ()) if verb != "HEAD"
    }
    assert found == RULES.keys()


def test_every_route_admits_exactly_those_its_rule_names(world):
    wrong = []
    # Joining comes last, since it makes a member of the outsider.
    for route in sorted(RULES, key=lambda route: route.startswith("POST /join")):
        for who in sorted(ANYONE):
            status = world.ask(who, route, world.ours)
            if who in RULES[route]:
                is_right = status < 400
            elif not RULES[route] or (PROJECT in route and who in ("outsider", "administrator")):
                is_right = status == 404
            else:
                is_right = status == (401 if who == "nobody" else 403)
            wrong += [] if is_right else [(route, who, status)]
    assert not wrong, "\n".join(map(str, wrong))


def test_no_route_reaches_another_projects_ids(world):
    mixed = world.theirs | {"project_id": world.ours["project_id"]}
    routes = [route for route in RULES if re.search(r"\{project_id\}.*(_id\}|_hash\}|/edits|/reports)", route)]
    reached = {route: world.ask(min(RULES[route] - {"guest"}), route, mixed) for route in routes}
    assert len(routes) > 15
    assert {route: status for route, status in reached.items() if status != 404} == {}


def test_a_non_member_cannot_tell_that_a_project_exists(world):
    client = world.site.client(world.users["outsider"])
    answers = [client.get(f"/projects/{project}") for project in (world.ours["project_id"], "0" * 12)]
    assert len({(answer.status_code, answer.text) for answer in answers}) == 1
    assert world.ours["project_id"] not in client.get("/").text
