from collections.abc import Iterator

from app.charts.lopa import king_curve, waterfall
from app.exchange.report.blocks import Block, Cell, Text, facts, grounds, optional, pictures, table, value, working
from app.methods.lopa.chains import links
from app.methods.lopa.outcome import Lopa, LopaResult
from app.methods.method import Case
from app.methods.working import carried
from app.model.figures import at_most, figure
from app.model.prevention import CAUSE_KINDS, LAYER_KINDS, Cause, Consequence, Layer
from app.model.sif import MODES
from app.model.typed_numbers import HOURS_PER_YEAR

ACCOUNT = [
    "In a layer of protection analysis, a layer is an independent safeguard with a PFD. An enabler is the probability "
    "of a condition without which a cause makes no demand. A modifier is the probability that the event goes on to "
    "do the harm, such as of ignition or of someone being there.",
    "The demand D on the SIF is the sum over causes of frequency × enablers × the layers that act before it. "
    "Without the SIF, a consequence's frequency is Σ(demand × layers after × modifiers), times its own layers and "
    "modifiers. The gap is that over the tolerable frequency, and the largest gap governs. A gap of 1 or less needs "
    "no SIL.",
    "Up to one demand a year, the target is PFD = 1 / gap. Above that the SIF is in high demand, and the target is "
    "PFH = D / gap / 8,760, which credits only what acts after it (A. G. King, “SIL Determination and High Demand "
    "Mode”). In continuous mode the SIF's own failure is the cause.",
    "King's curve is H = λ(1 − exp(−D·T/2)). H is how often a year a demand meets a failed SIF, and T is the proof "
    "test interval in years. λ is the dangerous failure rate a year of a SIF that just meets the target: 2 × PFD / T, "
    "or PFH × 8,760. No target depends on the curve.",
]

_COLUMNS = {"Line": 3.2, "Kind": 1.9, "Value": 1.1, "Left a year": 1.1, "Source and rationale": 2.7}


def blocks(case: Case[Lopa], result: LopaResult) -> Iterator[Block]:
    causes: list[list[Text]] = []
    for cause in case.hazard.causes if case.assessment.mode != "continuous" else ():
        kind, left = CAUSE_KINDS.get(cause.kind, cause.kind), optional(result.running.get((cause.id, cause.id)))
        lead = Cell(cause.name or "Cause", bold=True, small=", ".join(cause.equipment))
        causes += [
            [lead, kind, value(cause.frequency, " a year"), left, grounds(cause.frequency)],
            *_lines(case, result, cause),
        ]
    yield from table(_COLUMNS, causes, "Causes and their layers")
    consequences: list[list[Text]] = []
    for row in case.hazard.consequences:
        lead, scenario = (
            Cell(f"{row.category}: {row.severity}", bold=True, small=row.description),
            result.scenarios.get(row.id),
        )
        limit, left = figure(scenario.tolerable, 5) if scenario else "", optional(result.running.get((row.id, row.id)))
        consequences += [[lead, "Tolerable a year", limit, left, ""], *_lines(case, result, row)]
    yield from table(_COLUMNS, consequences, "Consequences")
    yield from working(result.working)
    if not (result.mode and result.governing):
        return
    how = f"set by the team: {case.assessment.mode_reason}" if case.assessment.mode else "detected from the demand"
    if_low = result.sil_if_low_demand and result.pfd_if_low_demand
    said = f"{result.sil_if_low_demand.label}, PFD ≤ {at_most(if_low)}" if result.sil_if_low_demand and if_low else ""
    yield from facts({"Mode": f"{MODES[result.mode]}, {how}", "By the low demand formula": said})
    scenario, hours = result.scenarios[result.governing], float(case.sif.proof_test_hours.exact or HOURS_PER_YEAR)
    king = king_curve(result, hours) if result.mode == "high" or case.sif.proof_test_hours.filled else None
    assumed = "" if case.sif.proof_test_hours.filled else " (assumed, as none is entered)"
    caption = f"King's curve, for a proof test every {carried(hours)} h{assumed}"
    yield from pictures((waterfall(scenario, result), scenario.label), (king, caption))


def _lines(case: Case[Lopa], result: LopaResult, row: Cause | Consequence) -> Iterator[list[Text]]:
    for link in links(row, case.layers):
        part, kind = link.part, "Enabler" if link.role == "enablers" else "Modifier"
        name = Cell(f"× {link.label}")
        if isinstance(part, Layer):
            kind = f"{LAYER_KINDS.get(part.kind, part.kind)}, {link.role} the SIF"
            name = Cell(f"× {part.tag} {part.name if part.name != part.tag else ''}", small=", ".join(part.equipment))
        yield [
            name,
            kind,
            value(link.probability),
            optional(result.running.get((row.id, part.id))),
            grounds(link.probability),
        ]
