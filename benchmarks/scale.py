"""How the work grows with a project's hazards and its trail."""

import statistics
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from sqlalchemy import update

from app.model.parts import Kind
from app.store.database import Database, tables
from app.store.history import trail
from app.store.history.patches import Patch
from benchmarks.measuring import SILROOM, Row, Run, process, span, timed
from benchmarks.models import plant
from benchmarks.serving import Server, serving

ENTRIES_PER_HAZARD = 50


@dataclass
class Plant:
    server: Server
    home: str
    items: dict

    @classmethod
    def of(cls, server: Server, hazards: int) -> "Plant":
        made = cls(server, *server.add(plant(hazards)))
        made._lengthen_trail(hazards * ENTRIES_PER_HAZARD)
        server.settle(made.home)
        return made

    def _lengthen_trail(self, entries: int) -> None:
        """Entries that `verify` accepts, in one transaction: each hazard's notes are typed and cleared in turn."""
        database, project_id, hazards = (
            Database.open(self.server.database),
            self.home.split("/")[-1],
            self.items["hazard"],
        )
        with database.writing() as connection:
            for turn in range(entries):
                patch = Patch(Kind.HAZARD, hazards[turn // 2 % len(hazards)]["id"], ("notes",), None, "Checked")
                patches = [patch.reversed() if turn % 2 else patch]
                trail.append(
                    connection,
                    project_id,
                    trail.COMMAND_LINE,
                    trail.Action.EDITED,
                    turn + 2,
                    ["Notes."],
                    patches=patches,
                )
            connection.execute(update(tables.projects).values(version=entries + 1, computed_version=entries + 1))
        database.close()

    def edit(self) -> None:
        hazard = self.items["hazard"][0]
        path = ["hazard", hazard["id"], "causes", hazard["causes"][0]["id"], "frequency", "value"]
        self.server.set(self.home, path, f"0.1{time.time_ns() % 10**6}")

    def open(self, page: str) -> None:
        # A new query each time, so that no cached page is measured.
        self.server.client.get(f"{self.home}{page}?fresh={time.time_ns()}").raise_for_status()

    def worksheet(self) -> None:
        self.open(f"/assessments/{self.items['assessment'][0]['id']}")

    def whole(self) -> dict[str, Run]:
        file = Path(self.server.database.removeprefix("sqlite:///")).with_name("project.json")
        overview = statistics.median(timed(partial(self.open, "")) for _ in range(5))
        run = partial(process, env=self.server.environment)
        return {
            "Overview": Run(overview, self.server.peak_megabytes, 0),
            "Export": run([*SILROOM, "export", "-o", file]),
            "Verify": run([*SILROOM, "verify"]),
            "Report": run([*SILROOM, "report", file, "-o", file.with_suffix(".pdf")]),
        }


def in_turns(work: Callable[[Plant], None], plants: list[Plant]) -> list[float]:
    """Turn about, so that a busy moment of the machine falls on both."""
    times: list[list[float]] = [[] for _ in plants]
    for _ in range(60):
        for served, own in zip(plants, times, strict=True):
            own.append(timed(partial(work, served)))
            time.sleep(0.04)
    return list(map(statistics.median, times))


def measure() -> Iterator[Row]:
    with serving() as first, serving() as second, serving() as third:
        small, medium, large = Plant.of(first, 20), Plant.of(second, 200), Plant.of(third, 2000)
        for name, work in (("An edit", Plant.edit), ("Opening a worksheet", Plant.worksheet)):
            few, many = in_turns(work, [small, large])
            result = f"{span(many)} against {span(few)} with 20: {many / few:.2f}×"
            yield Row(f"{name}, with 2,000 hazards and 100,000 entries", result, "1.5×", many / few <= 1.5)
        before, after = medium.whole(), large.whole()
    for name, (seconds, megabytes, _) in after.items():
        slower, larger = seconds / before[name].seconds, megabytes / before[name].megabytes
        result = f"{span(seconds)} and {megabytes:.0f} MB: {slower:.1f}× the time, {larger:.1f}× the memory"
        yield Row(f"{name}, 2,000 hazards against 200", result, "12×", max(slower, larger) <= 12)
