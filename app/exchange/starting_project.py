"""A new project that starts from what another has in common for all its hazards."""

from dataclasses import replace

from app.model.document import Document
from app.model.parts import Kind
from app.model.prevention import by_spelling
from app.model.problems import validated
from app.model.project import Details, Project
from app.model.shared_value import SharedValue


def started_from(source: Project, name: str, with_layers: bool) -> Project:
    """It has no SIF and no hazard. So a total counts every hazard, and a layer that is a SIF stays behind."""
    totals = [total.model_copy(update={"hazards": []}) for total in source.criteria.totals]
    sifs = by_spelling(sif.tag for sif in source.sifs)
    started = Project(
        details=validated(Details, {"name": name}),
        criteria=source.criteria.model_copy(update={"totals": totals}),
        layers=[layer for layer in source.layers if with_layers and layer.kind != "sif" and not layer.meant(sifs)],
        others=list(source.all(SharedValue)),
    )
    cited = {use.name.text for item in started.items() for use in item.references() if use.name.owner is Kind.DOCUMENT}
    return replace(started, others=[*(row for row in source.all(Document) if row.tag in cited), *started.others])
