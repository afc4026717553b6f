"""For the worksheet of the expected-failure method."""

from dataclasses import dataclass

from app.methods.expected_failure.distribution import Spread
from app.methods.expected_failure.inputs import ExpectedFailure
from app.web.views.options import Option

_BY_DEGREES = [
    Option("number", "Degree"),
    Option("response-time", "Late"),
    Option("modules", "Modules"),
    Option("distribution", "Distribution"),
]


@dataclass(frozen=True)
class FailureKinds:
    chosen: str
    options: list[Option]


def failure_kinds(assessment: ExpectedFailure, subsystem: str) -> FailureKinds:
    """A subsystem with no degree is binary, and its option is blank so that it shows as chosen."""
    chosen = assessment.degrees[subsystem].kind if subsystem in assessment.degrees else ""
    return FailureKinds(chosen, [Option("pfd" if chosen else "", "Binary"), *_BY_DEGREES])


def spread_note(spread: Spread) -> str:
    note = "A response time or a degree is drawn at its mean, which is all that is known of it."
    return f"From {spread.draws:,} seeded draws. {note}" if spread.is_sampled else note
