"""Random mitigation models, with an oracle that visits every state in fractions and shares no code with the engine."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import product
from math import prod

from hypothesis import strategies as st

from tests.support.files import mitigation_file

SEVERITIES = ("Worst", "Bad", "Mild")
PFDS = st.sampled_from(["0", "1e-9", "1e-4", "0.003", "0.05", "0.1", "0.5", "0.9", "1"])


@cache
def conditions(functions, earlier):
    """Pairs of a rule's text and a Python function of which functions work."""
    leaves = [(f"{tag} fails", lambda works, tag=tag: not works[tag]) for tag in functions] * 2
    leaves += [(tag, lambda works, tag=tag: works[tag]) for tag in functions]
    # A state that reaches a rule has not ended in an earlier one.
    leaves += [(name, lambda works: False) for name in earlier]

    def joined(parts, word, combine):
        return f"({word.join(text for text, _ in parts)})", lambda works: combine(test(works) for _, test in parts)

    def voted(parts, count):
        text, test = joined(parts, ", ", lambda values: sum(values) >= count)
        return f"at least {count} of {text}", test

    def larger(part):
        parts = st.lists(part, min_size=2, max_size=4)
        return st.one_of(
            st.builds(joined, parts, st.sampled_from([" and ", " & ", " ∧ "]), st.just(all)),
            st.builds(joined, parts, st.sampled_from([" OR ", "|", " ∨ "]), st.just(any)),
            st.builds(voted, parts, st.integers(1, 2)),
            part.map(lambda inner: (f"not {inner[0]}", lambda works: not inner[1](works))),
        )

    return st.recursive(st.sampled_from(leaves), larger, max_leaves=6)


@dataclass
class Model:
    pfds: dict
    needs: dict
    rules: list

    def states(self, overrides=None):
        pfds = {tag: Fraction(pfd) for tag, pfd in self.pfds.items()} | (overrides or {})
        for fails in product((False, True), repeat=len(pfds)):
            failed = {tag for tag, down in zip(pfds, fails, strict=True) if down}
            works = {tag: not failed & set(needs) for tag, needs in self.needs.items()}
            severity = next((name for name, (_, test) in self.rules if test(works)), None)
            yield failed, severity, prod(pfd if tag in failed else 1 - pfd for tag, pfd in pfds.items())

    def frequencies(self, overrides=None):
        totals = Counter(dict.fromkeys(SEVERITIES, Fraction(0)))
        for _, severity, chance in self.states(overrides):
            totals[severity] += chance
        return totals

    def file(self, limits=None, **more):
        rules = [(name, text) for name, (text, _) in self.rules]
        return mitigation_file(self.pfds, self.needs, rules, limits or dict.fromkeys(SEVERITIES, 1), **more)


@st.composite
def models(draw, most=7, complete=True):
    pfds = {f"S{index}": draw(PFDS) for index in range(draw(st.integers(1, most)))}
    some = st.lists(st.sampled_from(list(pfds)), min_size=1, max_size=4, unique=True)
    needs = {f"F{index}": draw(some) for index in range(draw(st.integers(1, 5)))}
    rules = []
    for _ in range(draw(st.integers(1, 4))):
        rules.append(
            (
                draw(st.sampled_from(SEVERITIES)),
                draw(conditions(tuple(needs), tuple(sorted({name for name, _ in rules})))),
            )
        )
    return Model(pfds, needs, rules + [("Mild", ("otherwise", lambda works: True))] * complete)
