"""Every LOPA path of a study as a line of a classic LOPA sheet, and the values on which its scenarios differ."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from app.methods.lopa.harm import chance
from app.methods.lopa.outcome import LopaResult
from app.methods.lopa.paths import Path, paths
from app.methods.method import Case
from app.methods.result import as_float
from app.model.hazard import Hazard, Sharable
from app.model.prevention import Factor, Layer
from app.model.text import fold
from app.study.targets import SifTarget
from app.study.whole import Study


@dataclass(frozen=True)
class Scenario:
    """One cause and one consequence, in one LOPA."""

    case: Case[Any]
    result: LopaResult
    path: Path
    target: SifTarget

    @property
    def cause_number(self) -> int:
        return next((at for at, row in enumerate(self.case.hazard.causes, 1) if row.id == self.path.cause.id), 0)

    @property
    def governs(self) -> bool:
        """While there is no result, every consequence may."""
        own = self.result.scenarios.get(self.path.consequence.id)
        return own.governs if own else True

    @property
    def factors(self) -> list[Factor]:
        return [link.part for link in self.path.links if isinstance(link.part, Factor)]

    @property
    def not_credited(self) -> list[tuple[Layer, str]]:
        """The other safeguards that its cause and its consequence list, each with why it earns nothing."""
        found, credited = {}, {layer.tag for layer in self.path.layers}
        for row in (self.path.cause, self.path.consequence):
            for layer in (self.case.layers[tag] for tag in row.layers + row.uncredited if tag not in credited):
                if self.case.sif_of(layer) != self.case.sif.tag or not self.path.is_guarded:
                    status = "" if layer.earns_credit else layer.status.replace("-", " ")
                    no_help = "no help against this consequence" if layer.tag in self.path.consequence.without else ""
                    found[layer.tag] = layer, row.judgement(layer.tag).reason or status or no_help
        return list(found.values())

    @property
    def frequency(self) -> float | None:
        """A year, without its SIF."""
        if not self.result.scenarios or not self.path.has_demand or self.result.mode == "continuous":
            return None
        return as_float(self.path.demand * chance(self.case, self.path))

    @property
    def limit(self) -> float | None:
        exact = self.case.criteria.limit(*self.path.outcome).exact
        return None if exact is None else as_float(exact)


def scenarios(study: Study) -> Iterator[Scenario]:
    """SIF by SIF, as the agenda takes them."""
    order = {sif.tag: at for at, sif in enumerate(study.project.sifs)}
    for case, result in sorted(study.results, key=lambda pair: order[pair[0].sif.tag]):
        if isinstance(result, LopaResult):
            yield from (Scenario(case, result, path, study.sifs[case.sif.tag]) for path in paths(case))


class Difference(NamedTuple):
    """A cause or a modifier that has different values in different scenarios."""

    name: str
    use: str
    hazards: dict[Fraction, list[str]]
    """By value, the commonest first."""
    rows: frozenset[str]
    """The ids of the rows that do not have the commonest value."""


def differences(hazards: Sequence[Hazard]) -> list[Difference]:
    """Names are alike if they differ only in case, spacing or the tags in them."""
    alike: dict[tuple[str, str], dict[Fraction, list[tuple[str, Sharable]]]] = {}
    for hazard in hazards:
        for number in hazard.numbers():
            if (value := number.number.exact) is not None and (name := _without_tags(number.row.name)):
                alike.setdefault((number.use, name), {}).setdefault(value, []).append((hazard.tag, number))
    found = []
    for (use, _), by_value in (pair for pair in alike.items() if len(pair[1]) > 1):
        usual, *others = ordered = sorted(by_value.items(), key=lambda pair: -len(pair[1]))
        tags = {value: list(dict.fromkeys(tag for tag, _ in rows)) for value, rows in ordered}
        odd = frozenset(number.row.id for _, rows in others for _, number in rows)
        found.append(Difference(usual[1][0][1].row.name, use, tags, odd))
    return found


def _without_tags(name: str) -> str:
    """Blank for a name that is only a tag, since that would be like any other."""
    words = re.findall(r"[\w/-]+", fold(name))
    kept = ["#" if re.search(r"[0-9]", word) and re.search(r"[^\W\d]", word) else word for word in words]
    return " ".join(kept) if set(kept) - {"#"} else ""
