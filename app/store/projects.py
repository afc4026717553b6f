"""Creating, finding and loading whole projects."""

from dataclasses import dataclass, fields

from sqlalchemy import Connection, bindparam, insert, select

from app.model.criteria import Criteria
from app.model.kinds import SHAPES
from app.model.parts import new_id
from app.model.portable import portable
from app.model.problems import invalid
from app.model.project import Details, Project
from app.model.text import counted, fold, printable_label
from app.store import changes
from app.store.changes import Effect
from app.store.database import Database
from app.store.database.tables import REGISTERS, Query, projects
from app.store.database.tables import members as members_table
from app.store.edits.draft import Draft
from app.store.history.trail import Author
from app.store.items import Items, Key
from app.store.people import team
from app.store.people.members import Permission, Role


@dataclass(frozen=True)
class Heading:
    """A project without its contents."""

    id: str
    name: str
    archived: bool
    version: int
    changed_at: str
    trail_length: int
    computed_version: int
    computed_engine: str
    nudges: int

    @property
    def stamp(self) -> str:
        """Differs whenever a page of the project might."""
        return f"{self.version}.{self.computed_version}.{self.trail_length}.{self.computed_engine}.{self.nudges}"


@dataclass(frozen=True)
class _Fill:
    project: Project
    origin: str
    permission = Permission.MANAGE
    keeps_twins = True

    def apply(self, draft: Draft, author: Author) -> Effect:
        for position, item in enumerate(self.project.items()):
            in_register = item.item_kind in REGISTERS
            key = Key(item.item_kind, new_id() if in_register else item.item_kind)
            draft.put(key, portable(item) | {"id": key.id, "position": position if in_register else 0})
        contents = f"{counted(len(self.project.hazards), 'hazard')} and {counted(len(self.project.sifs), 'SIF')}"
        facts = {"roles": {author.id: Role.FACILITATOR}} if author.id else None
        origin = printable_label(self.origin)
        return Effect(summary=[f"Created the project from {origin}, with {contents}."], facts=facts)


def create(database: Database, author: Author, project: Project, origin: str) -> str:
    """Store a project as version 1 of a new one, and give its id. `origin` is for the history."""
    project_id = new_id()

    def begin(connection: Connection) -> None:
        connection.execute(insert(projects).values(blank_row(project_id)))
        if author.id:
            connection.execute(
                insert(members_table).values(project_id=project_id, user_id=author.id, role=Role.FACILITATOR)
            )

    changes.apply(database, project_id, author, [_Fill(project, origin)], begin=begin)
    if not author.id:
        with database.writing() as connection:
            team.hand_to_administrators(connection)
    return project_id


def blank_row(project_id: str) -> dict[str, object]:
    texts = dict.fromkeys(("name", "data", "changed_at", "trail_hash", "computed_engine"), "")
    counts = dict.fromkeys(("version", "trail_length", "computed_version", "nudges"), 0)
    return {"id": project_id, "archived": False, **texts, **counts}


HEADING = [projects.c[field.name] for field in fields(Heading)]
_HEADINGS: Query = select(*HEADING).order_by(projects.c.changed_at.desc())
_ONE = _HEADINGS.where(projects.c.id == bindparam("id"))


def heading(connection: Connection, project_id: str) -> Heading:
    return Heading(*connection.execute(_ONE, {"id": project_id}).one())


def headings(connection: Connection, *, member: str | None = None, ids: list[str] | None = None) -> list[Heading]:
    """The most recently changed first."""
    query = _HEADINGS if ids is None else _HEADINGS.where(projects.c.id.in_(ids))
    if member:
        query = query.where(projects.c.id.in_(select(members_table.c.project_id).filter_by(user_id=member)))
    return [Heading(*row) for row in connection.execute(query)]


def find(connection: Connection, id_or_name: str | None) -> str:
    everything = headings(connection)
    matches = [
        project for project in everything if id_or_name is None or fold(id_or_name) in (project.id, fold(project.name))
    ]
    if len(matches) == 1:
        return matches[0].id
    if not everything:
        raise invalid("The database holds no project. Check SILROOM_DATA_DIR or SILROOM_DATABASE_URL.")
    lead = "Say which project" if matches else f"There is no project “{id_or_name}”. Choose one"
    choices = "".join(f"\n  {project.id}  {project.name}" for project in matches or everything)
    raise invalid(f"{lead}, by its id or name:{choices}")


def load(connection: Connection, project_id: str) -> Project:
    items = Items(connection, project_id)
    registers = {kind: items.all(SHAPES[kind]) for kind in REGISTERS}
    return Project.of_registers(items.get(Details), items.get(Criteria), registers)
