from collections.abc import Iterator

from app.charts.bands import pfh_on_bands
from app.exchange.report.blocks import Block, inputs, pictures, working
from app.methods.mem import Mem
from app.methods.method import Case
from app.methods.result import Result
from app.model.quantities import Quantity

ACCOUNT = [
    "By minimum endogenous mortality, one system may add only a small part to a young person's risk of death. "
    "Unless the team gives other figures, that risk is 2e-4 a year, shared among 20 systems. The target PFH is the "
    "resulting rate over the probability that a dangerous failure leads to an accident.",
]


def blocks(case: Case[Mem], result: Result) -> Iterator[Block]:
    given = case.assessment
    rate: dict[str, Quantity] = {"Endogenous mortality, a year": given.mortality, "Systems": given.systems}
    rate = {"Tolerable rate, an hour": given.tolerable_rate_per_hour} if given.tolerable_rate_per_hour.filled else rate
    yield from inputs(
        {
            "Probability of an accident": given.accident_probability,
            **{name: one for name, one in rate.items() if one.filled},
        }
    )
    yield from working(result.working)
    yield from pictures(
        (pfh_on_bands(result.target_pfh) if result.target_pfh else None, "The target among the SIL bands")
    )
