"""A job's child process. It reads its task from a folder that only this server's user can write, and answers there."""

import errno
import os
import pickle
import shutil
import sys
import tempfile
import threading
from functools import partial
from importlib import import_module
from pathlib import Path


def main(folder: Path) -> None:
    sys.path.insert(0, str(Path(__file__).resolve().parents[2]))
    # So that nothing is left behind if this process is killed.
    tempfile.tempdir = str(folder)
    threading.Thread(target=_end_with_server, args=(_take_input(), folder), daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(10)
    target, arguments = pickle.loads((folder / "task").read_bytes())
    module, name = target.split(":")
    output = getattr(import_module(module), name)(*arguments, partial(_note_progress, folder))
    (folder / "output").write_bytes(output)


def _take_input() -> int:
    """Move the server's pipe to a descriptor of its own, and leave the null device as standard input.

    On Windows, a library that is being loaded looks at standard input, and waits for any read of it (numpy#24290).
    """
    pipe, null = os.dup(0), os.open(os.devnull, os.O_RDONLY)
    os.dup2(null, 0)
    os.close(null)
    return pipe


def _note_progress(folder: Path, done: float, words: str) -> None:
    # Not kept open, since Windows cannot remove a folder with an open file in it.
    with (folder / "progress").open("a", encoding="utf-8") as log:
        log.write(f"{done:.3f} {words}\n")


def _end_with_server(pipe: int, folder: Path) -> None:
    """A server that is killed can neither stop this process nor clear its folder, but its end of the pipe closes."""
    os.read(pipe, 1)
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(1)


if __name__ == "__main__":
    try:
        main(Path(sys.argv[1]))
    except OSError as error:
        if error.errno != errno.ENOSPC:
            raise
        sys.exit(errno.ENOSPC)
