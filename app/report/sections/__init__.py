"""Each method's part of the report: a module named after its key, with an `ACCOUNT` and `blocks(case, result)`."""

from collections.abc import Iterable
from importlib import import_module
from typing import Any, Protocol, cast

from app.methods.method import Case
from app.report.blocks import Block


class Section(Protocol):
    ACCOUNT: list[str]

    def blocks(self, case: Case[Any], result: Any) -> Iterable[Block]: ...


def section(method: str) -> Section:
    return cast(Section, import_module(f"{__name__}.{method.replace('-', '_')}"))
