from collections.abc import Iterator

from app.charts.expected_failure import consequence_spread
from app.methods.expected_failure.analysis import FailureResult
from app.methods.expected_failure.inputs import ExpectedFailure
from app.methods.method import Case
from app.model.quantities import Quantity
from app.model.text import capitalised
from app.report.blocks import Block, Cell, Rows, inputs, optional, pictures, table, value, working
from app.report.f_matrix import f_matrix, sizes

ACCOUNT = [
    "Each subsystem has an expected degree of failure q: its PFD if it is binary, expected over longest useful "
    "response time if it is late, the PFD of one module, or the mean of a distribution. A function's success is s = "
    "Π(1 − q). With contributions u, the expected consequence is max − (max − min) Σ u·s, and the risk is that "
    "times the frequency and the modifiers. A modifier is the probability that the event goes on to do harm.",
    "The tolerable consequence is the tolerable risk / (frequency × modifiers). With one function, RRF = (max − min) "
    "/ (tolerable consequence − min), which gives an indicative SIL. The degrees of the SIF's subsystems are "
    "multiplied by the largest scale k that keeps the consequence tolerable. Each design requirement is q × k; for a "
    "response time, that times the longest useful time. The method is H. Jahanian's, from “PFD or PDF: Rethinking the "
    "Probability of Failure in Mitigation Safety Functions”.",
    "Silroom adds to that method. A binary subsystem that votes has the PFD of the whole vote. Coverage makes q into "
    "1 − coverage × (1 − q), and effectiveness multiplies a function's success. Neither is scaled, so they set a "
    "floor. The indicative PFD is what that floor leaves for the equipment. A function with spares succeeds with the "
    "probability that enough of its needs work. With sizes of event, min and max are weighted by the sizes' shares.",
]


def blocks(case: Case[ExpectedFailure], result: FailureResult) -> Iterator[Block]:
    mitigation, assessment = case.hazard.mitigation, case.assessment
    numbers: dict[str, Quantity] = {"Events a year": mitigation.frequency}
    for span in assessment.spans(mitigation):
        of = f" of {span.size}" if span.size else ""
        numbers |= {f"Least consequence{of}": span.least, f"Greatest consequence{of}": span.greatest}
    numbers |= {"Tolerable risk, a year": assessment.tolerable_risk} if assessment.tolerable_risk.filled else {}
    numbers |= {f"Modifier {at}: {row.name}": row.probability for at, row in enumerate(assessment.modifiers, 1)}
    for row in mitigation.subsystems:
        numbers |= {capitalised(name): number for name, number in assessment.degree(row.tag).by_name(row).items()}
    yield from inputs(numbers)
    yield from sizes(mitigation)
    functions: Rows = (
        [Cell(function.tag, bold=True), function.name, value(assessment.contribution(function.tag))]
        for function in mitigation.functions
    )
    yield from table({"Function": 1.3, "Name": 5, "Contribution": 1.6}, functions, "Functions")
    yield from f_matrix(mitigation)
    required = {tag: requirement.requirement for tag, requirement in result.requirements.items()}
    yield from table(
        {"Subsystem": 1.3, "Name": 2.8, "Degree q": 1.2, "Design requirement": 3.2},
        (
            [Cell(row.tag, bold=True), row.name, optional(result.degrees.get(row.tag)), required.get(row.tag, "")]
            for row in mitigation.subsystems
        ),
        "Subsystems",
    )
    yield from working(result.working)
    yield from pictures(
        (result.spread and consequence_spread(result.spread, result), "Distribution of the consequence")
    )
