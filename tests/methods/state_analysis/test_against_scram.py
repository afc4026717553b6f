"""Models too large to enumerate, against the fault tree tool SCRAM."""

import subprocess
from xml.etree import ElementTree

import pytest

from benchmarks.models import tangled, zoned
from tests.support.files import result_of
from tests.support.tools import program


def open_psa(model):
    def gate(name, connective, members):
        body = f"<{connective}>{''.join(members)}</{connective}>" if len(members) > 1 else members[0]
        gates.append(f'<define-gate name="{name}">{body}</define-gate>')
        return f'<gate name="{name}"/>'

    gates, earlier = [], []
    fails = {
        tag: gate(tag, "or", [f'<basic-event name="{one}"/>' for one in needs]) for tag, needs in model.needs.items()
    }
    for name, terms in model.rules.items():
        each = [[f"<not>{fails[tag]}</not>" if works else fails[tag] for tag, works in term.items()] for term in terms]
        holds = gate(f"{name}-holds", "or", [gate(f"{name}-{at}", "and", term) for at, term in enumerate(each)])
        gate(name, "and", [holds, *earlier])
        earlier.append(f"<not>{holds}</not>")
    events = [
        f'<define-basic-event name="{tag}"><float value="{pfd}"/></define-basic-event>'
        for tag, pfd in model.pfds.items()
    ]
    return f'<opsa-mef><define-fault-tree name="model">{"".join(gates + events)}</define-fault-tree></opsa-mef>'


@pytest.mark.parametrize("model", [zoned(60, 15, 1), zoned(120, 24, 2), tangled(50, 16, 3)], ids=lambda m: len(m.pfds))
def test_frequencies_agree_with_scram(model, tmp_path):
    (tmp_path / "model.xml").write_text(open_psa(model))
    command = [program("scram"), "--bdd", "--probability", "true", "-l", "1", "model.xml"]
    report = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True, timeout=120).stdout
    theirs = {
        top.get("name"): float(top.get("probability")) for top in ElementTree.fromstring(report).iter("sum-of-products")
    }
    ours = result_of(model.project()).frequencies
    # SCRAM prints six digits.
    assert {name: ours[name] for name in model.rules} == pytest.approx(theirs, rel=1e-5)
