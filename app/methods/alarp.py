"""As low as reasonably practicable: where a risk lies, and whether a further measure is worth its cost."""

from fractions import Fraction
from typing import Literal

import numpy as np
from pydantic import Field

from app.methods.insight.model import SLACK, Floats, Inputs, Model, Targets
from app.methods.method import Case, Method
from app.methods.result import Finding, Result, as_float, blanks
from app.methods.working import multiplied, paired, repeated, worked
from app.model.assessment import Assessment
from app.model.figures import figure, figure_beside
from app.model.parts import Row
from app.model.quantities import Frequency, Positive, Quantity, TolerableFrequency
from app.model.text import Line

Region = Literal["intolerable", "alarp", "broadly-acceptable"]

INTOLERABLE_ABOVE = {"worker": Fraction("1e-3"), "public": Fraction("1e-4")}
ACCEPTABLE_UP_TO = Fraction("1e-6")
_REGIONS = {"intolerable": "intolerable", "alarp": "in the ALARP region", "broadly-acceptable": "broadly acceptable"}
_FACTOR_BELOW_ONE = Finding(
    code="disproportion-below-one", message="A factor under 1 rejects measures that pay for themselves. Use 1 or more."
)


class Harm(Row):
    name: Line = ""
    count: Quantity = Quantity()
    value: Quantity = Field(default=Quantity(), title="value of preventing one")

    noun = "harm"


class Alarp(Assessment):
    group: Literal["", "worker", "public"] = ""
    individual_risk: Frequency = Frequency()
    intolerable_above: TolerableFrequency = TolerableFrequency()
    acceptable_up_to: TolerableFrequency = TolerableFrequency()
    frequency_averted: Frequency = Frequency()
    years: Positive = Positive()
    harms: list[Harm] = Field(default=[], max_length=50)
    disproportion_factor: Positive = Positive()
    cost: Quantity = Quantity()

    @property
    def limits(self) -> tuple[Fraction, Fraction]:
        upper = self.intolerable_above.exact or INTOLERABLE_ABOVE[self.group]
        return self.acceptable_up_to.exact or ACCEPTABLE_UP_TO, upper

    @property
    def named_harms(self) -> dict[str, Harm]:
        """By name, or by number where the name is blank or used twice."""
        names = [harm.name for harm in self.harms]
        return {
            f"“{harm.name}”" if harm.name and names.count(harm.name) == 1 else f"harm {number}": harm
            for number, harm in enumerate(self.harms, 1)
        }

    def costing(self) -> dict[str, Quantity]:
        needed: dict[str, Quantity] = {
            "the frequency averted": self.frequency_averted,
            "the number of years": self.years,
        }
        for name, harm in self.named_harms.items():
            needed |= {f"the count of {name}": harm.count, f"the value of {name}": harm.value}
        return needed | {"the disproportion factor": self.disproportion_factor, "the cost": self.cost}


class AlarpResult(Result):
    region: Region | None = None
    benefit: float | None = None
    justified_spend: float | None = None
    measure_required: bool | None = None


def region_of(risk: Fraction, acceptable_up_to: Fraction, intolerable_above: Fraction) -> Region:
    """Each limit belongs to the region below it.

    >>> region_of(Fraction("1e-3"), ACCEPTABLE_UP_TO, INTOLERABLE_ABOVE["worker"])
    'alarp'
    """
    if risk > intolerable_above:
        return "intolerable"
    return "alarp" if risk > acceptable_up_to else "broadly-acceptable"


