"""A job's child process. It reads its task from a folder that only this server's user can write, and answers there."""

import errno
import os
import pickle
import shutil
import sys
import tempfile
import threading
from importlib import import_module
from pathlib import Path


def main(folder: Path) -> None:
    sys.path.insert(0, str(Path(__file__).resolve().parents[2]))
    # So that nothing is left behind if this process is killed.
    tempfile.tempdir = str(folder)
    threading.Thread(target=_end_with_server, args=(folder,), daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(10)
    target, arguments = pickle.loads((folder / "task").read_bytes())
    module, name = target.split(":")
    with (folder / "progress").open("w", buffering=1, encoding="utf-8") as log:
        output = getattr(import_module(module), name)(
            *arguments, lambda done, words: log.write(f"{done:.3f} {words}\n")
        )
    (folder / "output").write_bytes(output)


def _end_with_server(folder: Path) -> None:
    """A server that is killed can neither stop this process nor clear its folder, but its end of the pipe closes."""
    os.read(sys.stdin.fileno(), 1)
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(1)


if __name__ == "__main__":
    try:
        main(Path(sys.argv[1]))
    except OSError as error:
        if error.errno != errno.ENOSPC:
            raise
        sys.exit(errno.ENOSPC)
