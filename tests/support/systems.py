"""Random systems that use every field of a mitigation model, and an oracle that visits every state in fractions."""

import random
from collections import Counter
from fractions import Fraction
from itertools import product
from math import prod

LIMITS = {"Safety": {"Fatality": 1e-4, "Injury": 1e-2, "Harmless": 100}, "Asset": {"Major": 1e-3, "Harmless": 100}}


def random_system(seed):
    """A project file. It is small enough to enumerate, channel by channel."""
    chance = random.Random(seed)
    subsystems = [{"tag": f"S{at}", "pfd": chance.choice(["1e-4", "0.003", "0.05", "0.3"])} for at in range(4)]
    chance.choice(subsystems).update(
        vote=chance.choice(["1oo2", "2oo3", "2oo2", "1oo1"]), beta=chance.choice([None, "0.1"])
    )
    chance.choice(subsystems).update(coverage=chance.choice(["0.999", "0.9", None]))
    functions = []
    for at in range(3):
        needs = chance.sample([row["tag"] for row in subsystems + functions], chance.randint(1, 3))
        functions.append(
            {"tag": f"F{at}", "needs": needs, "at_least": chance.choice([None, chance.randint(1, len(needs))])}
        )
    chance.choice(functions).update(effectiveness=chance.choice(["0.999", "0.7", None]))
    chance.shuffle(functions)
    branches = [{"tag": "Ignition", "probability": chance.choice(["0.1", "0.6"])}]
    shares = chance.choice([[], ["1"], ["0.9", "0.1"], ["0.2", "0", "0.8"], ["0.5", "0.3", "0.2"]])
    sizes = [{"tag": f"Z{at}", "share": share} for at, share in enumerate(shares)]
    terms = [f"{row['tag']} fails" for row in functions] * 3 + ["F1 works", "Ignition", "not Ignition"]
    terms += [row["tag"] for row in sizes]

    def condition():
        return " or ".join(
            " and ".join(chance.sample(terms, chance.randint(1, 3))) for _ in range(chance.randint(1, 2))
        )

    rules = [
        {"severity": "Fatality", "when": f"F2 fails and ({condition()})"},
        {"severity": "Major", "when": condition(), "category": "Asset"},
        {"severity": "Injury", "when": condition(), "category": chance.choice([None, "Safety"])},
        {"severity": "Harmless", "when": "otherwise", "category": "Asset"},
        {"severity": "Harmless", "when": "otherwise"},
    ]
    model = {"frequency": chance.choice(["0.001", "0.01"]), "category": "Safety", "rules": rules}
    model |= {"subsystems": subsystems, "functions": functions, "branches": branches, "sizes": sizes}
    under = sorted(System(model).under("F2")[0])
    categories = [
        {
            "name": name,
            "severities": [
                {"name": key, "tolerable_frequency": limit, "weight": 1e-4 / limit} for key, limit in own.items()
            ],
        }
        for name, own in LIMITS.items()
    ]
    assessment = {"tag": "A-1", "hazard": "H-1", "sif": "SIF-1", "method": "state-analysis", "function": "F2"}
    return {
        "format": "silroom/1",
        "name": "System",
        "criteria": {"categories": categories},
        "sifs": [{"tag": "SIF-1"}],
        "hazards": [{"tag": "H-1", "mitigation": model}],
        "assessments": [assessment | {"shares": dict.fromkeys(under, f"1/{len(under)}")}],
    }


def whole_pfd(row, channel=None):
    """By every combination of the common cause and the channels."""
    pfd = Fraction(row["pfd"] if channel is None else channel)
    if not row.get("vote"):
        return pfd
    needed, channels = map(int, row["vote"].split("oo"))
    together = Fraction(row.get("beta") or 0) * pfd
    states = _states({"all": together} | dict.fromkeys(range(channels), pfd - together))
    return sum(chance for down, chance in states if down["all"] or channels - sum(down.values()) < needed)


def _states(chances):
    certain = {name: bool(chance) for name, chance in chances.items() if chance in (0, 1)}
    names = [name for name in chances if name not in certain]
    for values in product((False, True), repeat=len(names)):
        state = dict(zip(names, values, strict=True))
        yield certain | state, prod(chances[name] if value else 1 - chances[name] for name, value in state.items())


class System:
    def __init__(self, model):
        self.model, self.functions = model, {row["tag"]: row for row in model["functions"]}

    def under(self, tag):
        """The subsystems of a function, and whether it has alternatives."""
        if tag not in self.functions:
            return {tag}, False
        row = self.functions[tag]
        parts = [self.under(need) for need in row["needs"]]
        is_spare = (row["at_least"] or len(parts)) < len(parts)
        return set().union(*(tags for tags, _ in parts)), is_spare or any(spare for _, spare in parts)

    def _works(self, tag, down):
        if tag not in self.functions:
            return not down[tag]
        row = self.functions[tag]
        return not down[tag] and sum(self._works(need, down) for need in row["needs"]) >= (
            row["at_least"] or len(row["needs"])
        )

    def _chances(self, budgets):
        chances = {
            row["tag"]: 1 - Fraction(row.get("coverage") or 1) * (1 - Fraction(budgets.get(row["tag"], whole_pfd(row))))
            for row in self.model["subsystems"]
        }
        return chances | {tag: 1 - Fraction(row.get("effectiveness") or 1) for tag, row in self.functions.items()}

    def function_pfd(self, tag, budgets, is_rest_perfect=False):
        chances = self._chances(budgets)
        if is_rest_perfect:
            chances = {name: Fraction(budgets.get(name, 0)) for name in chances}
        return float(sum(chance for down, chance in _states(chances) if not self._works(tag, down)))

    def events(self, budgets=None):
        """What a rule's names mean in each state, with that state's frequency."""
        chances = self._chances(budgets or {}) | {
            row["tag"]: Fraction(row["probability"]) for row in self.model["branches"]
        }
        sizes = {row["tag"]: Fraction(row["share"]) for row in self.model["sizes"]} or {"": 1}
        for (down, chance), (size, share) in product(_states(chances), sizes.items()):
            names = down | {tag: self._works(tag, down) for tag in self.functions} | {tag: tag == size for tag in sizes}
            yield names, Fraction(self.model["frequency"]) * chance * share

    def frequencies(self, budgets=None):
        found = {name: Counter(dict.fromkeys(own, 0)) for name, own in LIMITS.items()}
        for names, frequency in self.events(budgets):
            for category, own in found.items():
                rules = (rule for rule in self.model["rules"] if (rule.get("category") or "Safety") == category)
                own[next(rule["severity"] for rule in rules if holds(rule["when"], names))] += frequency
        return {category: {name: float(total) for name, total in own.items()} for category, own in found.items()}


def holds(rule, names):
    """A rule of and, or, not and brackets is nearly Python."""
    python = " ".join(rule.split()).replace(" fails", " == False").replace(" works", "").replace("otherwise", "True")
    return eval(python, {}, names)
