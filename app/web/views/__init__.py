"""View models: what a template shows, worked out in typed Python. A template formats and never calculates."""

from importlib import import_module
from types import ModuleType


def __getattr__(name: str) -> ModuleType:
    """Templates reach any module here as `views.<name>`, so a method's view model is listed nowhere."""
    try:
        return import_module(f"{__name__}.{name}")
    except ModuleNotFoundError as error:
        if error.name != f"{__name__}.{name}":
            raise
        raise AttributeError(f"There is no view module {name!r}.") from None
