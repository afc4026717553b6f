"""Each file in tests/cases against the results beside it, which come from separate calculations."""

import json

import pytest
from typer.testing import CliRunner

from app.cli.main import cli
from tests.support.files import CASES

FILES = sorted(path for path in CASES.rglob("*.json") if not path.name.endswith(".expected.json"))


def codes(result):
    found = {finding["code"] for finding in result.get("findings", [])}
    return found.union(*(codes(part) for part in result.values() if isinstance(part, dict)))


def assert_matches(want, got):
    for key, value in want.items():
        if key == "findings_include":
            assert set(value) <= codes(got)
        elif key == "findings_exclude":
            assert not set(value) & codes(got)
        elif key == "cut_sets":
            assert {name: sorted(map(sorted, got[key][name])) for name in value} == {
                name: sorted(map(sorted, sets)) for name, sets in value.items()
            }
        elif isinstance(value, dict):
            assert_matches(value, got[key])
        elif isinstance(value, float):
            assert got[key] == pytest.approx(value, rel=1e-9, abs=0), key
        else:
            assert got[key] == value, key


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_case_gives_its_expected_results(path):
    want = json.loads(path.with_suffix(".expected.json").read_text())
    run = CliRunner().invoke(cli, ["evaluate", str(path), "--json", *want.pop("flags", [])])
    if "refused" in want:
        assert (run.exit_code, run.stdout) == (2, "")
        assert want["refused"] in run.stderr
    else:
        assert_matches(want, json.loads(run.stdout))
