"""The SIFs and hazards that bear on each other. Each group is solved by itself."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from app.methods.context import Context
from app.methods.equipment import Equipment
from app.methods.lopa.outcome import Lopa
from app.methods.method import Case, edited
from app.methods.registry import METHODS
from app.model.assessment import Assessment
from app.model.criteria import Criteria
from app.model.hazard import Hazard
from app.model.parts import Item, Kind, Path
from app.model.prevention import Layer, by_spelling
from app.model.project import Project
from app.model.sif import Sif

NO_SIF = Sif.model_construct(id="none", tag="\0")
"""Stands in where a hazard has no assessment. No SIF can have its tag."""
_NO_ASSESSMENT = Lopa.model_construct(id="none", tag="", hazard="", sif="", method="lopa")


@dataclass(frozen=True)
class Group:
    """Its SIFs, hazards and layers go by their tags, in the order of their registers."""

    criteria: Criteria
    sifs: Mapping[str, Sif]
    hazards: Mapping[str, Hazard]
    assessments: list[Assessment]
    layers: Mapping[str, Layer]
    """Those that its hazards and assessments name, and those that are one of its SIFs."""
    texts: Mapping[tuple[Kind, str], str] = field(default_factory=dict)
    """The items' stored text by kind and id, where it is at hand. It makes the fingerprints quicker."""

    @cached_property
    def links(self) -> dict[str, tuple[str, ...]]:
        """By layer tag, the SIF that the layer is."""
        spelt = by_spelling(self.sifs)
        return {tag: meant for tag, layer in self.layers.items() if (meant := layer.meant(spelt))}

    @cached_property
    def assessments_of(self) -> dict[str, list[Assessment]]:
        """By hazard."""
        found: dict[str, list[Assessment]] = {tag: [] for tag in self.hazards}
        for assessment in self.assessments:
            found[assessment.hazard].append(assessment)
        return found

    def listed(self, hazard: Hazard) -> list[str]:
        """The SIFs among its layers."""
        return list(dict.fromkeys(sif for tag in hazard.listed_layers for sif in self.links.get(tag, ())))

    def credited(self, assessment: Assessment) -> list[str]:
        """The other SIFs among the layers of a graph or matrix."""
        sifs = (sif for tag in assessment.layer_tags for sif in self.links.get(tag, ()))
        return [sif for sif in dict.fromkeys(sifs) if sif != assessment.sif]

    def layers_on(self, hazard: Hazard) -> list[str]:
        """The tags of those that it lists, and of those that its assessments credit."""
        return [*hazard.listed_layers, *(tag for row in self.assessments_of[hazard.tag] for tag in row.layer_tags)]

    def assessed(self, hazard: Hazard) -> list[str]:
        return list(dict.fromkeys(assessment.sif for assessment in self.assessments_of[hazard.tag]))

    @cached_property
    def contexts(self) -> dict[str, Context]:
        """By hazard, what is known before anything is solved."""
        return {
            tag: Context(
                links={layer: self.links[layer] for layer in hazard.layer_tags if layer in self.links},
                mitigating=frozenset(
                    row.sif for row in self.assessments_of[tag] if METHODS[row.method].uses_mitigation
                ),
                equipment={sif: Equipment.of(self.sifs[sif]) for sif in self.listed(hazard)},
            )
            for tag, hazard in self.hazards.items()
        }

    def case(self, assessment: Assessment, context: Context) -> Case[Any]:
        hazard, sif = self.hazards[assessment.hazard], self.sifs[assessment.sif]
        layers = {tag: self.layers[tag] for tag in (*hazard.layer_tags, *assessment.layer_tags)}
        if assessment.layer_tags:
            equipment = {other: Equipment.of(self.sifs[other]) for other in self.credited(assessment)}
            links = {tag: self.links[tag] for tag in layers if tag in self.links}
            context = replace(context, links=links, equipment={**context.equipment, **equipment})
        items = (assessment, hazard, sif, self.criteria, *layers.values())
        stored = "".join(map(self._text, items)) if self.texts else ""
        return Case(assessment, hazard, sif, self.criteria, layers, stored, context)

    def as_seen_by(self, sif: Sif, hazard: Hazard, context: Context) -> Case[Any]:
        """A hazard's paths for a SIF that need have no assessment there."""
        layers = {tag: self.layers[tag] for tag in hazard.layer_tags}
        return Case(_NO_ASSESSMENT, hazard, sif, self.criteria, layers, "", context)

    def edited(self, changes: Mapping[Path, object]) -> "Group":
        """With new values in its hazards and assessments, each at an edit's path."""
        hazards = {tag: edited(hazard, changes) for tag, hazard in self.hazards.items()}
        return replace(self, hazards=hazards, assessments=[edited(row, changes) for row in self.assessments], texts={})

    def items(self) -> Iterator[Item]:
        yield self.criteria
        yield from (*self.sifs.values(), *self.hazards.values(), *self.assessments, *self.layers.values())

    def _text(self, item: Item) -> str:
        return self.texts.get((item.item_kind, item.id)) or item.model_dump_json(exclude_defaults=True)

    @cached_property
    def fingerprint(self) -> str:
        """Differs whenever any of its items does."""
        return hashlib.sha256("".join(map(self._text, self.items())).encode()).hexdigest()


