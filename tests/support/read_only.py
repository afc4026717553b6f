"""A folder that the tests cannot write, though they run as root."""

import subprocess
from contextlib import contextmanager

from tests.support.tools import program, unavailable


@contextmanager
def read_only_view(folder):
    """The same files through a read-only mount. The folder itself can still be written."""
    (view := folder.with_name(f"{folder.name} read-only 100%25?")).mkdir()
    command = [program("mount"), "--bind", "-o", "ro", folder, view]
    if (run := subprocess.run(command, capture_output=True, text=True)).returncode:
        unavailable(f"A folder cannot be mounted read-only; that needs root ({run.stderr.strip()})")
    try:
        assert subprocess.run([program("touch"), view / "proof"], capture_output=True).returncode
        yield view
    finally:
        subprocess.run([program("umount"), "--lazy", view], check=True)