def evaluate(case: Case[Alarp]) -> AlarpResult:
    """The region in which a risk lies, and whether a further measure is required. It gives no SIL.

    Equation:
        benefit = frequency averted × years × Σ count × value of preventing one
        justified spend = benefit × disproportion factor

    The measure is required if its cost is at most the justified spend, or if the risk is intolerable.

    Units: the risk and the frequency are per year. Values and the cost are in one currency, and are not discounted.

    Source: the usual cost-benefit test. None of the papers in docs/validation.md works an example of it.

    Example, by hand: a worker's risk of 1e-4 a year lies between 1e-6 and 1e-3, in the ALARP region. The benefit is
    1e-4 × 25 years × 2 deaths × 2,000,000 = 10,000. With a factor of 3, a spend of 30,000 is justified.

    >>> from app.exchange.examples.worked import small_case
    >>> deaths = {"count": 2, "value": 2_000_000}
    >>> measure = {"frequency_averted": 1e-4, "years": 25, "harms": [deaths], "disproportion_factor": 3}
    >>> result = evaluate(small_case("alarp", group="worker", individual_risk=1e-4, cost=20_000, **measure))
    >>> result.region, result.benefit, result.justified_spend, result.measure_required
    ('alarp', 10000.0, 30000.0, True)
    """
    inputs = case.assessment
    missing = [] if inputs.group else ["Choose who is at risk."]
    missing += blanks({"the individual risk": inputs.individual_risk})
    if not missing and inputs.limits[0] > inputs.limits[1]:
        missing.append("Put the broadly acceptable limit below the intolerable one.")
    region = None if missing else region_of(inputs.individual_risk.known, *inputs.limits)
    missing += blanks(inputs.costing()) + ([] if inputs.harms else ["Add the harms that the measure would avert."])
    if missing or region is None:
        result = AlarpResult.incomplete(missing, region=region)
        placed = f"The risk is {_REGIONS[region]}. The cost-benefit test is incomplete." if region else result.summary
        return result.model_copy(update={"summary": placed})

    harms = [number.known for row in inputs.harms for number in (row.count, row.value)]
    harm = paired(harms)
    averted, years, factor = inputs.frequency_averted.known, inputs.years.known, inputs.disproportion_factor.known
    benefit, cost = averted * years * harm, inputs.cost.known
    justified = benefit * factor
    required = region == "intolerable" or cost <= justified
    comparison = "is within" if cost <= justified else "is more than"
    why = f"its cost of {figure(cost)} {comparison} the justified {figure_beside(justified, cost)}"
    return AlarpResult(
        region=region,
        benefit=as_float(benefit),
        justified_spend=as_float(justified),
        measure_required=required,
        findings=[_FACTOR_BELOW_ONE] if factor < 1 else [],
        verdict="Measure required" if required else "Measure not required",
        summary=f"The risk is {_REGIONS[region]}, and the measure is {'required' if required else 'not required'}"
        + (" whatever it costs." if region == "intolerable" else f": {why}."),
        working=[
            worked("Harm of one event", repeated("{} × {}", "+", len(inputs.harms)), harms, paired),
            worked("Benefit", "{} a year × {} years × {}", [averted, years, harm], multiplied),
            worked("Justified spend", "{} × {}", [benefit, factor], multiplied),
        ],
    )


def _model(case: Case[Alarp], result: AlarpResult) -> Model:
    inputs, own = Inputs(), case.assessment

    def row(field: str) -> int:
        name = "number of years" if field == "years" else field.replace("_", " ")
        return inputs.row(f"the {name}", getattr(own, field), own, field)

    risk, cost = row("individual_risk"), row("cost")
    factors = [row(field) for field in ("frequency_averted", "years", "disproportion_factor")]
    counts, worths = (
        [
            inputs.row(f"the {field} of {name}", getattr(named_harm, field), own, "harms", named_harm.id, field)
            for name, named_harm in own.named_harms.items()
        ]
        for field in ("count", "value")
    )
    names = {"acceptable_up_to": "the broadly acceptable limit", "intolerable_above": "the intolerable limit"}
    typed = [
        inputs.row(label, getattr(own, field), own, field) if getattr(own, field).filled else None
        for field, label in names.items()
    ]

    def ratios(values: Floats) -> Floats:
        limits = (float(usual) if at is None else values[at] for at, usual in zip(typed, own.limits, strict=True))
        return np.array([values[risk] / limit for limit in limits])

    def targets(values: Floats) -> Targets:
        justified = values[factors].prod(axis=0) * (values[counts] * values[worths]).sum(axis=0)
        return Targets.of_verdict((ratios(values)[1] <= SLACK) & (values[cost] > justified * SLACK))

    verdicts = {"tolerable": "Measure not required", "not-tolerable": "Measure required"}
    limits = ["Broadly acceptable", "Not intolerable"]
    return Model(inputs, targets, limits, lambda values: {"Without the measure": ratios(values)}, names=verdicts)


def _basis(case: Case[Alarp]) -> object:
    inputs = case.assessment
    limits = (inputs.acceptable_up_to, inputs.intolerable_above)
    return inputs.group, inputs.individual_risk, limits, list(inputs.costing().values())


METHOD = Method(
    key="alarp",
    title="ALARP",
    purpose="Places the risk in its region, and tests a further measure's cost against its benefit. Gives no SIL.",
    inputs=Alarp,
    result=AlarpResult,
    evaluate=evaluate,
    basis=_basis,
    model=_model,
)
