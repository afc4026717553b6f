"""Small studies as plain data, random ones, and a brute-force oracle that reads only that data."""

import random
from itertools import product
from math import prod

from app.study.whole import Study
from tests.support.files import project_of

LIMITS = {"Fatality": 1e-5, "Injury": 1e-3, "Harmless": 100}
FATALITY = {"category": "Safety", "severity": "Fatality"}
INJURY = {"category": "Safety", "severity": "Injury"}


def plant(sifs, hazards, assessed, layers=(), **criteria):
    """`assessed` has (hazard, SIF) for a LOPA, or (hazard, SIF, fields) for any assessment."""
    severities = [{"name": name, "tolerable_frequency": limit} for name, limit in LIMITS.items()]
    river = {"name": "Environment", "severities": [{"name": "Major", "tolerable_frequency": 1e-4}]}
    return {
        "format": "silroom/1",
        "name": "Plant",
        "criteria": {"categories": [{"name": "Safety", "severities": severities}, river], **criteria},
        "sifs": [{"tag": sif} if isinstance(sif, str) else sif for sif in sifs],
        "layers": [{"tag": layer} if isinstance(layer, str) else layer for layer in layers],
        "hazards": [{"tag": f"H-{number}", **hazard} for number, hazard in enumerate(hazards, 1)],
        "assessments": [
            {"tag": f"A-{number}", "hazard": hazard, "sif": sif, "method": "lopa", **(more[0] if more else {})}
            for number, (hazard, sif, *more) in enumerate(assessed, 1)
        ],
    }


def hazard(*causes, consequences=(FATALITY,)):
    """Each cause is its frequency and then its layers, or its fields."""
    rows = [row if isinstance(row, dict) else {"frequency": row[0], "layers": list(row[1:])} for row in causes]
    return {
        "causes": [{"name": f"Cause {number}", **row} for number, row in enumerate(rows, 1)],
        "consequences": list(consequences),
    }


def fire(frequency=0.01, rules=(("Fatality", "Isolate fails and Deluge fails"),), **pfds):
    """Two functions, each with a subsystem of its own."""
    return {
        "mitigation": {
            "frequency": frequency,
            "category": "Safety",
            "subsystems": [{"tag": tag, "pfd": pfd} for tag, pfd in ({"ESD": 0.01, "DV": 0.01} | pfds).items()],
            "functions": [{"tag": "Isolate", "needs": ["ESD"]}, {"tag": "Deluge", "needs": ["DV"]}],
            "rules": [{"severity": name, "when": when} for name, when in (*rules, ("Harmless", "otherwise"))],
        }
    }


def shares(function, **parts):
    return {"method": "state-analysis", "function": function, "shares": parts}


def solved(data):
    return Study.of(project_of(data)).as_json()


def all_codes(data):
    answer = solved(data)
    return {
        found["code"] for part in ("assessments", "sifs") for own in answer[part].values() for found in own["findings"]
    }


def random_plant(seed, most_sifs=4, frequencies=(1e-4, 3e-3, 0.02, 0.1), with_models=True):
    chance = random.Random(seed)
    sifs = [f"Z-{number}" for number in range(chance.randint(1, most_sifs))]
    layers = [
        {
            "tag": f"L{number}",
            "pfd": chance.choice([0.1, 0.01, 0.3]),
            "acts": chance.choice(["before", "after"]),
            "status": chance.choice(["existing"] * 4 + ["proposed", "out-of-service"]),
        }
        for number in range(3)
    ]
    layers += [{"tag": f"T{sif}", "sif": sif} for sif in sifs]
    layers += [
        {"tag": f"C{sif}", "sif": sif, "pfd": chance.choice([0.05, 0.004])} for sif in sifs if chance.random() < 0.3
    ]
    tags, hazards, assessed = [layer["tag"] for layer in layers], [], []
    for number in range(1, chance.randint(1, 4) + 1):
        owners = chance.sample(sifs, chance.randint(0 if number > 1 else 1, min(2, len(sifs))))
        if with_models and owners and chance.random() < 0.3:
            hazards.append(_random_model(chance))
            for owner, (function, own) in zip(owners, [("Isolate", "ESD"), ("Deluge", "DV")], strict=False):
                split = chance.choice([{own: 1}, {own: 0.7, "GD": 0.3}, {own: 0.5, "GD": 0.5}])
                assessed.append((f"H-{number}", owner, shares(function, **split)))
            continue
        causes = [
            {
                "frequency": chance.choice(frequencies),
                "count": chance.choice([None, None, 3]),
                "per_operation": chance.choice([None, None, 0.2]),
                "layers": chance.sample(tags, chance.randint(0, 3)),
            }
            for _ in range(chance.randint(1, 3))
        ]
        consequences = [
            chance.choice([FATALITY, FATALITY, INJURY])
            | {
                "modifiers": [{"probability": chance.choice([1, 0.5, 0.05])}],
                "layers": chance.sample(tags, chance.choice([0, 0, 1])),
                "without": chance.sample(tags[:3], chance.choice([0, 0, 1])),
                "causes": chance.choice([[], [], ["Cause 1"]]) if at else [],
            }
            for at in range(chance.randint(1, 3))
        ]
        hazards.append(hazard(*causes, consequences=consequences))
        assessed += [(f"H-{number}", owner) for owner in owners]
    used = {
        tag for row in hazards for part in row.get("causes", []) + row.get("consequences", []) for tag in part["layers"]
    }
    layers = [layer for layer in layers if layer["tag"] in used or "sif" not in layer]
    listed = {layer.get("sif") for layer in layers} | {row[1] for row in assessed}
    sifs = [{"tag": sif, "proof_test_hours": chance.choice([8760, 35040])} for sif in sifs if sif in listed]
    return plant(sifs, hazards, assessed, layers, limit_basis=chance.choice(["cause", "hazard", "sif"]))


