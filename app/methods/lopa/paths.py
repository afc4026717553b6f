"""The paths of a hazard, each from one cause to one consequence, and what earns credit on each."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from app.methods.lopa.chains import OWN_FAILURE, Link, links, product
from app.methods.method import Case
from app.methods.result import blanks
from app.model.prevention import Cause, Consequence, Layer
from app.model.text import listed

Outcome = tuple[str, str]
"""A category and one of its severities."""
NOWHERE = Consequence(id="nowhere")
"""Ends the path of a cause that is followed no further than the event."""


@dataclass(frozen=True, eq=False)
class Path:
    cause: Cause
    consequence: Consequence
    links: list[Link]
    """All that earns credit and is no SIF, each once."""
    sifs: dict[str, Link]
    """The other SIFs on it. Of two layers that are one SIF, this is the weaker claim."""
    is_guarded: bool
    """By the SIF that is being assessed."""

    @property
    def outcome(self) -> Outcome:
        return self.consequence.category, self.consequence.severity

    @cached_property
    def demand(self) -> Fraction:
        """How often it calls on a SIF, a year: the cause's rate × enablers × layers before."""
        assert self.cause.rate is not None
        return self.cause.rate * product([link for link in self.links if link.precedes_sif])

    @property
    def has_demand(self) -> bool:
        return self.cause.frequency.filled and all(link.probability.filled for link in self.links if link.precedes_sif)

    @cached_property
    def after(self) -> Fraction:
        """The chance that a demand which no SIF meets leads to the consequence."""
        return product([link for link in self.links if not link.precedes_sif])

    @property
    def layers(self) -> list[Layer]:
        """Those that earn credit on it, with the other SIFs."""
        return [link.part for link in (*self.links, *self.sifs.values()) if isinstance(link.part, Layer)]

    @property
    def claims(self) -> dict[str, Fraction]:
        return {sif: link.probability.known for sif, link in self.sifs.items() if link.probability.filled}

    @property
    def unclaimed(self) -> list[str]:
        """The other SIFs that count at their solved targets."""
        return [sif for sif, link in self.sifs.items() if not link.probability.filled]


def set_mode(case: Case[Any]) -> str:
    """The demand mode, where the team has set it for this SIF."""
    return str(case.context.mode or getattr(case.assessment, "mode", ""))


def counted_causes(case: Case[Any]) -> list[Cause]:
    return case.hazard.causes or ([OWN_FAILURE] if set_mode(case) == "continuous" else [])


def paths(case: Case[Any], consequences: Iterable[Consequence] | None = None) -> list[Path]:
    """A SIF that the hazard lists acts only where it is listed. One that it does not list acts everywhere."""
    own = {tag for tag, layer in case.layers.items() if case.sif_of(layer) == case.sif.tag}
    is_listed = not own.isdisjoint(case.hazard.listed_layers)
    causes = [(cause, links(cause, case.layers)) for cause in counted_causes(case)]
    found = []
    for consequence in case.hazard.consequences if consequences is None else consequences:
        later = links(consequence, case.layers)
        for cause, earlier in causes:
            if consequence.follows_from(cause):
                found.append(_path(case, cause, consequence, earlier + later, is_listed))
    return found


def _path(case: Case[Any], cause: Cause, consequence: Consequence, chain: list[Link], is_listed: bool) -> Path:
    no_help = consequence.no_help(cause)
    useless = {case.sif_of(case.layers[tag]) for tag in no_help} - {""}
    credited: dict[str, Link] = {}
    sifs: dict[str, Link] = {}
    is_guarded = not is_listed and case.sif.tag not in useless
    for link in chain:
        layer = link.part
        if not isinstance(layer, Layer):
            credited[layer.id] = link
        elif layer.tag in no_help or (sif := case.sif_of(layer)) in useless:
            continue
        elif sif == case.sif.tag:
            is_guarded = is_guarded or layer.status != "out-of-service"
        elif not layer.earns_credit:
            continue
        elif not sif:
            credited.setdefault(layer.id, link)
        elif sif not in sifs or _weakness(link) > _weakness(sifs[sif]):
            sifs[sif] = link
    return Path(cause, consequence, list(credited.values()), sifs, is_guarded)


def _weakness(link: Link) -> Fraction:
    """A blank stands for the SIF's target, which is never laxer than a claim."""
    return link.probability.known if link.probability.filled else Fraction(-1)


def demand_paths(case: Case[Any]) -> list[Path]:
    """With a path for each cause that leads to no consequence, since it still calls on a SIF."""
    found = paths(case)
    led = {path.cause.id for path in found}
    if len(led) < len(counted_causes(case)):
        found += [path for path in paths(case, [NOWHERE]) if path.cause.id not in led]
    return found


def demands(found: Iterable[Path]) -> dict[str, Fraction]:
    """By cause id. A layer that is no help against one consequence does not lower the demand."""
    by_cause: dict[str, Fraction] = {}
    for path in found:
        by_cause[path.cause.id] = max(by_cause.get(path.cause.id, Fraction(0)), path.demand)
    return by_cause


def link_gaps(case: Case[Any]) -> Iterator[str]:
    for tag in case.hazard.layer_tags:
        if len(meant := case.links.get(tag, ())) > 1:
            yield f"The layer {tag} could be any of the SIFs {listed(meant)}. Choose its SIF."


def number_gaps(case: Case[Any], found: list[Path]) -> Iterator[str]:
    """What the paths lack, whatever the other SIFs' targets are."""
    is_continuous = set_mode(case) == "continuous"
    if not counted_causes(case):
        yield "Add a cause."
    if not case.hazard.consequences:
        yield "Add a consequence."
    yield from link_gaps(case)
    # In continuous mode nothing before the SIF counts.
    counted = [(path, not (is_continuous and path.is_guarded)) for path in found]
    timed = {path.cause.id for path, from_start in counted if from_start}
    for number, cause in enumerate(case.hazard.causes, 1):
        if cause.id in timed:
            yield from blanks({f"the frequency of cause {number}": cause.frequency})
    for path, from_start in counted:
        for link in (link for link in path.links if from_start or not link.precedes_sif):
            measure = "PFD" if isinstance(link.part, Layer) else "probability"
            yield from blanks({f"the {measure} of {link.label}": link.probability})
    for number, row in enumerate(case.hazard.consequences, 1):
        if not (row.category and row.severity):
            yield f"Choose the severity of consequence {number}."
        elif not case.criteria.limit(row.category, row.severity).filled:
            yield f"In the risk criteria, enter a tolerable frequency for {row.category}: {row.severity}."


def claim_gaps(case: Case[Any], found: list[Path], mode: str) -> Iterator[str]:
    """The formula for high demand has one unknown. Any other SIF on that path needs a typed claim."""
    hourly = case.context.hourly
    for path in found:
        own = [case.sif.tag] if path.is_guarded and mode != "low" else []
        leaders = own + [sif for sif in path.unclaimed if sif in hourly]
        for sif in path.unclaimed:
            layer = path.sifs[sif].label
            if hourly.get(sif) == "continuous":
                yield f"Enter the PFD claimed for {layer}. {sif} is in continuous mode, so its target is no PFD."
            elif leaders and sif != leaders[0]:
                yield f"Enter the PFD claimed for {layer}. It shares a path with {leaders[0]}, whose target is a PFH."
