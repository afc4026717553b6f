"""Things on one path that are not independent of each other."""

import re
from collections.abc import Iterator
from itertools import combinations
from typing import Any

from app.methods.equipment import Equipment
from app.methods.lopa.chains import Link
from app.methods.lopa.paths import Path
from app.methods.method import Case
from app.methods.result import Finding
from app.model.prevention import Cause, Layer
from app.model.sif import Sif
from app.model.text import capitalised, fold, listed


def dependence(case: Case[Any], path: Path) -> Iterator[Finding]:
    cause, layers = path.cause, path.layers
    for layer in (layer for layer in layers if layer.tag in cause.layers and layer.tag in path.consequence.layers):
        message = f"{layer.tag} is listed for both a cause and its consequence. It is credited only once; keep one."
        yield Finding.about([layer], "layer-listed-twice", message)
    parts: list[tuple[Cause | Sif | Layer, Equipment]] = [(cause, Equipment(tuple(cause.equipment)))]
    if path.is_guarded:
        own = [tag for layer in case.layers.values() if case.sif_of(layer) == case.sif.tag for tag in layer.equipment]
        parts.append((case.sif, Equipment.of(case.sif).with_tags(own)))
    parts += [(layer, _equipment(case, layer)) for layer in sorted(layers, key=lambda layer: layer.tag)]
    for (first, its), (second, other) in combinations(parts, 2):
        if shared := its.shared_with(other):
            name = capitalised(case.hazard.cause_label(first)) if isinstance(first, Cause) else f"“{first.label}”"
            message = (
                f"{name} and “{second.label}” both rely on {listed(shared)}, so they are not "
                "independent. Separate them, or take no credit for one."
            )
            credit = [part.pfd for part in (first, second) if isinstance(part, Layer)]
            yield Finding.about([first, second], "not-independent", message, sorted(map(fold, shared)), credit)


def _equipment(case: Case[Any], layer: Layer) -> Equipment:
    """A layer such as XV-101 is itself equipment."""
    sif = case.sif_of(layer)
    own = [layer.tag] if not (sif or layer.equipment) and re.search(r"[^\W\d].*\d", layer.tag) else []
    return case.context.equipment.get(sif, Equipment()).with_tags([*layer.equipment, *own])


def twins(path: Path) -> Iterator[Finding]:
    chain = [*path.links, *path.sifs.values()]
    spellings = [_spellings(link) for link in chain]
    for link, own in zip(chain, spellings, strict=True):
        alike = [other for other, theirs in zip(chain, spellings, strict=True) if own & theirs]
        if len(alike) > 1 and link is alike[0]:
            names = listed(dict.fromkeys(f"“{other.label}”" for other in alike))
            message = f"One scenario credits what looks like the same thing twice: {names}. If it is, keep one."
            rows, credit = [other.part for other in alike], [other.probability for other in alike]
            yield Finding.about(rows, "same-name-credited-twice", message, credit)


def _spellings(link: Link) -> set[tuple[str, ...]]:
    """Its name and tag, in a form where PSV-1, psv 1 and PSV1 are alike, but PSV-1-1 and PSV-11 are not."""
    texts = [link.part.name, link.part.tag if isinstance(link.part, Layer) else ""]
    return {tuple(re.findall(r"\d+|[^\d\s_.\-–]+", fold(text))) for text in texts} - {()}
