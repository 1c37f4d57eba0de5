import io

import openpyxl
import pytest

import hillwalk
from hillwalk import HillwalkWarning, InputError
from hillwalk_tables import read_table, require_columns

CLEAN = "name,latitude,longitude\nAachen,50.78,6.08\nBad Ems,50.34,7.71\nCádiz,36.53,-6.3\nDover,51.13,1.31\n"
TOUR = ["Aachen", "Cádiz", "Bad Ems", "Dover"]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def workbook(*sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for index, rows in enumerate(sheets):
        sheet = book.create_sheet(f"Sheet {index + 1}")
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


ROWS = [
    CLEAN.split("\n", maxsplit=1)[0].split(","),
    *(
        [name, float(x), float(y)]
        for name, x, y in (line.split(",") for line in CLEAN.split("\n")[1:-1])
    ),
]


def length(write, content, tour=TOUR, **options):
    settings = {f"problem.{name}": value for name, value in options.items()}
    return hillwalk.verify("tsp", write("table", content), tour, settings=settings).objective


@pytest.mark.parametrize(
    "variant",
    [
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace(",", " | "),
        CLEAN.replace(",", ", "),
        CLEAN.replace("\n", ",,\n,,,,\n\n"),
        CLEAN.replace("name,latitude,longitude", "City, LAT (°) ,Lng"),
        CLEAN.replace("name", "Ort"),
        CLEAN.replace("-", "\u2212"),
        CLEAN.replace("\n", "\n,").replace("name", ",name"),
        CLEAN.replace(",", ";"),
        "Deliveries, week 12\n\n" + CLEAN,
        "Lieferungen;;\n" + EUROPEAN,
        "sep=;\n" + EUROPEAN,
        f"```csv\n{CLEAN}```\n",
        EUROPEAN,
        '"' + EUROPEAN.replace(";", '","').replace("\n", '"\n"')[:-1],
        workbook(ROWS),
        workbook([["Deliveries"], [], *ROWS]),
        workbook([], [[str(cell) for cell in row] for row in ROWS]),
    ],
    ids=lambda _: "",
)
def test_a_variant_gives_the_clean_files_result(write, variant):
    assert length(write, variant) == length(write, CLEAN)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (CLEAN.replace("6.08", "six"), 'line 2: expected a number for "longitude", got "six"'),
        (CLEAN.replace("6.08", "NaN"), 'line 2: expected a number for "longitude", got "NaN"'),
        (CLEAN.replace("6.08", ""), 'line 2: expected a number for "longitude", got ""'),
        (CLEAN.replace("6.08", "6,08"), "line 2: expected 3 cells as in the header, got 4"),
        (EUROPEAN.replace("6,08", "6.08"), "line 2: .* other decimal mark"),
        (CLEAN.replace("50.34", "95"), "line 3: expected a latitude within 90"),
        (CLEAN.replace("Dover", "Aachen"), 'line 5: the name "Aachen" appears again, after line 2'),
        (CLEAN.replace("Dover", '"Dover'), "line 5: a quote opens here"),
        (CLEAN.replace("name", "latitude"), 'line 1: two columns are headed "latitude"'),
        (CLEAN + "Total,50,8\n", "line 6: this looks like a row of totals"),
        (CLEAN.replace("longitude", "height"), 'with "x" and "y" or "latitude" and "longitude"'),
        (CLEAN.split("\n", maxsplit=1)[0], "empty"),
        ("\n\n", "the file is empty"),
        (workbook([*ROWS, ["E", "=1+1", 2]]), 'line 6: the formula "=1\\+1" has no stored value'),
        (b"\xd0\xcf\x11\xe0" + bytes(50), "old or encrypted Excel file"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) and "\n" not in value else "",
)
def test_a_doubtful_table_is_refused_with_its_cause(write, content, expected):
    with pytest.raises(InputError, match=expected):
        length(write, content)


