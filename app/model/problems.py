"""Bad input, told as a place and a cause."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from app.model.parts import Name, Part, Path
from app.model.text import unknown_message

P = TypeVar("P", bound=Part)

_MOST_LISTED = 5_000
_CAUSES = {
    "missing": "This cannot be left blank.",
    "extra_forbidden": "Silroom has no field of this name here. Check its spelling.",
    "string_type": "This must be text.",
    "string_unicode": "This holds a character that is not text.",
    "list_type": "This must be a list.",
    "dict_type": "This must be an object with named fields.",
    "model_type": "This must be an object with named fields.",
}


class Problem(NamedTuple):
    place: Path
    cause: str

    def __str__(self) -> str:
        text = f"{' › '.join(self.place)}: {self.cause}" if self.place else self.cause
        return text.encode(errors="replace").decode()


class InvalidInputError(Exception):
    def __init__(self, *problems: Problem) -> None:
        super().__init__("\n".join(map(str, problems)))
        self.problems = problems

    def under(self, *place: str) -> list[Problem]:
        return [Problem(place + problem.place, problem.cause) for problem in self.problems]


def invalid(cause: str, *place: str) -> InvalidInputError:
    return InvalidInputError(Problem(place, cause))


def validated(shape: type[P], data: object) -> P:
    try:
        return shape.model_validate(data)
    except ValidationError as error:
        # Spelling out each one costs far more than finding it did.
        if error.error_count() > _MOST_LISTED:
            raise invalid(f"There are {error.error_count():,} problems here, too many to list.") from None
        problems = (Problem(tuple(_place(data, found["loc"])), _cause(found)) for found in error.errors())
        raise InvalidInputError(*problems) from None


def row_label(row: object, index: int) -> str:
    """How a reader finds a row of a list: by its tag or name, or else by counting."""
    label = row.get("tag") or row.get("name") if isinstance(row, Mapping) else None
    return label[:80] if isinstance(label, str) and label.strip() else f"number {index + 1}"


def unknown_name(name: Name, declared: Collection[Name]) -> str:
    siblings = [other.text for other in declared if other._replace(text=name.text) == name]
    return "There is " + unknown_message(name.noun, name.text, siblings)


def _place(data: Any, location: tuple[int | str, ...]) -> Iterator[str]:
    for step in location:
        if isinstance(step, int) and isinstance(data, list):
            data = data[step]
            yield row_label(data, step)
        elif isinstance(data, Mapping) and step in data:
            data = data[step]
            yield str(step)
        elif isinstance(data, Mapping) and step == location[-1]:
            yield str(step)


def _cause(error: ErrorDetails) -> str:
    context = error.get("ctx", {})
    match error["type"]:
        case "value_error":
            return str(context["error"])
        case "too_long":
            return f"There are {context['actual_length']:,} here, and the limit is {context['max_length']:,}."
        case "literal_error" | "enum":
            return f"This must be {context['expected']}, not {str(error['input'])[:80]!r}."
    return _CAUSES.get(error["type"], error["msg"] + ".")
