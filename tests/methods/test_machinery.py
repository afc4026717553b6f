"""The two machinery methods, alone and in a study."""

import pytest

from app.model.problems import InvalidInputError
from app.study.whole import Study
from tests.support.files import codes, one_assessment, project_of, result_of

PL_C, PL_D = {"S": "S2", "F": "F1", "P": "P1"}, {"S": "S2", "F": "F2", "P": "P1"}
SIL_2 = {"Se": 3, "Fr": 5, "Pr": 4, "Av": 3}


@pytest.mark.parametrize(
    ("path", "level", "pfh", "sil"),
    [
        *(("111", "a", 1e-4, "below-1"), ("112", "b", 1e-5, "1"), ("121", "b", 1e-5, "1"), ("122", "c", 3e-6, "1")),
        *(("211", "c", 3e-6, "1"), ("212", "d", 1e-6, "2"), ("221", "d", 1e-6, "2"), ("222", "e", 1e-7, "3")),
    ],
)
def test_the_sif_gets_the_levels_limit_and_the_band_under_it(path, level, pfh, sil):
    inputs = {key: key + digit for key, digit in zip("SFP", path, strict=True)}
    study = Study.of(project_of(one_assessment("performance-level", **inputs)))
    target = study.sifs["SIF-1"].shown
    assert study.results[0][1].performance_level == level
    assert (target.sil, target.mode, target.required_pfh) == (sil, "high", pfh)
    assert (study.proof.verdict, len(study.proof.not_judged), len(study.proof.on_graph_alone)) == ("holds", 1, 1)


def test_a_machinery_sil_is_a_band_of_pfh():
    study = Study.of(project_of(one_assessment("machinery-sil", sif={"mode": "low"}, **SIL_2)))
    assert study.sifs["SIF-1"].shown.words == "SIL 2 (PFH < 1e-6/h)"
    assert [note.tag for note in (*study.proof.not_judged, *study.proof.on_graph_alone)] == ["H-1", "SIF-1"]


@pytest.mark.parametrize(("method", "inputs"), [("performance-level", PL_D), ("machinery-sil", SIL_2)])
def test_beside_a_lopa_in_low_demand_both_figures_bind(method, inputs):
    # 1e-5 / 2e-4 = 0.05, which alone is SIL 1.
    hazard = {"causes": [{"frequency": 2e-4}], "consequences": [{"category": "Safety", "severity": "Fatality"}]}
    data = one_assessment(method, hazard=hazard, **inputs)
    data["assessments"].append({"tag": "A-2", "hazard": "H-1", "sif": "SIF-1", "method": "lopa"})
    assert Study.of(project_of(data)).sifs["SIF-1"].shown.words == "SIL 2 (PFD ≤ 5.00e-2 and PFH ≤ 1.00e-6/h)"


def test_an_adopted_sil_1_does_not_prove_pl_c():
    data = one_assessment("performance-level", sif={"adopted": {"sil": "1", "mode": "high"}}, **PL_C)
    [row] = Study.of(project_of(data)).proof.exceeded
    assert (row.frequency, row.tolerable_frequency) == (1e-5, 3e-6)


def test_a_project_edits_the_tables():
    tables = {"levels": {"S2 F1 P1": "d"}, "pfh_limits": {"d": "5e-7"}, "sils": {"Se 3 class 11-13": "3"}}
    result = result_of(one_assessment("performance-level", {"machinery": tables}, **PL_C))
    assert (result.performance_level, result.target_pfh, codes(result)) == ("d", 5e-7, ["example-table"])
    result = result_of(one_assessment("machinery-sil", {"machinery": tables | {"sils_origin": "Ours"}}, **SIL_2))
    assert (result.sil, codes(result)) == ("3", ["high-sil"])
    upside_down = {"machinery": {"pfh_limits": {"e": "1e-5"}}}
    assert "limit-implausible" in codes(result_of(one_assessment("performance-level", upside_down, **PL_C)))


def test_a_blank_is_asked_for():
    assert result_of(one_assessment("performance-level", S="S1", P="P1")).missing == ["Choose the exposure (F)."]
    assert result_of(one_assessment("machinery-sil", Se=4, Fr="5", Pr=1)).missing == ["Choose the avoidance (Av)."]


@pytest.mark.parametrize(
    "inputs",
    [{"Av": 2}, {"Se": 5}, {"Fr": True}, {"Pr": "often"}]
    + [{"criteria": {"machinery": wrong}} for wrong in ({"sils": {"Se 9": "1"}}, {"pfh_limits": {"a": 0}})],
)
def test_what_is_not_in_the_table_is_refused(inputs):
    with pytest.raises(InvalidInputError):
        project_of(one_assessment("machinery-sil", **inputs))
