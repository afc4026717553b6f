"""Globalement au moins équivalent: a new system must be at least as safe as the one that it replaces.

H. Schäbe, "Definition of Safety Integrity Levels and the Influence of Assumptions, Methods and Principles Used".
"""

from fractions import Fraction
from typing import Literal

from pydantic import Field

from app.methods.hourly import hourly_model, hourly_target
from app.methods.insight.model import Inputs, Model
from app.methods.method import Case, Method
from app.methods.result import Result, Step, blanks
from app.methods.working import divided, multiplied, repeated, worked
from app.model.assessment import Assessment
from app.model.figures import at_most
from app.model.parts import Part, Row
from app.model.quantities import Frequency, HourlyRate, Positive, Probability, Quantity


class FailureProbability(Probability, Row):
    noun = "failure probability"


class ReferenceSystem(Part):
    kind: Literal["rate", "demands", "statistics"] = "rate"
    per_hour: HourlyRate = Field(default=HourlyRate(), title="rate per hour")
    failure_probabilities: list[FailureProbability] = Field(default=[], max_length=20)
    fatalities_per_year: Frequency = Frequency()
    people: Positive = Positive()
    hours_per_year: Positive = Positive()

    def needed(self) -> dict[str, Quantity]:
        """The same as `by_name`, by what a sentence calls them. A numbered one takes no article."""
        return {
            name if isinstance(number, FailureProbability) else f"the {name}": number
            for name, number in self.by_name().items()
        }

    def by_name(self) -> dict[str, Quantity]:
        """The inputs of this kind of reference."""
        if self.kind == "statistics":
            return {
                "number of fatalities a year": self.fatalities_per_year,
                "number of people": self.people,
                "number of hours a year that each is exposed": self.hours_per_year,
            }
        if self.kind == "rate":
            return {"reference system's hourly rate": self.per_hour}
        chances = self.failure_probabilities or [FailureProbability()]
        return {"number of demands an hour": self.per_hour} | {
            f"failure probability {number}": chance for number, chance in enumerate(chances, 1)
        }


class Game(Assessment):
    reference: ReferenceSystem = ReferenceSystem()


def reference_rate(reference: ReferenceSystem) -> tuple[Fraction, str]:
    """The rate an hour, and the sum that gave it.

    It is given, or demands × Π failure probabilities, or fatalities a year / (people × hours a year).

    >>> lookout = {"kind": "demands", "per_hour": 2, "failure_probabilities": [5e-4, 5e-4]}
    >>> reference_rate(ReferenceSystem.model_validate(lookout))
    (Fraction(1, 2000000), '2 × 5e-4 × 5e-4')
    """
    values = [quantity.known for quantity in reference.needed().values()]
    pattern, formula = repeated("{}", "×", len(values)), multiplied
    if reference.kind == "statistics":
        pattern, formula = "{} / ({} × {} h)", divided
    return formula(values), worked("", pattern, values, formula, show=at_most).sum


def evaluate(case: Case[Game]) -> Result:
    """The target PFH at which the SIF is as safe as a reference system.

    Equation, for each kind of reference:
        rate:       PFH = the rate that is given
        demands:    PFH = demands an hour × Π failure probabilities
        statistics: PFH = fatalities a year / (people × hours that each is exposed a year)

    Units: the PFH is dangerous failures per hour.

    Source: H. Schäbe, "Definition of Safety Integrity Levels and the Influence of Assumptions, Methods and
    Principles Used", GAME case a.

    Example, from the source: a lookout gives two signals for each of 2 trains an hour, and each signal fails with a
    probability of 5e-4. The rate is 2 × (5e-4)² = 5e-7 an hour, which is SIL 2.

    >>> from app.exchange.examples.worked import small_case
    >>> lookout = {"kind": "demands", "per_hour": 2, "failure_probabilities": [5e-4, 5e-4]}
    >>> result = evaluate(small_case("game", reference=lookout))
    >>> result.target_pfh, result.sil.label
    (5e-07, 'SIL 2')
    """
    if missing := blanks(case.assessment.reference.needed()):
        return Result.incomplete(missing)
    rate, how = reference_rate(case.assessment.reference)
    working = [Step("Rate of the reference system, and so the target PFH", how, f"{at_most(rate)}/h")]
    convention = "GAME asks only to match the reference system, so the answer follows the reference that was chosen."
    return hourly_target(rate, case.criteria.band_edge, "to be as safe as the reference", convention, working)


def _model(case: Case[Game], result: Result) -> Model:
    inputs, reference = Inputs(), case.assessment.reference
    paths = [
        ("per_hour",),
        *(("failure_probabilities", probability.id) for probability in reference.failure_probabilities),
    ]
    if reference.kind == "statistics":
        paths = [("fatalities_per_year",), ("people",), ("hours_per_year",)]
    rows = [
        inputs.row(label, quantity, case.assessment, "reference", *path)
        for (label, quantity), path in zip(reference.needed().items(), paths, strict=False)
    ]
    split = 1 if reference.kind == "statistics" else len(rows)
    return hourly_model(inputs, rows[:split], rows[split:], 1, result, case.criteria.band_edge)


METHOD = Method(
    key="game",
    title="GAME",
    purpose="At least as safe as a reference: the old system, or the statistics of a similar activity.",
    inputs=Game,
    result=Result,
    evaluate=evaluate,
    basis=lambda case: (case.assessment.reference.kind, list(case.assessment.reference.needed().values())),
    model=_model,
)
