"""Every hazard's frequencies with each SIF built to a given target.

This is the proof's arithmetic. It walks the inputs itself and shares none of it with the solver, so that a mistake
in either shows up as a difference. Only a mitigation model's decision diagram, which is logic, is the same.
"""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from app.model.hazard import Hazard
from app.model.prevention import Cause, Consequence, Layer
from app.study.forward_model import ForwardModel
from app.study.group_result import GroupResult, Judged
from app.study.in_force import InForce


class Harm(NamedTuple):
    category: str
    severity: str
    frequency: float
    cause: str = ""
    """Given where the limit applies to each path."""


class MissingError(Exception):
    """A target in force is in the wrong measure, and cannot be converted."""


class _Path(NamedTuple):
    cause: Cause
    consequence: Consequence
    demand: float
    chance: float
    hourly: str


class Forward:
    def __init__(self, result: GroupResult, in_force: Mapping[str, InForce]) -> None:
        self.result, self.group, self.in_force = result, result.group, in_force
        self._models = {
            tag: ForwardModel(row.mitigation, self.group.criteria) for tag, row in self.group.hazards.items()
        }
        self._pfds: dict[str, dict[str, float]] = {}
        self._severities: dict[str, dict[tuple[str, str], float]] = {}
        self._wholes: dict[str, float | None] = {}

    def harms(self, view: Judged, each_path: bool = False) -> list[Harm]:
        hazard = self.group.hazards[view.hazard]
        if view.is_model:
            events = self.events(hazard)
            if view.chances:
                return [Harm(hazard.mitigation.category, name, events * chance) for name, chance in view.chances]
            if hazard.tag not in self._severities:
                self._severities[hazard.tag] = self._models[hazard.tag].severities(self._subsystems(hazard))
            return [Harm(*outcome, events * chance) for outcome, chance in self._severities[hazard.tag].items()]
        groups: dict[object, list[_Path]] = {}
        for path in self._paths(hazard, view.sif):
            row = path.consequence
            groups.setdefault((path.cause.id, row.id) if each_path else (row.category, row.severity), []).append(path)
        return [
            Harm(row.category, row.severity, self._total(paths), paths[0].cause.name if each_path else "")
            for paths in groups.values()
            for row in [paths[0].consequence]
        ]

    def sifs_on(self, view: Judged) -> list[str]:
        hazard = self.group.hazards[view.hazard]
        listed = [
            self._sif(self.group.layers[tag]) for tag in hazard.listed_layers if self.group.layers[tag].earns_credit
        ]
        if view.is_model:
            listed = listed if hazard.mitigation.frequency_from == "causes" else []
            listed += [] if view.chances else self._splits(hazard)
        return list(dict.fromkeys(filter(None, [view.sif, *listed])))

    def _sif(self, layer: Layer) -> str:
        return self.group.links.get(layer.tag, ("",))[0]

    def _paths(self, hazard: Hazard, owner: str) -> Iterator[_Path]:
        layers, modes = self.group.layers, self.result.modes
        acts_everywhere = owner and all(self._sif(layers[tag]) != owner for tag in hazard.listed_layers)
        for row in hazard.consequences:
            for cause in (cause for cause in hazard.causes or [Cause()] if not row.causes or cause.name in row.causes):
                barred = row.without + row.uncredited + cause.uncredited
                no_help = {self._sif(layers[tag]) for tag in barred}
                on_path = [layers[tag] for tag in dict.fromkeys(cause.layers + row.layers) if tag not in barred]
                sifs, claimed = [owner] if acts_everywhere else [], set()
                before = [factor.probability for factor in cause.enablers]
                after = [factor.probability for factor in cause.modifiers + row.modifiers]
                for layer in on_path:
                    if sif := self._sif(layer):
                        if layer.status == "existing" or (layer.status == "proposed" and sif == owner):
                            sifs.append(sif)
                            claimed.update([sif] if layer.pfd.filled else [])
                    elif layer.status == "existing":
                        (before if layer.acts_before and layer.tag in cause.layers else after).append(layer.pfd)
                sifs = sorted({sif for sif in sifs if sif not in no_help}, key=lambda sif: (sif != owner, sif))
                # One SIF on a path can count by its rate. Any other counts by its PFD.
                hourly = next((sif for sif in sifs if modes[sif] != "low" and (sif == owner or sif not in claimed)), "")
                chance = math.prod(float(number.known) for number in after)
                chance *= math.prod(self._pfd(sif) for sif in sifs if sif != hourly)
                demand = math.inf
                if not (hourly and modes[hourly] == "continuous"):
                    demand = _rate(cause) * math.prod(float(number.known) for number in before)
                yield _Path(cause, row, demand, chance, hourly)

    def _total(self, paths: list[_Path]) -> float:
        total = math.fsum(path.demand * path.chance for path in paths if not path.hourly)
        for sif in {path.hourly for path in paths} - {""}:
            own = [path for path in paths if path.hourly == sif and path.chance and path.demand]
            causes = [[path for path in paths if path.hourly == sif and path.cause is other.cause] for other in paths]
            largest = max(math.fsum(path.chance for path in alike) for alike in causes)
            met = math.fsum(path.chance * min(1.0, path.demand * self._exposure(sif)) for path in own)
            if own:
                unaided = math.fsum(path.demand * path.chance for path in own)
                total += min(self._rate(sif) * min(largest, met), unaided)
        return total

    def _exposure(self, sif: str) -> float:
        return max(float(self.group.sifs[sif].proof_test_hours.exact or 0) / 17_520, 1.0)

    def _rate(self, sif: str) -> float:
        if (rate := self.in_force[sif].rate) is None:
            raise MissingError(f"{sif} is not in low demand, but its adopted target is a PFD. Adopt a PFH.")
        hours, whole = float(self.group.sifs[sif].proof_test_hours.exact or 0), self._whole_function(sif)
        return max(rate, whole * 17_520 / hours) if whole and hours else rate

    def _pfd(self, sif: str) -> float:
        whole = self._whole_function(sif)
        if self.result.modes[sif] != "low":
            return min(max(self._rate(sif) * self._exposure(sif), whole or 0), 1.0)
        return self._own_pfd(sif) if whole is None else whole

    def _own_pfd(self, sif: str) -> float:
        if (pfd := self.in_force[sif].pfd) is None:
            raise MissingError(f"The adopted target of {sif} is a PFH. Enter its proof test interval, or adopt a PFD.")
        return pfd

    def _whole_function(self, sif: str) -> float | None:
        """That its function fails, in the hazard where that is likeliest."""
        if sif not in self._wholes:
            tags = {view.hazard for view in self.result.judged if view.is_model and view.sif == sif}
            found = [
                self._models[hazard.tag].function_fails(function, self._subsystems(hazard))
                for hazard in (self.group.hazards[tag] for tag in tags)
                for function, _ in self._splits(hazard).get(sif, ())
            ]
            self._wholes[sif] = max(found, default=None)
        return self._wholes[sif]

    def _splits(self, hazard: Hazard) -> dict[str, list[tuple[str, dict[str, float]]]]:
        """For each SIF with budgets in this model, its functions, each with its subsystems' parts of the target."""
        finished = {view.assessment for view in self.result.judged if view.hazard == hazard.tag and view.is_model}
        splits: dict[str, list[tuple[str, dict[str, float]]]] = {}
        rows = [row for row in self.group.assessments_of[hazard.tag] if row.tag in finished]
        with_shares = {row.sif for row in rows if getattr(row, "exact_shares", None)}
        for row in rows:
            function = hazard.mitigation.function(getattr(row, "function", ""))
            shares = {tag: float(share) for tag, share in getattr(row, "exact_shares", {}).items()}
            if function and row.sif not in with_shares and hazard.tag in self.result.sifs[row.sif].budgets:
                needs = hazard.mitigation.subsystems_under(function.tag)
                entered = {need.tag: self._models[hazard.tag].entered[need.tag] for need in needs}
                whole = sum(entered.values())
                shares = {tag: pfd / whole for tag, pfd in entered.items()} if whole else {}
            if function and shares:
                splits.setdefault(row.sif, []).append((function.tag, shares))
        return splits

    def _subsystems(self, hazard: Hazard) -> dict[str, float]:
        if hazard.tag not in self._pfds:
            model, budgets = self._models[hazard.tag], dict[str, float]()
            for sif, splits in self._splits(hazard).items():
                target = self.in_force[sif]
                for function, parts in splits:
                    own = dict.fromkeys(parts, 1.0) if target.is_absent else dict(target.budgets.get(hazard.tag, {}))
                    if not own.keys() >= parts.keys():
                        own = model.budgets_for(function, parts, self._own_pfd(sif)) | own
                    budgets |= {tag: min(own[tag], budgets.get(tag, 1.0)) for tag in parts}
            self._pfds[hazard.tag] = model.entered | budgets
        return self._pfds[hazard.tag]

    def events(self, hazard: Hazard) -> float:
        if hazard.mitigation.frequency_from == "typed":
            return float(hazard.mitigation.frequency.known)
        events, mitigating = 0.0, self.group.contexts[hazard.tag].mitigating
        for cause in hazard.causes:
            layers = [self.group.layers[tag] for tag in cause.layers if self.group.layers[tag].status == "existing"]
            factors = [float(enabler.probability.known) for enabler in cause.enablers]
            factors += [float(layer.pfd.known) for layer in layers if not self._sif(layer)]
            factors += [self._pfd(sif) for sif in set(map(self._sif, layers)) - {""} - mitigating]
            events += _rate(cause) * math.prod(factors)
        return events


def _rate(cause: Cause) -> float:
    return math.prod(
        float(number.known) for number in (cause.frequency, cause.count, cause.per_operation) if number.filled
    )
