"""A job's child process. It reads its task from a folder that only this server's user can write, and answers there."""

import os
import pickle
import sys
import tempfile
from importlib import import_module
from pathlib import Path


def main(folder: Path) -> None:
    sys.path.insert(0, str(Path(__file__).resolve().parents[2]))
    # So that nothing is left behind if this process is killed.
    tempfile.tempdir = str(folder)
    if hasattr(os, "nice"):
        os.nice(10)
    target, arguments = pickle.loads((folder / "task").read_bytes())
    module, name = target.split(":")
    with (folder / "progress").open("w", buffering=1, encoding="utf-8") as log:
        output = getattr(import_module(module), name)(
            *arguments, lambda done, words: log.write(f"{done:.3f} {words}\n")
        )
    (folder / "output").write_bytes(output)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
