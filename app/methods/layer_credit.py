"""Credit for independent layers on a risk graph or matrix: a level for each full decade of a layer's PFD."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from app.methods.lopa.findings import findings as path_findings
from app.methods.method import Case
from app.methods.result import Finding
from app.model.prevention import Cause, Layer
from app.model.sil import Sil
from app.model.text import listed

_MOST_LEVELS = len(Sil) - 1


@dataclass(frozen=True)
class Credit:
    layer: Layer
    levels: int = 0
    why_none: str = ""
    missing: str = ""


def full_decades(pfd: Fraction) -> int:
    """A PFD exactly on a power of ten has the whole decade.

    >>> [full_decades(Fraction(pfd)) for pfd in ("0.11", "0.1", "0.02", "0.01")]
    [0, 1, 1, 2]
    """
    return sum(pfd <= Fraction(1, 10**power) for power in range(1, _MOST_LEVELS + 1))


def lowered(sil: Sil, levels: int, scale: Sequence[Sil] = tuple(Sil)) -> Sil:
    """Redesign stays, because it has no upper edge: nobody knows how many decades would end it.

    >>> [lowered(Sil.SIL_2, levels).value for levels in range(5)]
    ['2', '1', 'below-1', 'none', 'none']
    """
    return sil if sil is Sil.REDESIGN else scale[max(scale.index(sil) - levels, 0)]


def credits_of(case: Case[Any], category: str, tags: Sequence[str]) -> list[Credit]:
    """In the order of the tags."""
    found = [_credit(case, category, case.layers[tag]) for tag in tags]
    weakest: dict[str, Credit] = {}
    for credit in sorted((row for row in found if not (row.why_none or row.missing)), key=lambda row: row.levels):
        weakest.setdefault(case.sif_of(credit.layer), credit)
    # Two layers that are one SIF fail together, so only the weaker claim counts.
    return [
        Credit(credit.layer, why_none=f"it is the same SIF as {weakest[sif].layer.tag}")
        if (sif := case.sif_of(credit.layer)) and credit.levels and weakest[sif] is not credit
        else replace(credit, why_none="its PFD is not a full decade")
        if not (credit.levels or credit.why_none or credit.missing)
        else credit
        for credit in found
    ]


def _credit(case: Case[Any], category: str, layer: Layer) -> Credit:
    meant = case.links.get(layer.tag, ())
    is_hourly = bool(case.context.mode) or case.sif.mode in ("high", "continuous")
    if meant == (case.sif.tag,):
        return Credit(layer, why_none="it is this SIF itself")
    if not layer.earns_credit:
        return Credit(layer, why_none=f"it is {layer.status.replace('-', ' ')}")
    refused = [tag for cause in case.hazard.causes for tag in cause.uncredited]
    for consequence in (row for row in case.hazard.consequences if row.category == category):
        refused += [*consequence.without, *consequence.uncredited]
    if layer.tag in refused:
        return Credit(layer, why_none=f"{case.hazard.tag} has it as no help, or as not credited")
    if is_hourly and layer.acts_before:
        return Credit(layer, why_none="it acts before a SIF that is not in low demand")
    if len(meant) > 1:
        return Credit(layer, missing=f"The layer {layer.tag} could be {listed(meant)}. Choose its SIF.")
    if meant and not layer.pfd.filled:
        return Credit(layer, missing=f"Type the PFD that {layer.tag} claims. {meant[0]} must then meet it.")
    if not layer.pfd.exact:
        return Credit(layer, missing=f"Enter a PFD above 0 for {layer.tag}.")
    return Credit(layer, full_decades(layer.pfd.known))


def credit_findings(case: Case[Any], credits: Sequence[Credit]) -> Iterator[Finding]:
    """Those of a LOPA in which every cause of the hazard has these layers."""
    if not (tags := [credit.layer.tag for credit in credits if credit.levels]):
        return
    causes = [
        Cause(id=cause.id, name=cause.name, kind=cause.kind, equipment=cause.equipment, layers=tags)
        for cause in case.hazard.causes or [Cause(id="none", name=case.hazard.name or case.hazard.tag)]
    ]
    hazard = case.hazard.model_copy(update={"causes": causes, "consequences": []})
    yield from path_findings(replace(case, hazard=hazard, context=replace(case.context, mode="")), None, Fraction(0))
