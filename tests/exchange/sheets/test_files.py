"""Files as people save them give what clean ones give, or a refusal."""

import csv
import io
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from app.exchange.sheets.opening import open_book
from app.model.problems import InvalidInputError
from tests.support.sheets import (
    SAMPLE_RRFS,
    SAMPLES,
    as_csv,
    as_ods,
    as_xlsx,
    imported,
    planned,
    rrfs,
    said,
    sample_rows,
)

ROWS = sample_rows()
COMMAS = [[cell.replace(".", ",") for cell in row] for row in ROWS]


def with_cell(row, column, text):
    rows = sample_rows()
    rows[row][column] = text
    return rows


def merge_first_hazard(page):
    for column in range(8):
        page.merge_range(1, column, 2, column, ROWS[1][column])


FORMS = {
    "clean": (SAMPLES / "lopa-worksheet.csv").read_bytes(),
    "bom": as_csv(ROWS, encoding="utf-8-sig"),
    "utf-16 tabs": as_csv(ROWS, "\t", "utf-16"),
    "utf-16 unmarked": as_csv(ROWS, encoding="utf-16-be"),
    "decimal commas": as_csv(COMMAS, ";"),
    "quoted decimal commas": as_csv(COMMAS),
    "declared separator": b"sep=;\r\n" + as_csv(COMMAS, ";"),
    "titles": as_csv([["LOPA, unit 3"], ["Date", "2024-01-02"], [], *ROWS, [], ["Checked by J. Smith"]]),
    "empty rows": as_csv([one for row in ROWS for one in (row, [""] * 14)]),
    "upper case": as_csv([[cell.upper() for cell in row] for row in ROWS]),
    "header repeated": as_csv([*ROWS[:2], ROWS[0], *ROWS[2:]]),
    "filled down": as_csv([*ROWS[:2], ROWS[1][:8] + ROWS[2][8:], *ROWS[3:]]),
    "ditto marks": as_csv([*ROWS[:2], ['"'] * 8 + ROWS[2][8:], *ROWS[3:]]),
    "columns reversed": as_csv([row[::-1] for row in ROWS]),
    "counted rows": as_csv([[number or "No.", *row] for number, row in enumerate(ROWS)]),
    "typed forms": as_csv(with_cell(1, 9, "once in 10 years")),
    "two-row header": as_csv(
        [
            *csv.reader(["Hazard,,SIF,Consequence,,,Modifiers,,Initiating event,,IPL 1,,IPL 2,"]),
            *csv.reader(["ID,Description,,Category,Severity,TMEL,Ignition,Occupancy,Name,Frequency,Tag,PFD,Tag,PFD"]),
            *ROWS[1:],
        ]
    ),
    "row of units": as_csv([ROWS[0], [""] * 5 + ["1/yr", "", "", "", "1/yr"], *ROWS[1:]]),
    "xlsx": as_xlsx({"Cover": [["LOPA"]], "Sheet": [[], *(["", *row] for row in ROWS)]}),
    "xlsx merged": as_xlsx({"Sheet": ROWS}, merge_first_hazard),
    "ods": as_ods(ROWS),
    "xls": (SAMPLES / "lopa-worksheet.xls").read_bytes(),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_sample_worksheet_gives_its_targets(form):
    plan = planned(FORMS[form])
    assert not plan.is_blocked, said(plan)
    assert rrfs(plan.outcome.project) == SAMPLE_RRFS
    assert sorted(plan.ledger.fates) == list(range(len(plan.grid.rows)))


@pytest.mark.parametrize(
    ("name", "encoding"), [("Überdruck – 5 °C", "cp1252"), ("Превышение давления в сепараторе", "cp1251")]
)
def test_a_code_page_is_guessed_and_said(name, encoding):
    plan = planned(as_csv(with_cell(1, 1, name), encoding=encoding))
    assert plan.outcome.project.hazards[0].name == name
    assert encoding in said(plan)


ODS_ERROR = (
    '<table:table-cell table:formula="of:=1/0" office:value-type="string" office:string-value="" '
    'calcext:value-type="error"><text:p>#DIV/0!</text:p></table:table-cell>'
)


@pytest.mark.parametrize(
    ("content", "sheet"),
    [
        (as_csv(with_cell(2, 6, "#NV")), ""),
        (as_xlsx({"Sheet": ROWS}, lambda page: page.write_formula(2, 6, "=1/0", None, "#DIV/0!")), ""),
        (as_xlsx({"Sheet": ROWS}, lambda page: page.write_formula(2, 6, "=G2", None, "")), ""),
        (as_ods(with_cell(2, 6, ODS_ERROR)), ""),
        (FORMS["xls"], "With an error"),
    ],
    ids=["csv", "xlsx", "formula without a result", "ods", "xls"],
)
def test_an_error_cell_is_not_the_number_above(content, sheet):
    plan = planned(content, sheet=sheet)
    assert plan.is_blocked
    assert "Unreadable: row 3, column G (Ignition probability)" in said(plan)
    assert rrfs(imported(content, sheet=sheet, blank_unreadable=True)) == SAMPLE_RRFS | {"H-1": None}


@pytest.mark.parametrize(("row", "column"), [(1, 9), (2, 9), (2, 11), (2, 13), (1, 5), (1, 6)])
def test_a_blank_number_leaves_the_result_incomplete(row, column):
    plan = planned(with_cell(row, column, ""))
    assert rrfs(plan.outcome.project) == SAMPLE_RRFS | {"H-1": None}
    assert f"Check: row {row + 1}" in said(plan)


@pytest.mark.parametrize("text", ["1,000", "-0.1", "2024-01-10", "often"])
def test_a_doubtful_number_is_refused_by_its_place(text):
    plan = planned(with_cell(3, 9, text))
    assert plan.is_blocked
    assert "row 4, column J" in said(plan)


def test_a_computed_cell_stays_on_its_band_edge():
    content = as_xlsx({"Sheet": ROWS}, lambda page: page.write_formula(4, 9, "=0.1*0.1", None, 0.1 * 0.1))
    assert rrfs(imported(content))["H-3"] == 10


def test_an_unquoted_decimal_comma_is_refused():
    plan = planned(FORMS["clean"].replace(b"0.05", b"0,05").replace(b"0.2,", b"0,2,"))
    assert plan.is_blocked
    assert "row 3: This row has more cells" in said(plan)


def bomb():
    out = io.BytesIO()
    with ZipFile(out, "w", ZIP_DEFLATED, compresslevel=1) as archive, archive.open("xl/big.xml", "w") as member:
        for _ in range(201):
            member.write(bytes(2**20))
    return out.getvalue()


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: b"x" * (20 * 2**20 + 1), "limit of 20 MB"),
        (bomb, "limit of 200 MB"),
        (lambda: FORMS["xlsx"][:2000], "cannot be opened"),
        (lambda: FORMS["xls"][:2000], "cannot be opened"),
        (lambda: as_csv(with_cell(1, 1, "Überfüllung läuft")).replace(b"Tank", b"T\xe4nk"), "line 4: This is UTF-8"),
        (lambda: b"%PDF-1.7", "not a spreadsheet"),
        (lambda: FORMS["clean"].replace(b"Tank", b'"Tank'), "row 4: A quote opens here"),
    ],
)
def test_a_bad_file_is_refused(make, words):
    with pytest.raises(InvalidInputError, match=words):
        open_book(make(), "sheet")


def test_a_far_cell_does_not_fill_the_memory():
    content = as_xlsx({"Sheet": ROWS}, lambda page: page.write(1_000_000, 16_000, "x"))
    assert "more than 50,000 rows" in said(planned(content))


@pytest.mark.parametrize("content", [b"", b"\n\n", as_csv(ROWS[:1]), b"Fruit,Price\nPear,3\n"])
def test_a_file_with_nothing_to_import_says_so(content):
    assert planned(content).is_blocked
