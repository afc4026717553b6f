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
