"""Workbooks as spreadsheet programs and libraries write them."""

import datetime
import io
import zipfile

import openpyxl
import pytest
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import hillwalk
from hillwalk import HillwalkWarning, InputError
from hillwalk_tables import read_table

pytestmark = pytest.mark.usefixtures("plain")

PLACES = [["name", "x", "y"], ["A", 0, 0], ["B", 3, 0], ["C", 3, 4]]


@pytest.fixture
def written(tmp_path):
    """Write sheets with XlsxWriter, and let a function finish the first."""

    def write(sheets, finish=None, **options):
        with xlsxwriter.Workbook(tmp_path / "book.xlsx", options) as book:
            for title, rows in sheets.items():
                sheet = book.add_worksheet(title)
                for line, row in enumerate(rows):
                    sheet.write_row(line, 0, row)
            if finish:
                finish(book, book.worksheets()[0])
        return tmp_path / "book.xlsx"

    return write


def edited(path, before, after):
    content = io.BytesIO()
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(content, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(before, after))
    return content.getvalue()


def solved(path, problem="tsp", **parameters):
    settings = {f"problem.{name}": value for name, value in parameters.items()}
    return hillwalk.solve(problem, path, iterations=3, settings=settings)


@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize(
    ("value", "code", "text"),
    [
        (0.5, "h:mm", "12:00:00"),
        (3.25, "h:mm", "78:00:00"),
        (3.25, "[h]:mm:ss", "78:00:00"),
        (70.5, "d hh:mm", "1692:00:00"),
        (1500.0, "[h]", "36000:00:00"),
        (1 / 16, "[mm]:ss", "01:30:00"),
        (0.25, "[$-409]h:mm AM/PM;@", "06:00:00"),
        (1.5, '0.0 "hours"', "1.5"),
        (1.5, "0.0\\h;[Red]0", "1.5"),
        (120, "0.00E+00", "120"),
        (datetime.datetime(2027, 3, 1, 8, 30), "h:mm", "2027-03-01 08:30:00"),
        (datetime.datetime(2027, 3, 1), "dd.mm.yyyy", "2027-03-01"),
    ],
)
def test_a_cell_reads_alike_in_both_date_systems(written, value, code, text, from_1904):
    def finish(book, sheet):
        sheet.write(0, 0, value, book.add_format({"num_format": code}))

    path = written({"Sheet": []}, finish, date_1904=from_1904)
    assert read_table(path).rows[0].cells == [text]


def test_the_cells_are_those_that_openpyxl_reads(write):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.epoch = CALENDAR_MAC_1904
    cells = [
        "a & <b>",
        7,
        -2.5,
        1e-7,
        True,
        datetime.datetime(2027, 3, 1, 8),
        datetime.time(9, 5),
        "東京",
    ]
    book.active.append(cells)
    book.save(content)
    theirs = next(openpyxl.load_workbook(content).active.values)
    assert read_table(write("book.xlsx", content.getvalue())).rows[0].cells == list(
        map(str, theirs)
    )


def test_runs_of_rich_text_are_joined(written):
    def finish(book, sheet):
        sheet.write_rich_string(0, 0, "Mill ", book.add_format({"bold": True}), "Lane")

    assert read_table(written({"Sheet": []}, finish)).rows[0].cells == ["Mill Lane"]


def test_a_formula_without_a_value_matters_only_where_it_is_read(written):
    rows = [[*PLACES[0], "check"], *([*row, "=1+1"] for row in PLACES[1:])]
    result = solved(written({"Sheet": [*rows, ["Total", "=SUM(B2:B4)", "=SUM(C2:C4)"]]}))
    assert result.objective == 12
    assert result.unread[0].endswith('the column "check"; the totals on line 5')
    with pytest.raises(InputError, match='line 5: the formula "=A2&1" has no stored value'):
        solved(written({"Sheet": [*PLACES, ["=A2&1", 1, 1]]}))


def test_formulas_that_are_all_zero_get_a_warning_even_after_a_save(written, write):
    """LibreOffice keeps XlsxWriter's zeros, and drops its request for a calculation."""
    path = written({"Sheet": [*PLACES, ["D", "=B3+1", 9]]})
    with pytest.warns(HillwalkWarning, match="formulas on line 5 were read as their stored 0"):
        solved(write("saved.xlsx", edited(path, b' fullCalcOnLoad="1"', b"")))


def test_values_that_a_writer_gave_its_formulas_are_read(written):
    def finish(book, sheet):
        sheet.write_formula("B3", "=1+2", None, 3)

    assert solved(written({"Sheet": PLACES}, finish)).objective == 12


def test_merged_titles_headings_and_banners_are_no_data(written):
    def finish(book, sheet):
        sheet.merge_range("A1:C1", "Round of week 12")
        sheet.merge_range("A2:A3", "name")
        sheet.merge_range("B2:C2", "position")
        sheet.write_row("B3", ["x", "y"])
        sheet.merge_range("A4:C4", "Morning")
        sheet.merge_range("B5:C5", "")
        sheet.write("B5", 0)
        sheet.write("A5", "A")

    result = solved(written({"Sheet": [*[[]] * 5, *PLACES[2:]]}, finish))
    assert result.objective == 12
    assert result.unread[0].endswith("the banner on line 4; lines 1 and 2, above the header")


def test_a_merged_title_above_a_matrix_is_no_header(written):
    rows = [[], [0, 3, 5], [3, 0, 4], [5, 4, 0]]
    path = written({"Sheet": rows}, lambda _, sheet: sheet.merge_range("A1:C1", "Distances"))
    assert solved(path).objective == 12


def test_hidden_rows_and_sheets_are_named(written):
    def finish(book, sheet):
        sheet.set_row(2, options={"hidden": True})
        book.worksheets()[1].hide()

    with pytest.warns(HillwalkWarning, match="hidden or filtered out, on line 3"):
        result = solved(written({"Round": PLACES, "Old": PLACES, "Empty": []}, finish))
    assert result.objective == 12
    assert result.unread[0].endswith('not read: the sheet "Old"')


def test_one_workbook_holds_the_stops_and_their_matrix(written):
    matrix = [["", "Depot", "A"], ["Depot", 0, 4], ["A", 5, 0]]
    sheets = {
        "Read me": [["Fill in the stops."]],
        "Matrix": matrix,
        "Stops": [["name"], ["Depot"], ["A"]],
    }
    result = solved(written(sheets), "cvrp")
    assert (result.objective, len(result.unread)) == (9, 1)
    matrix[2][1] = "far"
    with pytest.raises(InputError, match=r'book\.xlsx, sheet "Matrix", line 3: expected a number'):
        solved(written(sheets), "cvrp")


def test_the_sheet_that_is_named_for_the_stops_beats_a_list_of_names(written):
    result = solved(written({"Drivers": [["name", "phone"], ["D1", 5]], "Orders": PLACES}), "cvrp")
    assert result.objective == 12
    assert result.unread[0].endswith('not read: the sheet "Drivers"')


def test_cells_far_to_the_right_cost_one_column(written):
    def finish(book, sheet):
        sheet.write_column("XFD1", ["far", 1, 2, 3])

    path = written({"Sheet": PLACES}, finish)
    assert {len(row.cells) for row in read_table(path).rows} == {5}
    assert solved(path).unread[0].endswith('the column "far"')


def test_a_sheet_with_entities_is_refused(written, write):
    doctype = b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet '
    content = edited(written({"Sheet": PLACES}), b"<worksheet ", doctype)
    with pytest.raises(InputError, match="is not an xlsx file, or is damaged"):
        read_table(write("book.xlsx", content))
