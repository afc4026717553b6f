from collections.abc import Iterator

from app.charts.alarp import cost_against_benefit, regions
from app.methods.alarp import Alarp, AlarpResult
from app.methods.method import Case
from app.model.figures import figure
from app.report.blocks import Block, Rows, facts, grounds, inputs, pictures, table, value, working

ACCOUNT = [
    "An individual risk is intolerable above an upper limit, broadly acceptable up to a lower one, and between them "
    "must be as low as reasonably practicable. A measure's benefit is the frequency averted × years × Σ count × "
    "value. It is required if its cost is within the benefit times the disproportion factor, or if the risk is "
    "intolerable. This gives no SIL.",
]


def blocks(case: Case[Alarp], result: AlarpResult) -> Iterator[Block]:
    given = case.assessment
    limits = (
        "broadly acceptable up to {}, intolerable above {} a year".format(*map(figure, given.limits))
        if given.group
        else ""
    )
    yield from facts(
        {"Who is at risk": {"worker": "A worker", "public": "The public"}.get(given.group, ""), "Limits": limits}
    )
    yield from inputs(
        {
            "Individual risk, a year": given.individual_risk,
            "Frequency averted, a year": given.frequency_averted,
            "Years": given.years,
            "Disproportion factor": given.disproportion_factor,
            "Cost": given.cost,
        }
    )
    harms: Rows = (
        [row.name, value(row.count), value(row.value), " ".join([grounds(row.count), grounds(row.value)]).strip()]
        for row in given.harms
    )
    yield from table(
        {"Harm": 2.4, "Count": 1, "Value of each": 1.5, "Source and rationale": 3}, harms, "Harm in one event"
    )
    yield from working(result.working)
    costs = cost_against_benefit(result, float(given.cost.known)) if result.status == "ok" else None
    yield from pictures(
        (regions(given) if result.region else None, "The regions of risk"), (costs, "Cost against benefit")
    )
