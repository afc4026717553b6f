"""The frequency that is left after each line of a LOPA, for the worksheet and its chart."""

from collections.abc import Iterator
from fractions import Fraction

from app.methods.lopa.chains import Link, links
from app.methods.lopa.harm import Harm, chance, credit_for
from app.methods.lopa.outcome import Fall, Lopa, Scenario
from app.methods.lopa.paths import NOWHERE, Path, paths
from app.methods.method import Case
from app.methods.result import as_float
from app.model.prevention import Consequence, Layer
from app.model.text import capitalised

Running = dict[tuple[str, str], float]


def running_down_causes(case: Case[Lopa]) -> Running:
    """As far down each cause as its numbers are filled in."""
    running: Running = {}
    for path in paths(case, [NOWHERE]):
        cause, left, factors = path.cause, path.cause.rate, dict(_factors(case, path))
        for link in [None, *links(cause, case.layers)]:
            factor = factors.get(link.part.id, Fraction(1)) if link else Fraction(1)
            if left is None or factor is None:
                break
            left *= factor
            running[cause.id, link.part.id if link else cause.id] = as_float(left)
    return running


def _factors(case: Case[Lopa], path: Path) -> Iterator[tuple[str, Fraction | None]]:
    """By the id of each part that earns credit on the path."""
    yield from ((link.part.id, link.probability.exact) for link in path.links)
    yield from ((link.part.id, credit_for(case, path, sif)) for sif, link in path.sifs.items())


def scenarios_of(case: Case[Lopa], harms: list[Harm], governing: list[Harm]) -> tuple[dict[str, Scenario], Running]:
    """Each consequence with the limit that it strains most, and the frequency after each of its own lines."""
    scenarios: dict[str, Scenario] = {}
    running: Running = {}
    for row in case.hazard.consequences:
        own = [harm for harm in harms if any(path.consequence is row for path in harm.paths)]
        harm = max(own, key=lambda harm: (any(harm is other for other in governing), _strain(harm)))
        found = [path for path in harm.paths if path.consequence is row]
        falls, own_lines = _falls(case, row, found, harm.mode)
        running |= {(row.id, part): as_float(left) for part, left in own_lines.items()}
        frequency, whole = falls[-1][1], harm.guarded + harm.unguarded
        if whole > frequency:
            falls.append(("With the other consequences of this severity", whole))
        scenarios[row.id] = Scenario(
            harm.label,
            frequency=as_float(frequency),
            tolerable=as_float(harm.limit),
            gap=as_float(_strain(harm)),
            governs=any(harm is other for other in governing),
            falls=[Fall(label, as_float(left)) for label, left in falls],
            with_others=as_float(whole),
        )
    return scenarios, running


def _strain(harm: Harm) -> Fraction:
    return (harm.guarded + harm.unguarded) / harm.limit if harm.is_out_of_reach else harm.gap


def _falls(
    case: Case[Lopa], row: Consequence, found: list[Path], mode: str
) -> tuple[list[tuple[str, Fraction]], dict[str, Fraction]]:
    """The frequency over all paths, as each factor in turn is applied to the paths that have it."""
    if mode == "continuous" and (guarded := [path for path in found if path.is_guarded]):
        found = [max(guarded, key=lambda path: chance(case, path))]
    from_failure = mode == "continuous" and found[0].is_guarded
    left = [Fraction(1) if from_failure else path.cause.rate or Fraction(0) for path in found]
    start = capitalised(case.hazard.cause_label(found[0].cause)) if len(found) == 1 else f"{len(found)} causes"
    falls = [("The SIF fails" if from_failure else start, sum(left, Fraction(0)))]
    unused = [dict(_factors(case, path)) for path in found]
    if from_failure:
        for link in (link for link in found[0].links if link.precedes_sif):
            del unused[0][link.part.id]

    def apply(uses: list[tuple[int, Link]]) -> None:
        credited = [(at, unused[at].pop(link.part.id)) for at, link in uses if link.part.id in unused[at]]
        for at, factor in credited:
            left[at] *= factor or 0
        if credited:
            falls.append((_label(uses[0][1]), sum(left, Fraction(0))))

    steps: dict[tuple[str, str], list[tuple[int, Link]]] = {}
    chains = [links(path.cause, case.layers) for path in found]
    for role in ("enablers", "before", "after", "modifiers"):
        for at, chain in enumerate(chains):
            for link in (link for link in chain if link.role == role):
                steps.setdefault((role, link.label), []).append((at, link))
    for uses in steps.values():
        apply(uses)
    own_lines = {row.id: falls[-1][1]}
    for link in links(row, case.layers):
        apply([(at, link) for at in range(len(found))])
        own_lines[link.part.id] = falls[-1][1]
    return falls, own_lines


def _label(link: Link) -> str:
    is_named = isinstance(link.part, Layer) and link.part.name not in ("", link.label)
    return f"{link.label} {link.part.name}" if is_named else link.label