def groups_of(project: Project, texts: Mapping[tuple[Kind, str], str] | None = None) -> list[Group]:
    """A hazard joins every SIF that assesses it or that it names as a layer. A hazard with none is a group too."""
    spelt, layers = by_spelling(sif.tag for sif in project.sifs), {layer.tag: layer for layer in project.layers}
    links = {tag: meant for tag, layer in layers.items() if (meant := layer.meant(spelt))}
    parent: dict[tuple[Kind, str], tuple[Kind, str]] = {}

    def root(kind: Kind, tag: str) -> tuple[Kind, str]:
        node = (kind, tag)
        while (above := parent.get(node, node)) != node:
            parent[node] = parent.get(above, above)
            node = parent[node]
        return node

    def join(kind: Kind, tag: str, sif: str) -> None:
        parent[root(kind, tag)] = root(Kind.SIF, sif)

    for assessment in project.assessments:
        join(Kind.HAZARD, assessment.hazard, assessment.sif)
        for tag in (tag for tag in assessment.layer_tags if tag in links):
            join(Kind.HAZARD, assessment.hazard, links[tag][0])
    for tag, meant in links.items():
        for sif in meant:
            join(Kind.LAYER, tag, sif)
    for hazard in project.hazards:
        for tag in (tag for tag in hazard.layer_tags if tag in links):
            join(Kind.HAZARD, hazard.tag, links[tag][0])

    members: dict[tuple[Kind, str], list[Any]] = {}
    for item in (*project.sifs, *project.hazards, *(layers[tag] for tag in links)):
        members.setdefault(root(item.item_kind, item.label), []).append(item)
    for assessment in project.assessments:
        members[root(Kind.SIF, assessment.sif)].append(assessment)
    return [_group(project.criteria, items, layers, texts or {}) for items in members.values()]


def _group(
    criteria: Criteria, items: list[Item], layers: Mapping[str, Layer], texts: Mapping[tuple[Kind, str], str]
) -> Group:
    hazards = {item.tag: item for item in items if isinstance(item, Hazard)}
    tags = {tag for hazard in hazards.values() for tag in hazard.layer_tags}
    tags.update(item.tag for item in items if isinstance(item, Layer))
    sifs = {item.tag: item for item in items if isinstance(item, Sif)}
    assessments = [item for item in items if isinstance(item, Assessment)]
    tags.update(tag for assessment in assessments for tag in assessment.layer_tags)
    return Group(criteria, sifs, hazards, assessments, {tag: layers[tag] for tag in sorted(tags)}, texts)
