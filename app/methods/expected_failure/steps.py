"""The working of an expected degree of failure."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from app.methods.expected_failure.inputs import ExpectedFailure
from app.methods.expected_failure.network import Network
from app.methods.result import Step
from app.methods.working import carried, digits_needed, multiplied, paired, repeated, worked
from app.model.figures import figure
from app.model.mitigation import Function, Mitigation

_MOST_FACTORS = 12


def size_steps(inputs: ExpectedFailure, mitigation: Mitigation) -> Iterator[Step]:
    spans = inputs.spans(mitigation)
    for end in ("least", "greatest") if spans[0].size else ():
        terms = [number for span in spans for number in (span.share, getattr(span, end).known)]
        label = f"{end.capitalize()} consequence: Σ share × {end} over the sizes"
        yield worked(label, repeated("{} × {}", "+", len(spans)), terms, paired)


def subsystem_steps(inputs: ExpectedFailure, network: Network, degrees: Mapping[str, Fraction]) -> Iterator[Step]:
    for row in network.subsystems:
        if inputs.votes(row):
            channel = f"from one channel's PFD of {carried(row.pfd.known)} and a β of {carried(row.beta.exact or 0)}"
            yield Step(f"PFD of {row.tag}, voted {row.vote}", channel, carried(degrees[row.tag]))
        if row.coverage.filled:
            label, terms = f"Degree of {row.tag}, with its coverage", [row.coverage.known, degrees[row.tag]]
            yield worked(label, "1 − {} × (1 − {})", terms, lambda terms: 1 - terms[0] * (1 - terms[1]))


class Mitigating(NamedTuple):
    """The consequence's range, and the functions that bring it down."""

    low: Fraction
    high: Fraction
    network: Network

    def steps(self, degrees: Mapping[str, Fraction]) -> Iterator[Step]:
        """A success is near 1, so it gets as many digits as the consequence needs of it."""
        digits, losses = digits_needed(self._terms(degrees), _consequence), self.network.exact_losses(degrees)
        yield from (self._success(function, losses, digits) for function in self.network.functions)
        yield self.consequence("Expected consequence", degrees)

    def _success(self, function: Function, losses: Sequence[Fraction], digits: int) -> Step:
        network, label = self.network, f"Success of {function.tag}"
        parts, count = network.parts[function.tag], len(network.subsystems_of(function))
        if function.tag in network.with_alternatives:
            words = "the chance that enough of its needs work, with each q read as a probability"
        elif 0 < len(parts) <= _MOST_FACTORS:
            terms = [losses[at] for at in parts[:count]] + [network.ceilings[at] for at in parts[count:]]
            return worked(
                label,
                " × ".join(["(1 − {})"] * count + ["{}"] * (len(parts) - count)),
                terms,
                lambda terms: multiplied([*(1 - degree for degree in terms[:count]), *terms[count:]]),
                show=lambda value: figure(value, digits),
            )
        else:
            words = f"Π(1 − q) over its {count} subsystems"
        words += ", with the effectiveness" if len(parts) > count else ""
        return Step(label, words, figure(network.success(function, losses), digits))

    def consequence(self, label: str, degrees: Mapping[str, Fraction]) -> Step:
        pattern = "{} − {} × (" + repeated("{} × {}", "+", len(self.network.functions)) + ")"
        return worked(label, pattern, self._terms(degrees), _consequence)

    def scaling(self, own: Function, degrees: Mapping[str, Fraction], scale: float, allowed: Fraction) -> list[Step]:
        """The scale is found by search, so the second step puts it back into the sum."""
        tags = (self.network.subsystems[at].tag for at in self.network.subsystems_of(own))
        scaled = {tag: Fraction(f"{min(float(degrees[tag]) * scale, 1):.15g}") for tag in tags}
        until = "a degree reaches 1" if 1 in scaled.values() else f"the expected consequence reaches {carried(allowed)}"
        return [
            Step(f"Scale k of the degrees of {own.tag}", f"each q × k, until {until}", carried(scale)),
            self.consequence("Expected consequence at that scale", {**degrees, **scaled}),
        ]

    def _terms(self, degrees: Mapping[str, Fraction]) -> list[Fraction]:
        network, losses = self.network, self.network.exact_losses(degrees)
        pairs = zip(network.weights, (network.success(row, losses) for row in network.functions), strict=True)
        return [self.high, self.high - self.low, *(value for pair in pairs for value in pair)]


def _consequence(terms: Sequence[Fraction]) -> Fraction:
    return terms[0] - terms[1] * paired(terms[2:])
