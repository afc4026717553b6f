"""What may use a shared value."""

from collections.abc import Iterator, Mapping

from app.model.hazard import Hazard, Sharable
from app.model.shared_value import SharedValue

_USERS = {"frequency": "a cause", "probability": "a modifier or an enabler"}


def misuses(hazard: Hazard, values: Mapping[str, SharedValue]) -> Iterator[tuple[Sharable, str]]:
    """The rows that name a value of the wrong kind, each with what to say."""
    for number in hazard.numbers():
        if (value := values.get(number.row.shared)) and value.use != number.use:
            yield number, f"{value.tag} is a {value.use}, so only {_USERS[value.use]} can use it."


def contradictions(hazard: Hazard, values: Mapping[str, SharedValue]) -> Iterator[tuple[Sharable, str]]:
    """The rows that name a value, and give another number too."""
    for number in hazard.numbers():
        value = values.get(number.row.shared)
        if value and value.use == number.use and number.number.exact not in (None, value.number.exact):
            yield (
                number,
                f"This uses the shared value {value.tag}, which is {value.number.text or 'blank'}. Give no number "
                "to use it. If the number is different here, give this row a name of its own.",
            )