def _random_model(chance):
    model = fire(chance.choice([1e-3, 0.02]), GD=1e-4)
    for function in model["mitigation"]["functions"]:
        function["needs"].append("GD")
    model["mitigation"]["rules"].insert(1, {"severity": "Injury", "when": "Isolate fails or Deluge fails"})
    return model


class Oracle:
    """Builds every SIF to a given target, and adds up the risk path by path and state by state."""

    def __init__(self, data, targets, with_claims=False):
        self.data, self.targets, self.with_claims = data, targets, with_claims
        self.layers = {layer["tag"]: layer for layer in data["layers"]}
        self.hazards = {row["tag"]: row for row in data["hazards"]}
        self.years = {sif["tag"]: sif["proof_test_hours"] / 8760 for sif in data["sifs"]}

    def worst_ratio(self):
        """Of a frequency to its limit, over every limit."""
        basis, ratios, sums = self.data["criteria"]["limit_basis"], [0], {}
        for tag, row in self.hazards.items():
            for owner in [own["sif"] for own in self.data["assessments"] if own["hazard"] == tag] or [None]:
                harms = self._states(tag) if "mitigation" in row else self._paths(row, owner, basis == "cause")
                for (severity, _), frequency in harms.items():
                    ratios.append(frequency / LIMITS[severity])
                    if owner and basis == "sif":
                        sums[owner, severity] = sums.get((owner, severity), 0) + frequency / LIMITS[severity]
        return max(ratios + list(sums.values()))

    def _subsystems(self, tag):
        budgets = {}
        for row in (row for row in self.data["assessments"] if row["hazard"] == tag):
            own = self.targets[row["sif"]]["budgets"].get(tag) or dict.fromkeys(row["shares"], 1)
            budgets |= {name: min(pfd, budgets.get(name, 1)) for name, pfd in own.items()}
        return {row["tag"]: row["pfd"] for row in self.hazards[tag]["mitigation"]["subsystems"]} | budgets

    def _states(self, tag):
        pfds, harms = self._subsystems(tag), {}
        for failed in product([False, True], repeat=len(pfds)):
            down = dict(zip(pfds, failed, strict=True))
            lost = (down["ESD"] or down["GD"]) + (down["DV"] or down["GD"])
            key = (["Harmless", "Injury", "Fatality"][lost], None)
            chance = prod(pfd if down[name] else 1 - pfd for name, pfd in pfds.items())
            harms[key] = harms.get(key, 0) + chance * self.hazards[tag]["mitigation"]["frequency"]
        return harms

    def whole_function(self, sif):
        needs = {"Isolate": ("ESD", "GD"), "Deluge": ("DV", "GD")}
        rows = [row for row in self.data["assessments"] if row["sif"] == sif and "shares" in row]
        return max(
            (1 - prod(1 - self._subsystems(row["hazard"])[name] for name in needs[row["function"]]) for row in rows),
            default=None,
        )

    def _rate(self, sif):
        return (self.targets[sif]["target_pfh"] or 1e30) * 8760

    def pfd(self, sif):
        if self.targets[sif]["mode"] == "high":
            return min(self._rate(sif) * max(1, self.years[sif] / 2), 1)
        whole = self.whole_function(sif)
        return self.targets[sif]["target_pfd"] if whole is None else whole

    def _paths(self, row, owner, each):
        listed = {self.layers[tag].get("sif") for part in row["causes"] + row["consequences"] for tag in part["layers"]}
        groups = {}
        for cause, (at, outcome) in product(row["causes"], enumerate(row["consequences"])):
            if outcome["causes"] and cause["name"] not in outcome["causes"]:
                continue
            demand = cause["frequency"] * (cause["count"] or 1) * (cause["per_operation"] or 1)
            chance, claims = outcome["modifiers"][0]["probability"], {} if owner in {None, *listed} else {owner: []}
            for tag in {*cause["layers"], *outcome["layers"]} - set(outcome["without"]):
                layer = self.layers[tag]
                if "sif" in layer:
                    claims.setdefault(layer["sif"], []).extend([layer["pfd"]] if "pfd" in layer else [])
                elif layer["status"] == "existing" and layer["acts"] == "before" and tag in cause["layers"]:
                    demand *= layer["pfd"]
                elif layer["status"] == "existing":
                    chance *= layer["pfd"]
            by_rate = [
                sif for sif in claims if self.targets[sif]["mode"] == "high" and (sif == owner or not claims[sif])
            ]
            hourly = owner if owner in by_rate else next(iter(by_rate), None)
            for sif in claims.keys() - {hourly}:
                chance *= max(claims[sif]) if self.with_claims and claims[sif] and sif != owner else self.pfd(sif)
            key = (outcome["severity"], (cause["name"], at) if each else None)
            groups.setdefault(key, {}).setdefault(hourly, []).append((cause["name"], demand, chance))
        return {key: sum(self._harm(sif, paths) for sif, paths in own.items()) for key, own in groups.items()}

    def _harm(self, sif, paths):
        unaided = sum(demand * chance for _, demand, chance in paths)
        if not sif:
            return unaided
        largest = max(sum(chance for name, _, chance in paths if name == cause) for cause, _, _ in paths)
        revealed = sum(chance * min(1, demand * max(1, self.years[sif] / 2)) for _, demand, chance in paths)
        return min(unaided, self._rate(sif) * min(largest, revealed))
