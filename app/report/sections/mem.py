from collections.abc import Iterator
from fractions import Fraction

from app.charts.bands import pfh_on_bands
from app.methods.mem import MORTALITY, SYSTEMS, Mem
from app.methods.method import Case
from app.methods.result import Result
from app.model.figures import figure
from app.model.quantities import Quantity
from app.report.blocks import Block, inputs, pictures, working

ACCOUNT = [
    "By minimum endogenous mortality, one system may add only a small part to a young person's risk of death. "
    "Unless the team gives other figures, that risk is 2e-4 a year, shared among 20 systems. The target PFH is the "
    "resulting rate over the probability that a dangerous failure leads to an accident.",
]


def _or_default(given: Quantity, default: Fraction) -> Quantity:
    return given if given.filled else Quantity(value=figure(default), source="The method's default")


def blocks(case: Case[Mem], result: Result) -> Iterator[Block]:
    given = case.assessment
    rate: dict[str, Quantity] = {"Tolerable rate, an hour": given.tolerable_rate_per_hour}
    if not given.tolerable_rate_per_hour.filled:
        rate = {
            "Endogenous mortality, a year": _or_default(given.mortality, MORTALITY),
            "Systems": _or_default(given.systems, SYSTEMS),
        }
    yield from inputs({"Probability of an accident": given.accident_probability, **rate})
    yield from working(result.working)
    yield from pictures(
        (pfh_on_bands(result.target_pfh) if result.target_pfh else None, "The target among the SIL bands")
    )
