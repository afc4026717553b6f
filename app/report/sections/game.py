from collections.abc import Iterator

from app.charts.bands import pfh_on_bands
from app.methods.game import Game
from app.methods.method import Case
from app.methods.result import Result
from app.model.text import capitalised
from app.report.blocks import Block, inputs, pictures, working

ACCOUNT = [
    "GAME stands for “globalement au moins équivalent”: overall, the SIF must be at least as safe as a reference. "
    "Its target PFH is the reference's rate an hour: given directly, as demands × failure probabilities, or as "
    "fatalities per person-hour.",
]


def blocks(case: Case[Game], result: Result) -> Iterator[Block]:
    numbers = case.assessment.reference.by_name()
    yield from inputs({capitalised(name): number for name, number in numbers.items()}, "Reference system")
    yield from working(result.working)
    yield from pictures(
        (pfh_on_bands(result.target_pfh) if result.target_pfh else None, "The target among the SIL bands")
    )
