import json

from typer.testing import CliRunner

from app.cli.main import cli
from app.exchange.project_file import read_project
from tests.support.fault_trees import event, gate, tree
from tests.support.sheets import HAZOP, SAMPLE_RRFS, SAMPLES, as_csv, rrfs, sample_rows


def run(*words):
    return CliRunner().invoke(cli, list(map(str, words)))


def test_convert_says_what_it_guessed(tmp_path):
    result = run("convert", SAMPLES / "lopa-worksheet.csv", "-o", tmp_path / "study.json")
    assert result.exit_code == 0
    assert "J “Frequency (/yr)”: Cause frequency" in result.stderr
    assert rrfs(read_project((tmp_path / "study.json").read_bytes())) == SAMPLE_RRFS


def test_convert_refuses_an_ambiguous_column_until_it_is_told(tmp_path):
    sheet, output = tmp_path / "sheet.csv", tmp_path / "study.json"
    sheet.write_bytes(as_csv([*row, 9 if at else "IEF"] for at, row in enumerate(sample_rows())))
    result = run("convert", sheet, "-o", output)
    assert (result.exit_code, output.exists()) == (2, False)
    assert "J “Frequency (/yr)” and O “IEF”" in result.stderr
    assert run("convert", sheet, "-o", output, "--column", "O=ignore").exit_code == 0
    assert rrfs(read_project(output.read_bytes())) == SAMPLE_RRFS


def test_convert_names_the_option_for_each_question_and_saves_the_answers(tmp_path):
    sheet, output, mapping = tmp_path / "sheet.csv", tmp_path / "study.json", tmp_path / "team.json"
    sheet.write_text("Scenario,TMEL,Cause,Frequency,Wx,IPL,PFD,Status\nS-1,1e-4,Pump stops,0.05,0.5,LAH-1,0.1,Amber")
    result = run("convert", sheet, "-o", output)
    assert (result.exit_code, output.exists()) == (2, False)
    assert "--column E=ROLE" in result.stderr
    assert '--credit "Amber=no"' in result.stderr
    answers = ["--column", "E=modifier", "--credit", "Amber=no"]
    assert run("convert", sheet, "-o", output, *answers, "--save-mapping", mapping).exit_code == 0
    sheet.write_text("Scenario,Wx,TMEL,Cause,Frequency,IPL,PFD,Status\nS-2,0.2,1e-4,Valve shuts,0.1,PAH-1,0.1,amber")
    assert run("convert", sheet, "-o", output, "--mapping", mapping).exit_code == 0
    # 0.1 × 0.2 / 1e-4
    assert rrfs(read_project(output.read_bytes())) == {"S-2": 200}
    assert "not a mapping" in run("convert", sheet, "--mapping", output).stderr
    assert "=yes or =no" in run("convert", sheet, "--credit", "Amber=maybe").stderr


def test_schema_prints_the_schema():
    assert json.loads(run("schema").stdout)["properties"]["format"] == {"const": "silroom/1"}


def test_convert_reads_a_fault_tree(tmp_path):
    file, output = tmp_path / "tree.xml", tmp_path / "study.json"
    file.write_bytes(tree(gate("top", "xor", "a", "b"), event("a"), event("b")))
    result = run("convert", file, "-o", output)
    assert (result.exit_code, output.exists(), "<xor>" in result.stderr) == (2, False, True)
    file.write_bytes(tree(gate("top", "or", "a", "b"), event("a"), event("b")))
    assert run("convert", file, "-o", output, "--kind", "lopa").exit_code == 2
    assert "is a placeholder" in run("convert", file, "-o", output).stderr
    [result] = json.loads(run("evaluate", output, "--json").stdout)["assessments"].values()
    assert round(result["frequencies"]["Top event"], 12) == 0.19


def test_a_lopa_sheet_is_written_and_converted_back(tmp_path):
    first, sheet, second = (tmp_path / name for name in ("first.json", "lopa.xlsx", "second.json"))
    run("convert", SAMPLES / "lopa-worksheet.csv", "-o", first)
    assert run("lopa-sheet", first, "-o", first).exit_code == 2
    assert run("lopa-sheet", first, "-o", sheet).exit_code == 0
    assert run("convert", sheet, "-o", second).exit_code == 0
    assert second.read_text() == first.read_text()


def test_rows_of_a_hazop_are_picked_and_more_are_added_later(tmp_path):
    sheet, first, second = (tmp_path / name for name in ("hazop.csv", "first.json", "second.json"))
    sheet.write_bytes(as_csv(HAZOP))
    assert run("convert", sheet, "-o", first, "--rows", "5-7").exit_code == 0
    assert "H-2: New: The hazard" in run("convert", sheet, "-o", second, "--rows", "5-7,10", "--into", first).stderr
    notes = json.loads(second.read_text())["notes"]
    assert [(note["tag"], note["hazard"]) for note in notes] == [("ACT-1", "H-1"), ("ACT-2", "H-2")]
    assert "This is for a HAZOP" in run("convert", SAMPLES / "lopa-worksheet.csv", "--rows", "2").stderr
