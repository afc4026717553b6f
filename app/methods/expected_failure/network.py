"""The functions that contribute, and how each one's failure follows from its parts."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from app.methods.expected_failure.inputs import ExpectedFailure
from app.methods.insight.model import Floats
from app.methods.state_analysis.variables import variables
from app.methods.state_analysis.whole_function import WholeFunction
from app.methods.working import multiplied
from app.model.mitigation import Function, Mitigation, Subsystem
from app.model.quantities import Probability


def or_always(chance: Probability) -> Fraction:
    """A blank coverage or effectiveness is 1."""
    return chance.known if chance.filled else Fraction(1)


def with_coverage(subsystem: Subsystem, degree: Fraction) -> Fraction:
    return 1 - or_always(subsystem.coverage) * (1 - degree)


class Network:
    """Its parts fail independently: first its subsystems, then the effectiveness of each function that has one.

    Arrays have a row for each subsystem, or for each part, and a column for each set of values.
    """

    def __init__(self, mitigation: Mitigation, inputs: ExpectedFailure) -> None:
        self.mitigation = mitigation
        self.functions = [row for row in mitigation.functions if inputs.contribution(row.tag).exact]
        self.weights = [inputs.contribution(row.tag).known / inputs.contribution_total for row in self.functions]
        tags = [row.tag for row in self.functions]
        self.every_function = mitigation.functions_under(tags)
        self.subsystems = mitigation.subsystems_under(*tags)
        self.limited = [row for row in self.every_function if row.effectiveness.filled]
        self._within, self._by_tag = mitigation.functions_within, {row.tag: row for row in self.every_function}
        self._subsystem_places = {row.tag: at for at, row in enumerate(self.subsystems)}
        self._limited_places = {row.tag: at for at, row in enumerate(self.limited, len(self.subsystems))}

    def under(self, function: Function) -> list[Function]:
        """It, and the functions that it needs at any depth."""
        found, seen = [function], {function.tag}
        for row in found:
            more = [tag for tag in self._within.get(row.tag, ()) if tag not in seen]
            seen.update(more)
            found += [self._by_tag[tag] for tag in more]
        return found

    def subsystems_of(self, function: Function) -> list[int]:
        """Their rows, each once however many of its functions share it."""
        tags = dict.fromkeys(tag for row in self.under(function) for tag in row.needs)
        return [self._subsystem_places[tag] for tag in tags if tag in self._subsystem_places]

    @cached_property
    def parts(self) -> dict[str, list[int]]:
        """By contributing function, the rows of the parts that it rests on."""
        return {
            function.tag: self.subsystems_of(function)
            + [self._limited_places[row.tag] for row in self.under(function) if row.effectiveness.filled]
            for function in self.functions
        }

    @cached_property
    def with_alternatives(self) -> dict[str, WholeFunction]:
        """The contributing functions whose success is no plain product."""
        tags = (row.tag for row in self.functions if any(inner.has_alternatives for inner in self.under(row)))
        return {tag: WholeFunction.of(self.mitigation, tag) for tag in tags}

    @cached_property
    def ceilings(self) -> list[Fraction]:
        """What each part gives at best: a subsystem's coverage, or a function's effectiveness."""
        return [
            *(or_always(row.coverage) for row in self.subsystems),
            *(row.effectiveness.known for row in self.limited),
        ]

    @cached_property
    def float_ceilings(self) -> Floats:
        return np.array([float(ceiling) for ceiling in self.ceilings])[:, None]

    @property
    def effort(self) -> int:
        """Roughly, the operations that one column takes."""
        diagrams = (len(whole.diagram.level) + len(whole.entered) for whole in self.with_alternatives.values())
        return sum(map(len, self.parts.values())) + sum(diagrams)

    def exact_losses(self, degrees: Mapping[str, Fraction]) -> list[Fraction]:
        """Each part's expected degree of failure."""
        covered = (with_coverage(row, degrees[row.tag]) for row in self.subsystems)
        return [*covered, *(1 - row.effectiveness.known for row in self.limited)]

    def success(self, function: Function, losses: Sequence[Fraction]) -> Fraction:
        if function.tag not in self.with_alternatives:
            return multiplied([1 - losses[at] for at in self.parts[function.tag]])
        [fails] = self._by_diagram(function, np.array([float(loss) for loss in losses])[:, None])
        # The last digits are rounding, which must not carry a result over a limit that it is exactly on.
        return 1 - Fraction(f"{fails:.14g}")

    def exact_unmitigated(self, degrees: Mapping[str, Fraction]) -> Fraction:
        losses = self.exact_losses(degrees)
        pairs = zip(self.functions, self.weights, strict=True)
        return 1 - sum((weight * self.success(function, losses) for function, weight in pairs), Fraction(0))

    def losses(self, degrees: Floats, ceilings: Floats | None = None) -> Floats:
        """From a row for each subsystem to a row for each part. The ceilings are as entered unless given."""
        ceilings = self.float_ceilings if ceilings is None else ceilings
        padded = np.vstack([np.minimum(degrees, 1), np.zeros((len(self.limited), degrees.shape[1]))])
        return np.asarray(np.minimum(1 - ceilings + ceilings * padded, 1))

    def unmitigated(self, losses: Floats, weights: Floats | None = None) -> Floats:
        """Σ u·(1 − s)."""
        if weights is None:
            weights = np.array([[float(weight)] for weight in self.weights])
        with np.errstate(divide="ignore"):
            logs = np.log1p(-losses)
        fails = [
            self._by_diagram(function, losses)
            if function.tag in self.with_alternatives
            else -np.expm1(logs[self.parts[function.tag]].sum(axis=0))
            for function in self.functions
        ]
        return np.asarray((weights * fails).sum(axis=0) / weights.sum(axis=0))

    @cached_property
    def _variable_places(self) -> list[int]:
        """Each part's place among the diagram's variables. A subsystem's variable carries its coverage too."""
        places = {(row.kind, row.row.tag): at for at, row in enumerate(variables(self.mitigation))}
        found = [places["subsystem", row.tag] for row in self.subsystems]
        return found + [places["effectiveness", row.tag] for row in self.limited]

    def _by_diagram(self, function: Function, losses: Floats) -> Floats:
        whole = self.with_alternatives[function.tag]
        columns = np.zeros((len(whole.entered), losses.shape[1]))
        columns[self._variable_places] = losses
        return np.minimum(whole.pfds(columns), 1)
