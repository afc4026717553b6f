"""Project files as plain data, and their results."""

import json
from pathlib import Path

from app.exchange.project_file import read_project
from app.methods import registry
from app.methods.insight.questions import SolvedCase

ROOT = Path(__file__).parents[2]
CASES = ROOT / "tests" / "cases"


def case_file(name):
    return json.loads((CASES / f"{name}.json").read_text(encoding="utf-8"))


def project_of(data):
    return read_project(json.dumps(data).encode())


def results_of(data):
    return {case.assessment.tag: registry.evaluate(case) for case in registry.cases(project_of(data))}


def result_of(data):
    return next(iter(results_of(data).values()))


def codes(result):
    return [finding.code for finding in result.findings]


def mitigation_file(pfds, needs, rules, limits, *, frequency=1, hours=None, band_edge="standard", **assessment):
    """One hazard, assessed for its first function. `rules` are pairs of severity and condition."""
    severities = [{"name": name, "tolerable_frequency": limit, "weight": 1} for name, limit in limits.items()]
    mitigation = {
        "frequency": frequency,
        "category": "Harm",
        "subsystems": [{"tag": tag, "pfd": pfd} for tag, pfd in pfds.items()],
        "functions": [{"tag": tag, "needs": list(needed)} for tag, needed in needs.items()],
        "rules": [{"severity": severity, "when": when} for severity, when in rules],
    }
    common = {"tag": "A-1", "hazard": "H-1", "sif": "SIF-1", "method": "state-analysis", "function": next(iter(needs))}
    return {
        "format": "silroom/1",
        "name": "Test",
        "criteria": {"categories": [{"name": "Harm", "severities": severities}], "band_edge": band_edge},
        "sifs": [{"tag": "SIF-1", "proof_test_hours": hours}],
        "hazards": [{"tag": "H-1", "mitigation": mitigation}],
        "assessments": [common | assessment],
    }


def one_assessment(method, criteria=None, hazard=None, sif=None, layers=(), limit="1e-5", **inputs):
    category = {"name": "Safety", "severities": [{"name": "Fatality", "tolerable_frequency": limit}]}
    return {
        "format": "silroom/1",
        "name": "Test",
        "criteria": {"categories": [category], **(criteria or {})},
        "sifs": [{"tag": "SIF-1", **(sif or {})}],
        "layers": list(layers),
        "hazards": [{"tag": "H-1", **(hazard or {})}],
        "assessments": [{"tag": "A-1", "hazard": "H-1", "sif": "SIF-1", "method": method, **inputs}],
    }


def solved_case(data):
    case = next(registry.cases(project_of(data)))
    return SolvedCase(case, registry.evaluate(case))