def test_a_missing_header_is_refused_with_each_form_that_would_do(write):
    table = read_table(write("table.csv", "\na,b\n1,2\n"))
    expected = 'line 2: expected JSON, or a table with the columns "a" and "c", or the column "d"'
    with pytest.raises(InputError, match=expected):
        require_columns(table, ["a", "c", "d"], ["a", "c"], ["d"], otherwise="JSON")


def test_a_header_alone_is_a_table_only_where_it_may_be_empty(write):
    table = read_table(write("table.csv", "a,b\n"))
    assert require_columns(table, ["a", "b"], may_be_empty=True).text("a") == []
    with pytest.raises(InputError, match="empty"):
        require_columns(table, ["a", "b"])


def test_a_mark_that_could_group_thousands_must_be_settled(write):
    content = 'name,x,y\nA,0,0\nB,"1,250",0\n'
    with pytest.raises(InputError, match=r'line 3: "1,250" .* decimals or thousands'):
        length(write, content, ["A", "B"])
    assert length(write, content, ["A", "B"], decimal="point") == 2500
    assert length(write, content, ["A", "B"], decimal="comma") == 2.5
    assert length(write, content.replace("A,0", "A,0.0"), ["A", "B"]) == 2500


def test_the_sheet_that_was_read_is_named_if_there_are_several(write):
    content = workbook(ROWS, ROWS[:3])
    with pytest.warns(HillwalkWarning, match='read the sheet "Sheet 1"'):
        length(write, content)
    assert length(write, content, ["Aachen", "Bad Ems"], sheet="Sheet 2") > 0


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        (",X,Y,Z\nX,0,1,20\nY,300,0,4000\nZ,50000,600000,0\n", "XYZ"),
        ("km\nfrom/to,A,B,C\nC,50000,600000,\nA,,1,20\nB,300,,4000\n", "ABC"),
        ("a,b,c\nA,0,1,20\nB,300,0,4000\nC,50000,600000,0\n", "ABC"),
        ("A,km,B,C\n0,A,1,20\n300,B,0,4000\n50000,C,600000,0\n", "ABC"),
        (
            ",A,B,C,Notes\nA,0,1,20,x\nB,300,0,4000,\nC,50000,600000,0,\nSum,50300,600001,4020,\n",
            "ABC",
        ),
        ("A,B,C\n0,1,20\n300,0,4000\n50000,600000,0\n", "ABC"),
        ("A,0,1,20\nB,300,0,4000\nC,50000,600000,0\n", "ABC"),
        (",7,8,9\n7,0,1,20\n8,300,0,4000\n9,50000,600000,0\n", "789"),
        ("0 1 20\n300 0 4000\n50000 600000 0\n", "123"),
        ("Distances\n0;1;20\n300;0;4 000\n50 000;600 000;0\n", "123"),
    ],
    ids=lambda _: "",
)
def test_a_matrix_is_read_from_row_to_column_however_it_is_labeled(write, content, labels):
    assert length(write, content, list(labels)) == 54001
    assert length(write, content, list(labels[::-1])) == 600320


def test_a_triangle_is_a_symmetric_matrix(write):
    assert length(write, ",A,B,C\nA,0\nB,1,0\nC,2.5,4,0\n", list("ABC")) == 7.5


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (",A,B,C\nA,0,1,2\nB,1,0,2\nD,1,2,0\n", '"C" is on one only'),
        (",A,B,C\nA,0,1,2\nB,1,0\nC,1,2,0\n", "line 3: expected 3 entries"),
        ("0,1,2\n1,0,2\n", "line 1: expected 2 entries for a square table"),
        ("1,10,20\n2,30,40\n3,50,60\n", "down its diagonal"),
        ("0,1\n1,nan\n", 'line 2: expected a number for column 2, got "nan"'),
    ],
    ids=lambda _: "",
)
def test_a_table_that_is_no_matrix_is_refused(write, content, expected):
    with pytest.raises(InputError, match=expected):
        length(write, content, [1, 2, 3])
