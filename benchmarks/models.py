"""Seeded mitigation models and plants of any size."""

import json
import random
from dataclasses import dataclass
from typing import Any

from app.exchange.examples import example_project
from app.exchange.project_file import write_project

SEVERITIES = {"Catastrophic": 0.001, "Major": 0.01, "Moderate": 0.1, "Minor": 1, "Insignificant": 10}

Term = dict[str, bool]
"""Functions that must all be so: True for works, False for fails."""


@dataclass(frozen=True)
class Model:
    pfds: dict[str, float]
    needs: dict[str, list[str]]
    rules: dict[str, list[Term]]
    """By severity, worst first. Any term will do, and the last severity takes what is left."""

    def project(self, number: int = 1) -> dict[str, Any]:
        def spelt(term: Term) -> str:
            return "(" + " and ".join(f"{tag} {'works' if works else 'fails'}" for tag, works in term.items()) + ")"

        rules = [{"severity": name, "when": " or ".join(map(spelt, terms))} for name, terms in self.rules.items()]
        mitigation = {
            "frequency": 1,
            "category": "Harm",
            "subsystems": [{"tag": tag, "pfd": pfd} for tag, pfd in self.pfds.items()],
            "functions": [{"tag": tag, "needs": needs} for tag, needs in self.needs.items()],
            "rules": [*rules, {"severity": "Insignificant", "when": "otherwise"}],
        }
        shares = dict.fromkeys(self.needs["F1"], f"1/{len(self.needs['F1'])}")
        analysis = {"sif": "SIF-1", "method": "state-analysis", "function": "F1", "shares": shares}
        severities = [{"name": name, "tolerable_frequency": limit} for name, limit in SEVERITIES.items()]
        return {
            "format": "silroom/1",
            "name": f"Generated: {len(self.pfds)} subsystems",
            "criteria": {"categories": [{"name": "Harm", "severities": severities}]},
            "sifs": [{"tag": "SIF-1"}],
            "hazards": [{"tag": f"H-{number}", "mitigation": mitigation}],
            "assessments": [{"tag": f"A-{number}", "hazard": f"H-{number}", **analysis}],
        }

    def fault_tree(self, prefix: str = "") -> str:
        """In Open-PSA, written apart from Silroom's export. A severity's top gate is its name after `prefix`."""

        def gate(name: str, connective: str, members: list[str]) -> str:
            body = f"<{connective}>{''.join(members)}</{connective}>" if len(members) > 1 else members[0]
            gates.append(f'<define-gate name="{prefix}{name}">{body}</define-gate>')
            return f'<gate name="{prefix}{name}"/>'

        gates, earlier = [], []
        fails = {
            tag: gate(tag, "or", [f'<basic-event name="{prefix}{need}"/>' for need in needs])
            for tag, needs in self.needs.items()
        }
        for name, terms in self.rules.items():
            each = [
                [f"<not>{fails[tag]}</not>" if works else fails[tag] for tag, works in term.items()] for term in terms
            ]
            holds = gate(f"{name}-holds", "or", [gate(f"{name}-{at}", "and", term) for at, term in enumerate(each)])
            gate(name, "and", [holds, *earlier])
            earlier.append(f"<not>{holds}</not>")
        events = [
            f'<define-basic-event name="{prefix}{tag}"><float value="{pfd}"/></define-basic-event>'
            for tag, pfd in self.pfds.items()
        ]
        return f'<define-fault-tree name="{prefix}model">{"".join(gates + events)}</define-fault-tree>'


def together(models: list[Model]) -> dict[str, Any]:
    """One project file, with a hazard for each model."""
    files = [model.project(number) for number, model in enumerate(models, 1)]
    return files[0] | {key: [file[key][0] for file in files] for key in ("hazards", "assessments")}


def plant(size: int) -> dict[str, Any]:
    """The gas plant example over and over, to so many hazards and SIFs, so that the mix of methods is a study's."""
    file = json.loads(write_project(example_project("gas-plant")))

    def copies(key: str, *fields: str) -> list[dict[str, Any]]:
        return [
            row | {name: f"{row[name]}/{copy}" for name in fields}
            for copy in range(size // 12 + 1)
            for row in file[key]
        ]

    sifs = copies("sifs", "tag")[:size]
    tags = {sif["tag"] for sif in sifs}
    assessments = [row for row in copies("assessments", "tag", "hazard", "sif") if row["sif"] in tags]
    return file | {"sifs": sifs, "hazards": copies("hazards", "tag")[:size], "assessments": assessments}


def zoned(subsystems: int, functions: int, seed: int) -> Model:
    """Zones of about three functions, which share subsystems with their neighbours and a few plant-wide ones."""
    chance = random.Random(seed)
    tags, pfds, needs = _skeleton(chance, subsystems, functions, reach=2)
    zones = [tags[start : start + 3] for start in range(0, functions, 3)]
    after = [zones[(index + 1) % len(zones)] for index in range(len(zones))]
    rules = {
        "Catastrophic": [
            dict.fromkeys(zone + other, False) for zone, other in zip(zones[::2], after[::2], strict=True)
        ],
        "Major": [
            dict.fromkeys([*zone, chance.choice(other)], False) for zone, other in zip(zones, after, strict=True)
        ],
        "Moderate": [dict.fromkeys(zone, False) for zone in zones],
        "Minor": [{zone[0]: False, other[-1]: True} for zone, other in zip(zones, after, strict=True)],
    }
    return Model(pfds, needs, rules)


def tangled(subsystems: int, functions: int, seed: int, terms: int = 5) -> Model:
    """Sharing and rules at random, with no locality for a diagram to exploit."""
    chance = random.Random(seed)
    tags, pfds, needs = _skeleton(chance, subsystems, functions, reach=functions)
    rules = {
        name: [{tag: chance.random() < 0.1 for tag in chance.sample(tags, size)} for _ in range(terms)]
        for name, size in zip(SEVERITIES, (4, 3, 2, 2), strict=False)
    }
    return Model(pfds, needs, rules)


def _skeleton(
    chance: random.Random, subsystems: int, functions: int, reach: int
) -> tuple[list[str], dict[str, float], dict[str, list[str]]]:
    tags = [f"F{number}" for number in range(1, functions + 1)]
    pfds = {f"S{number}": float(f"{10 ** chance.uniform(-4, -1):.2g}") for number in range(1, subsystems + 1)}
    needs: dict[str, list[str]] = {tag: [] for tag in tags}
    for index, subsystem in enumerate(chance.sample(list(pfds), subsystems)):
        users = {index % functions}
        if index < 5:
            users.update(chance.sample(range(functions), functions // 3))
        elif chance.random() < 0.3:
            users.add((index + chance.randint(1, reach)) % functions)
        for user in users:
            needs[tags[user]].append(subsystem)
    return tags, pfds, needs
