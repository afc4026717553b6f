"""A study small enough to work by hand, and a `Study` that edits inside an option."""

import json

from app.exchange.project_file import read_project
from app.model.option import Option
from app.store import changes
from app.store.edits.option_edits import inside_option
from app.store.history import snapshots
from app.store.options.outline import contents_of
from app.store.options.overlay import overlay
from app.store.options.words import sentence
from tests.support.study import Study

# SIF-1: 2e-5 / (0.1 × 0.1) = 2e-3. SIF-2: 2e-5 / (0.1 × 0.05) = 4e-3, which is all for its one subsystem.
PLANT = {
    "format": "silroom/1",
    "name": "Tank farm",
    "criteria": {
        "categories": [
            {
                "name": "Safety",
                "severities": [
                    {"name": "Fatal", "tolerable_frequency": 2e-5},
                    {"name": "Minor", "tolerable_frequency": 1},
                ],
            }
        ]
    },
    "sifs": [{"tag": "SIF-1", "name": "High level trip"}, {"tag": "SIF-2", "name": "Deluge"}],
    "layers": [{"tag": "LAH", "kind": "operator", "pfd": 0.1}],
    "hazards": [
        {
            "tag": "H-1",
            "causes": [{"name": "Level control fails", "frequency": 0.1, "layers": ["LAH"]}],
            "consequences": [{"category": "Safety", "severity": "Fatal"}],
        },
        {
            "tag": "H-2",
            "mitigation": {
                "frequency": 0.1,
                "category": "Safety",
                "subsystems": [{"tag": "DV", "pfd": 0.01}, {"tag": "P1", "pfd": 0.05}],
                "functions": [{"tag": "Deluge", "needs": ["DV"]}, {"tag": "Monitor", "needs": ["P1"]}],
                "rules": [
                    {"severity": "Fatal", "when": "Deluge fails and Monitor fails"},
                    {"severity": "Minor", "when": "otherwise"},
                ],
            },
        },
    ],
    "assessments": [
        {"tag": "A-1", "hazard": "H-1", "sif": "SIF-1", "method": "lopa"},
        {"tag": "A-2", "hazard": "H-2", "sif": "SIF-2", "method": "state-analysis"}
        | {"function": "Deluge", "shares": {"DV": 1}},
    ],
}
MODEL = "hazard/H-2/mitigation"


def project_of(data):
    return read_project(json.dumps(data).encode())


def tank_farm(database):
    return Study(database, project_of(PLANT))


def laid_over(project, tag="OPT-1"):
    return overlay(contents_of(project), next(option for option in project.all(Option) if option.tag == tag))


class Inside(Study):
    """Makes a new option of `study`."""

    def __init__(self, study, name=""):
        self.database, self.user, self.id = study.database, study.user, study.id
        self.option_id = study.do("add", ["option"], values={"name": name}).created

    @property
    def laid(self):
        project = self.project
        return laid_over(project, next(row.tag for row in project.all(Option) if row.id == self.option_id))

    @property
    def words(self):
        laid = self.laid
        return [sentence(laid, fit) for fit in laid.fits]

    @property
    def problems(self):
        return [fit.problem for fit in self.laid.problems]

    def reading(self):
        return snapshots.reading(snapshots.as_database(self.id, snapshots.Snapshot(1, self.laid.contents), {}, {}))

    def send(self, edit, author, options):
        return changes.apply(self.database, self.id, author, inside_option(self.option_id, [edit], **options))


def relief_valve(study):
    """SIF-1: 2e-5 / (0.1 × 0.1 × 0.1) = 2e-2."""
    option = Inside(study, "Relief valve")
    option.do("add", ["layer"], values={"tag": "PSV", "kind": "relief", "pfd": "0.1"})
    option.do("tick", "hazard/H-1/causes/1/layers/PSV", on=True)
    return option


def second_pump(study):
    """SIF-2: 2e-5 / (0.1 × 0.05 × 0.2) = 2e-2."""
    option = Inside(study, "Second fire pump")
    option.do("add", f"{MODEL}/subsystems", values={"tag": "P2", "name": "Diesel pump", "pfd": "0.2"})
    option.do("add", f"{MODEL}/functions", values={"tag": "Standby"})
    option.do("tick", f"{MODEL}/functions/Standby/needs/P2", on=True)
    option.set(f"{MODEL}/rules/1/when", "Deluge fails and Monitor fails and Standby fails")
    return option
