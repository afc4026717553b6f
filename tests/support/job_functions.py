"""What the job tests run in a child process."""

import os
import time


def finish(progress):
    return b"finished"


def halfway_for_ever(progress):
    progress(0.5, "Halfway")
    time.sleep(60)


def die(progress):
    os._exit(9)


def finish_when_told(signal, progress):
    progress(0.5, "Waiting")
    deadline = time.monotonic() + 60
    while not signal.exists() and time.monotonic() < deadline:
        time.sleep(0.02)
    # Long enough for the server to try a report of progress.
    time.sleep(0.4)
    signal.unlink()
    return b"finished"


def read_input(progress):
    """As a library does on Windows while it is loaded."""
    return b"read:" + os.read(0, 1)
