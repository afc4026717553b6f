from collections.abc import Iterator

from app.charts.lopa import king_curve, waterfall
from app.methods.lopa.chains import Link, links
from app.methods.lopa.outcome import Lopa, LopaResult
from app.methods.method import Case
from app.methods.working import carried
from app.model.figures import at_most, figure
from app.model.hazard import Hazard
from app.model.prevention import CAUSE_KINDS, LAYER_KINDS, LAYER_STATUSES, Cause, Consequence, Judgement, Layer
from app.model.quantities import Quantity
from app.model.sif import MODES
from app.model.text import listed
from app.model.typed_numbers import HOURS_PER_YEAR
from app.report.blocks import Block, Cell, Text, facts, grounds, optional, pictures, table, value, working

ACCOUNT = [
    "In a layer of protection analysis, a layer is an independent safeguard with a PFD. An enabler is the probability "
    "of a condition without which a cause makes no demand. A modifier is the probability that the event goes on to "
    "do the harm, such as of ignition or of someone being there.",
    "A path runs from one cause to one consequence. The demand d from a cause is frequency × enablers × the layers "
    "that act before the SIF, and k is the product of the rest of the path. Only an existing layer earns credit. "
    "The paths to one severity add up. The gap is their frequency without the SIF, over the room that any paths it "
    "does not guard leave under the limit. The largest gap governs, and a gap of 1 or less needs no SIL.",
    "Up to one demand a year, the target is PFD = 1 / gap. Above that the SIF is in high demand, and harm a year is "
    "PFH × 8,760 × min(largest k, Σ k × min(1, d·τ)), where τ is half the proof test interval in years, at least 1. "
    "That assumes that a demand reveals a failure, which is then repaired. With one cause it is the result of A. G. "
    "King, “SIL Determination and High Demand Mode”. In continuous mode harm is PFH × 8,760 × the largest k.",
    "King's curve is H = λ(1 − exp(−D·T/2)). H is how often a year a demand meets a failed SIF, and T is the proof "
    "test interval in years. λ is the dangerous failure rate a year of a SIF that just meets the target: 2 × PFD / T, "
    "or PFH × 8,760. No target depends on the curve.",
]

_COLUMNS = {"Line": 3.2, "Kind": 1.9, "Value": 1.1, "Left a year": 1.1, "Source and rationale": 2.7}


def blocks(case: Case[Lopa], result: LopaResult) -> Iterator[Block]:
    causes: list[list[Text]] = []
    for at, cause in enumerate(case.hazard.causes, 1):
        kind, left = CAUSE_KINDS.get(cause.kind, cause.kind), optional(result.running.get((cause.id, cause.id)))
        lead = Cell(f"Cause {at}. {cause.name}", small=", ".join(cause.equipment))
        given = (("Like items", cause.count), ("Probability per operation", cause.per_operation))
        numbers = [(name, number) for name, number in given if number.filled]
        causes.append([lead, kind, value(cause.frequency, " a year"), "", _grounds(cause.frequency, cause.shared)])
        for name, number in numbers:
            causes.append([f"× {name}", "", value(number), "", grounds(number)])
        causes[-1][3] = left
        causes += _lines(case, result, cause)
    yield from table(_COLUMNS, causes, "Causes and their layers")
    consequences: list[list[Text]] = []
    for row in case.hazard.consequences:
        lead, scenario = (
            Cell(f"{row.category}: {row.severity}", bold=True, small=row.description),
            result.scenarios.get(row.id),
        )
        limit, left = figure(scenario.tolerable, 5) if scenario else "", optional(result.running.get((row.id, row.id)))
        consequences += [[lead, "Tolerable a year", limit, left, _paths(case.hazard, row)], *_lines(case, result, row)]
    yield from table(_COLUMNS, consequences, "Consequences")
    yield from working(result.working)
    if not (result.mode and result.governing):
        return
    how = f"set by the team: {case.assessment.mode_reason}" if case.assessment.mode else "detected from the demand"
    if case.context.mode and case.assessment.mode != result.mode:
        how = "set in another assessment of this SIF"
    if_low = result.sil_if_low_demand and result.pfd_if_low_demand
    said = f"{result.sil_if_low_demand.label}, PFD ≤ {at_most(if_low)}" if result.sil_if_low_demand and if_low else ""
    yield from facts({"Mode": f"{MODES[result.mode]}, {how}", "By the low demand formula": said})
    scenario, hours = result.scenarios[result.governing], float(case.sif.proof_test_hours.exact or HOURS_PER_YEAR)
    king = king_curve(result, hours) if result.mode == "high" or case.sif.proof_test_hours.filled else None
    assumed = "" if case.sif.proof_test_hours.filled else " (assumed, as none is entered)"
    caption = f"King's curve, for a proof test every {carried(hours)} h{assumed}"
    yield from pictures((waterfall(scenario, result), scenario.label), (king, caption))


def _grounds(number: Quantity, shared: str) -> str:
    return f"Shared value {shared}. {grounds(number)}" if shared else grounds(number)


def _said(judgement: Judgement) -> str:
    tests = f"Ticked as {listed(judgement.passed)}." if judgement.passed else ""
    return f"{judgement.reason} {tests}".strip()


def _paths(hazard: Hazard, row: Consequence) -> str:
    leading = [hazard.cause_label(cause) for cause in hazard.causes if row.follows_from(cause)]
    said = [f"Only from {listed(leading, 100)}."] if row.causes else []
    return " ".join(said + ([f"No help against it: {', '.join(row.without)}."] if row.without else []))


def _credit(case: Case[Lopa], link: Link) -> Cell:
    layer = link.part
    if not isinstance(layer, Layer):
        return value(link.probability)
    sif, claim = case.sif_of(layer), f"claim {layer.pfd.text}" if layer.pfd.filled else ""
    if sif == case.sif.tag and layer.status != "out-of-service":
        return Cell("being sized", small=claim)
    if not layer.earns_credit:
        return Cell("no credit", small=LAYER_STATUSES[layer.status].lower())
    if sif and not claim:
        return Cell(carried(case.context.pfds[sif]) if sif in case.context.pfds else "", small="its target")
    return Cell(layer.pfd.text, small="a claim") if sif else value(layer.pfd)


def _lines(case: Case[Lopa], result: LopaResult, row: Cause | Consequence) -> Iterator[list[Text]]:
    for link in links(row, case.layers):
        part, kind = link.part, "Enabler" if link.role == "enablers" else "Modifier"
        name = Cell(f"× {link.label}")
        if isinstance(part, Layer):
            kind = f"{LAYER_KINDS.get(part.kind, part.kind)}, {link.role} the SIF"
            kind = (
                f"The SIF {sif}" if (sif := case.sif_of(part)) else "A SIF outside this study" if part.outside else kind
            )
            name = Cell(f"× {part.tag} {part.name if part.name != part.tag else ''}", small=", ".join(part.equipment))
        yield [
            name,
            kind,
            _credit(case, link),
            optional(result.running.get((row.id, part.id))),
            Cell(grounds(link.probability), small=_said(row.judgement(part.tag)))
            if isinstance(part, Layer)
            else _grounds(link.probability, part.shared),
        ]
    for layer in (case.layers[tag] for tag in row.uncredited):
        name = Cell(f"✗ {layer.tag} {layer.name if layer.name != layer.tag else ''}")
        yield [name, LAYER_KINDS.get(layer.kind, layer.kind), "not credited", "", _said(row.judgement(layer.tag))]
