"""A stored project, addressed by tags instead of ids."""

from pydantic import TypeAdapter

from app.exchange.examples import example_project
from app.exchange.project_file import write_project
from app.model.parts import Kind, Row
from app.store import changes, projects
from app.store.canonical import document
from app.store.edits.any_edit import AnyEdit
from app.store.history import filters, trail, verification
from app.store.items import CRITERIA, DETAILS, Items, Key
from app.store.people import accounts, members, team
from app.store.review import revisions
from app.worker import frozen_versions
from app.worker.results import Results

PASSWORD = "correct horse battery"
_EDIT = TypeAdapter(AnyEdit)


def new_user(database, name, **more):
    account = accounts.NewAccount(name=name, email=f"{name.replace(' ', '')}@example.com", password=PASSWORD)
    with database.writing() as connection:
        return accounts.create(connection, account, **more)


class Study:
    def __init__(self, database, project, user=None):
        self.database, self.user = database, user or new_user(database, "Facilitator")
        self.id = projects.create(database, self.user.author, project, "a test")

    @classmethod
    def of_example(cls, database, key):
        return cls(database, example_project(key))

    def join(self, name, role):
        user = new_user(self.database, name)
        team.set_role(self.database, self.id, self.user.author, user.id, members.Role(role))
        return user

    def reading(self):
        return self.database.reading()

    def read(self, function, *args, **kwargs):
        with self.database.reading() as connection:
            return function(connection, self.id, *args, **kwargs)

    @property
    def project(self):
        return self.read(projects.load)

    @property
    def version(self):
        return self.read(projects.heading).version

    @property
    def file(self):
        return write_project(self.project)

    @property
    def history(self):
        return [entry.summary for entry in self.read(filters.filtered, filters.Filter(), 1000)]

    def path(self, text):
        """Such as "hazard/H-1/mitigation/subsystems/LHD/pfd/value". A row without a label goes by its number."""
        kind, *steps = text.split("/")
        with self.reading() as connection:
            items = Items(connection, self.id)
            key = {"project": DETAILS, "criteria": CRITERIA}.get(kind)
            if not (key or steps):
                return [kind]
            key = key or items.key_for(Kind(kind), steps.pop(0))
            path, node = list(key), items.find(key)
        for step in steps:
            if isinstance(node, list) and node and isinstance(node[0], Row):
                node = node[int(step) - 1] if step.isdecimal() else next(row for row in node if row.label == step)
                step = node.id
            else:
                node = node.get(step) if isinstance(node, dict) else getattr(node, step, None)
            path.append(step)
        return path

    def address(self, page=""):
        """Of a page such as "/history", "hazard/H-1" or "assessment/A-1/states"."""
        kind, *rest = page.split("/")
        if kind:
            page = "/".join(["", f"{kind}s", self.path(f"{kind}/{rest[0]}")[1], *rest[1:]])
        return f"/projects/{self.id}{page}"

    def do(self, op, path=None, user=None, options=None, **fields):
        if path:
            fields["path"] = self.path(path) if isinstance(path, str) else path
        edit = _EDIT.validate_python({"op": op, **fields})
        return self.send(edit, (user or self.user).author, options or {})

    def send(self, edit, author, options):
        return changes.apply(self.database, self.id, author, [edit], **options)

    def set(self, path, value, **more):
        return self.do("set", path, value=value, **more)

    def assert_trail_rebuilds_it(self):
        assert self.read(verification.verify).problem is None
        assert self.read(trail.rebuild) == {
            Key(item.item_kind, item.id): document(item) for item in self.project.items()
        }

    def issue(self, label, *reviewers, user=None, **more):
        asked = {
            "label": label,
            "reviewers": [reviewer.id for reviewer in reviewers],
            "version": self.version,
            "open_points_seen": True,
        }
        return frozen_versions.issue(
            self.database, Results(), self.id, (user or self.user).author, revisions.Request(**asked | more)
        )

    def sign(self, revision, user, meaning="approved", comment=""):
        return revisions.sign(self.database, self.id, user.author, revision.id, revision.hash, meaning, comment)
