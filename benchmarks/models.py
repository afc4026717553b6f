"""Seeded mitigation models of any size."""

import random
from dataclasses import dataclass
from typing import Any

SEVERITIES = {"Catastrophic": 0.001, "Major": 0.01, "Moderate": 0.1, "Minor": 1, "Insignificant": 10}

Term = dict[str, bool]
"""Functions that must all be so: True for works, False for fails."""


@dataclass(frozen=True)
class Model:
    pfds: dict[str, float]
    needs: dict[str, list[str]]
    rules: dict[str, list[Term]]
    """By severity, worst first. Any term will do, and the last severity takes what is left."""

    def project(self, hazards: int = 1) -> dict[str, Any]:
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
            "hazards": [{"tag": f"H-{n}", "mitigation": mitigation} for n in range(1, hazards + 1)],
            "assessments": [{"tag": f"A-{n}", "hazard": f"H-{n}", **analysis} for n in range(1, hazards + 1)],
        }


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
