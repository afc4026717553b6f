"""The rules for crediting a layer: which one a typed name means, and what may be credited where."""

import re
from collections.abc import Collection, Iterable

from app.model.hazard import Hazard
from app.model.parts import Kind
from app.model.prevention import Layer, by_spelling
from app.model.problems import invalid
from app.model.quantities import Pfd
from app.model.text import fold, listed

_NUMBER = re.compile(r"\d*[.,]\d+|[\d.,]+([eE]-\d+|%)")


def refuse_twice(tag: str, row: object) -> None:
    """`row` is a cause or a consequence as plain data."""
    if isinstance(row, dict) and tag in row.get("layers", ()):
        raise invalid(f"{tag} is credited here already, and a layer counts once.", "name")
    if isinstance(row, dict) and tag in row.get("uncredited", ()):
        raise invalid(f"{tag} is listed here already, with no credit. Click its ✗ to credit it.", "name")


def refuse_value_as_tag(tag: str) -> None:
    if _NUMBER.fullmatch(tag):
        raise invalid(f"“{tag}” looks like a value. Type the layer's tag or name first.", "name")


def sif_meant(typed: str, sif_tags: Iterable[str]) -> str:
    """The SIF that a layer with this tag would be, or blank."""
    meant = Layer.model_construct(tag=typed).meant(by_spelling(sif_tags))
    if len(meant) > 1:
        raise invalid(f"This could be any of the SIFs {listed(meant)}. Type its tag exactly.", "name")
    return meant[0] if meant else ""


def layer_named(typed: str, layers: Iterable[Layer], in_hazard: Collection[str], from_library: bool) -> Layer | None:
    """The hazard's own layers come first. A library name is generic, so it means no layer of another hazard."""
    named = [layer for layer in layers if fold(layer.name) == fold(typed)]
    named = [layer for layer in named if layer.tag in in_hazard] or ([] if from_library else named)
    if len(named) > 1:
        raise invalid(f"Several layers have this name. Type the tag: {listed(layer.tag for layer in named)}.", "name")
    return named[0] if named else None


def refuse_other_pfd(layer: Layer, typed: Pfd) -> None:
    """A layer has one PFD, wherever it is credited."""
    if typed.exact not in (None, layer.pfd.exact):
        held = layer.pfd.text or "blank"
        cause = f"{layer.tag} is in the register with a PFD of {held}. Leave this blank to use it."
        raise invalid(cause, "probability")


def sources_with(layer: Layer, typed: Pfd) -> str:
    """The source of the layer's PFD, and after it the typed one if that is new."""
    return (
        layer.pfd.source
        if typed.source in layer.pfd.source
        else "; ".join(filter(None, [layer.pfd.source, typed.source]))
    )


def times_named(hazard: Hazard, tag: str) -> int:
    uses = (use for use in hazard.references() if use.name.owner is Kind.LAYER and use.held_as == "value")
    return sum(use.name.text == tag for use in uses)


def is_rename(*, means_itself: bool, means_a_layer: bool, is_shared: bool, is_sif: bool) -> bool:
    """Whether a tag typed over a credited layer renames that layer. Otherwise another layer takes its place.

    Renaming a layer that is a SIF would hand its claim to another, and so would taking a SIF's tag.
    """
    return not is_sif and (means_itself or not (means_a_layer or is_shared))


def no_help_after_swap(without: list[str], old: str, new: str) -> list[str]:
    """What was no help against a consequence is still none after the swap."""
    return [*without, new] if old in without and new not in without else without


def causes_leading(hazard: Hazard, before: Collection[str], cause_id: str, leads: bool) -> list[str]:
    """A consequence's causes, once this one leads to it or does not. An empty list means all of them."""
    if not all(cause.name for cause in hazard.causes):
        raise invalid("Give every cause a name first.")
    names = [
        cause.name for cause in hazard.causes if (leads if cause.id == cause_id else not before or cause.name in before)
    ]
    if not names:
        raise invalid("At least one cause must lead to it. If none does, remove the consequence.")
    return names if len(names) < len(hazard.causes) else []
