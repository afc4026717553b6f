"""Outside programs. Without one, its tests skip; in CI they fail."""

import os
import shutil

import pytest


def unavailable(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def program(*names):
    return next(filter(None, map(shutil.which, names)), None) or unavailable(
        f"none of these is installed: {', '.join(names)}"
    )
