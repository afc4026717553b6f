"""Fault trees beside SCRAM: `.venv/bin/python -m benchmarks.trees FOLDER`, for a folder of Open-PSA files.

Each tool's start-up, which is its time on a tree of two events, is taken off. Times are of the processor, user and
system, and each is the least of several runs.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from benchmarks.engine import SCRAM
from benchmarks.measuring import SILROOM, Row, process, span

RUNS = 5
MOST_SECONDS = 5
SMALLEST_TREE = """<opsa-mef><define-fault-tree name="smallest">
<define-gate name="top"><and><basic-event name="a"/><basic-event name="b"/></and></define-gate>
<define-basic-event name="a"><float value="0.1"/></define-basic-event>
<define-basic-event name="b"><float value="0.1"/></define-basic-event>
</define-fault-tree></opsa-mef>"""


def processor_time(command: list[object], output: Path) -> float:
    with output.open("w") as stream, subprocess.Popen(list(map(str, command)), stdout=stream) as child:
        _, status, usage = os.wait4(child.pid, 0)
    assert status == 0, f"{command} failed"
    return usage.ru_utime + usage.ru_stime


def beyond_start_up(command: list[object], file: Path, smallest: Path, output: Path) -> tuple[float, float]:
    """The whole time, and that without the start-up. The two take turns, so that a busy spell slows both."""
    runs = [[processor_time([*command, path], output) for path in (smallest, file)] for _ in range(RUNS)]
    start_up, whole = map(min, zip(*runs, strict=True))
    return whole, whole - start_up


def measure(trees: list[Path], folder: Path) -> Iterator[Row]:
    def converted(tree: Path, name: str) -> Path:
        process([*SILROOM, "convert", tree, "-o", folder / name], stderr=subprocess.DEVNULL)
        return folder / name

    (smallest := folder / "smallest.xml").write_text(SMALLEST_TREE)
    smallest_project, output = converted(smallest, "smallest.json"), folder / "output"
    ours = theirs = 0.0
    for tree in trees:
        project = converted(tree, "tree.json")
        whole, own = beyond_start_up([*SILROOM, "evaluate", "--json"], project, smallest_project, output)
        [result] = json.loads(output.read_text())["assessments"].values()
        _, other = beyond_start_up([*SCRAM], tree, smallest, output)
        expected = float(next(ElementTree.parse(output).iter("sum-of-products")).attrib["probability"])
        # SCRAM prints six digits.
        assert math.isclose(result["frequencies"]["Top event"], expected, rel_tol=1e-5), tree
        ours, theirs = ours + own, theirs + other
        times = f"{span(whole)} in all; {span(max(own, 0))} against {span(max(other, 0))} without start-up"
        yield Row(tree.stem, times, span(MOST_SECONDS), whole <= MOST_SECONDS)
    work = f"`evaluate` on {len(trees)} fault trees, summed, without start-up"
    yield Row(work, f"{span(ours)} against {span(theirs)}", "No slower than SCRAM", ours <= theirs)


def main(arguments: list[str]) -> None:
    if len(arguments) != 1 or not (trees := sorted(Path(arguments[0]).glob("*.xml"))):
        sys.exit(__doc__)
    print("| Work | Result | Target | Met |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for row in measure(trees, Path(folder)):
            print(row, flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
