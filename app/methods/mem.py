"""Minimum endogenous mortality: a new system may add only a small part to a young person's risk of death.

H. Schäbe, "Definition of Safety Integrity Levels and the Influence of Assumptions, Methods and Principles Used".
"""

from fractions import Fraction

from app.methods.hourly import hourly_model, hourly_target
from app.methods.insight.model import Inputs, Model
from app.methods.method import Case, Method
from app.methods.result import Finding, Result, Step, blanks
from app.methods.working import carried, divided, worked
from app.model.assessment import Assessment
from app.model.figures import at_most, figure
from app.model.quantities import HourlyRate, Positive, Probability, TolerableFrequency
from app.model.sil import Sil
from app.model.typed_numbers import HOURS_PER_YEAR

MORTALITY = Fraction("2e-4")
SYSTEMS = Fraction(20)
_RATE = "Tolerable rate for one system"


class Mem(Assessment):
    tolerable_rate_per_hour: HourlyRate = HourlyRate()
    mortality: TolerableFrequency = TolerableFrequency()
    systems: Positive = Positive()
    accident_probability: Probability = Probability()


def tolerable_rate(mortality: Fraction = MORTALITY, systems: Fraction = SYSTEMS) -> Fraction:
    """Deaths an hour that one system may cause: the yearly mortality, shared among the systems.

    >>> figure(tolerable_rate())
    '1.14e-9'
    """
    return mortality / systems / HOURS_PER_YEAR


def evaluate(case: Case[Mem]) -> Result:
    """The target PFH at which the system adds little to one person's risk of death.

    Equation:
        PFH = tolerable rate / probability that a dangerous failure leads to an accident
        tolerable rate, unless it is given = mortality / number of systems / 8,760

    Units: the PFH and the tolerable rate are per hour. The mortality is per year.

    Source: H. Schäbe, "Definition of Safety Integrity Levels and the Influence of Assumptions, Methods and
    Principles Used", the track worker warning system.

    Example, from the source: 1e-9 an hour is tolerable, and 20% of failures lead to an accident. The target is
    1e-9 / 0.2 = 5e-9 an hour, which is SIL 4.

    >>> from app.exchange.examples.worked import small_case
    >>> result = evaluate(small_case("mem", tolerable_rate_per_hour=1e-9, accident_probability="20%"))
    >>> result.target_pfh, result.sil.label
    (5e-09, 'SIL 4')
    """
    inputs = case.assessment
    if missing := blanks({"the probability that a failure leads to an accident": inputs.accident_probability}):
        return Result.incomplete(missing)
    rate, how = inputs.tolerable_rate_per_hour.exact, Step(_RATE, "as given", "")
    if rate is None:
        mortality, systems = inputs.mortality.exact or MORTALITY, inputs.systems.exact or SYSTEMS
        rate = tolerable_rate(mortality, systems)
        how = worked(_RATE, "{} a year / {} / 8,760 h", [mortality, systems], lambda given: tolerable_rate(*given))
    chance = inputs.accident_probability.known
    if chance == 0:
        return Result(sil=Sil.NONE, summary="A failure of the SIF never leads to an accident.")
    working = [
        how._replace(value=f"{carried(rate)}/h, or {carried(rate * HOURS_PER_YEAR)} a year"),
        worked("Target PFH", "{} / {}", [rate, chance], divided, "/h", at_most),
    ]
    findings = []
    if rate * HOURS_PER_YEAR > MORTALITY:
        message = f"{figure(rate)} an hour is more than the whole endogenous mortality. For a yearly figure, add “/yr”."
        findings.append(Finding(code="rate-above-mortality", message=message))
    convention = "MEM holds the risk to that of everyday life, which is usually the strictest yardstick."
    aim = f"to keep its risk to one person within {figure(rate)} an hour"
    return hourly_target(rate / chance, case.criteria.band_edge, aim, convention, working, findings)


def _model(case: Case[Mem], result: Result) -> Model:
    inputs, own = Inputs(), case.assessment

    def rows(label: str, field: str) -> list[int]:
        return [inputs.row(label, getattr(own, field), own, field)] if getattr(own, field).filled else []

    times, over = (
        rows("the tolerable hourly rate", "tolerable_rate_per_hour"),
        rows("the probability of an accident", "accident_probability"),
    )
    scale = Fraction(1)
    if not times:
        times, systems = rows("the yearly mortality", "mortality"), rows("the number of systems", "systems")
        scale, over = (
            tolerable_rate(Fraction(1) if times else MORTALITY, Fraction(1) if systems else SYSTEMS),
            over + systems,
        )
    return hourly_model(inputs, times, over, float(scale), result, case.criteria.band_edge)


def _basis(case: Case[Mem]) -> object:
    inputs = case.assessment
    return inputs.tolerable_rate_per_hour, inputs.mortality, inputs.systems, inputs.accident_probability


METHOD = Method(
    key="mem",
    title="MEM",
    purpose="Minimum endogenous mortality: the system may add little to a person's everyday risk.",
    inputs=Mem,
    result=Result,
    evaluate=evaluate,
    basis=_basis,
    model=_model,
)
