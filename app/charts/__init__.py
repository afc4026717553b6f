"""Results in, SVG out. A chart carries its own colours, so it looks the same wherever it is shown."""

from importlib import import_module
from types import ModuleType


def __getattr__(name: str) -> ModuleType:
    """Templates reach any module here as `charts.<name>`, so a method's chart is listed nowhere."""
    try:
        return import_module(f"{__name__}.{name}")
    except ModuleNotFoundError as error:
        if error.name != f"{__name__}.{name}":
            raise
        raise AttributeError(f"There is no chart module {name!r}.") from None
