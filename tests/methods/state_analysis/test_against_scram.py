"""Models too large to enumerate, against the fault tree tool SCRAM."""

import subprocess
from xml.etree import ElementTree

import pytest

from benchmarks.models import tangled, zoned
from tests.support.files import result_of
from tests.support.tools import program


@pytest.mark.parametrize("model", [zoned(60, 15, 1), zoned(120, 24, 2), tangled(50, 16, 3)], ids=lambda m: len(m.pfds))
def test_frequencies_agree_with_scram(model, tmp_path):
    (tmp_path / "model.xml").write_text(f"<opsa-mef>{model.fault_tree()}</opsa-mef>")
    command = [program("scram"), "--bdd", "--probability", "true", "-l", "1", "model.xml"]
    report = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True, timeout=120).stdout
    theirs = {
        top.get("name"): float(top.get("probability")) for top in ElementTree.fromstring(report).iter("sum-of-products")
    }
    ours = result_of(model.project()).frequencies
    # SCRAM prints six digits.
    assert {name: ours[name] for name in model.rules} == pytest.approx(theirs, rel=1e-5)
