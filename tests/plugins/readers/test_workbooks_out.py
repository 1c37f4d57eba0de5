"""A plan's workbook and map files, as other programs see them."""

import csv
import datetime
import json
import shutil
import subprocess
from xml.etree import ElementTree

import openpyxl
import pytest
from support import COSTS, Assignment, cli, example_of

import hillwalk
from hillwalk import Description, PlanTable
from hillwalk_vrp import Vrptw

pytestmark = pytest.mark.usefixtures("plain")
TEXTS = [
    *("=1+1", "<script>alert(1)</script>", "+31 30 123", "@A1", "007", "1.50", "1e5"),
    *("<r>x</r>", "_x0041_", "{=A1}", "http://a.example/", 'a "b", c', "two\nlines", "日本語 🚚"),
]


@pytest.fixture
def noted(tmp_path):
    """A solved instance whose stops have a note, a date, a number and an unread ``arrival``."""
    with (path := tmp_path / "stops.csv").open("w", encoding="utf-8", newline="") as file:
        rows = [
            [f"Stop {x}", 52 + x / 99, 5 + x % 4 / 50, "26:00", "", text, "2027-03-01", x, "gate"]
            for x, text in enumerate(TEXTS)
        ]
        head = [
            "name",
            "latitude",
            "longitude",
            "due",
            "speed",
            "note",
            "ordered",
            "zone",
            "arrival",
        ]
        depot = ["Depot", 52, 5.1, "30:00", 40, "", "", "", ""]
        csv.writer(file).writerows([head, depot, *rows])
    return hillwalk.solve({"problem": "vrptw", "search": "none"}, path)


def records(sheet):
    header, *rows = sheet.iter_rows(values_only=True)
    return [dict(zip(header, row, strict=True)) for row in rows]


def by_stop(rows, heading):
    found = {row["name"]: row.get(heading) for row in rows}
    return [found[f"Stop {number}"] for number in range(len(TEXTS))]


def test_a_workbook_has_real_cells_and_the_users_columns(noted, tmp_path):
    noted.write(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Summary", "Vehicles", "Visits"]
    sheet = book["Visits"]
    rows = records(sheet)
    assert by_stop(rows, "note") == TEXTS
    assert not any(cell.data_type == "f" or cell.hyperlink for row in sheet for cell in row)
    assert by_stop(rows, "zone") == list(range(len(TEXTS)))
    assert set(by_stop(rows, "ordered")) == {datetime.datetime(2027, 3, 1)}
    assert set(by_stop(rows, "due")) == {datetime.timedelta(hours=26)}
    assert set(by_stop(rows, "input arrival")) == {"gate"}
    assert all(isinstance(each, datetime.time) for each in by_stop(rows, "arrival"))
    assert sheet.freeze_panes.endswith("2")
    note = next(cell for cell in sheet[1] if cell.value == "note")
    assert sheet.column_dimensions[note.column_letter].width > len(TEXTS[1])
    summary = {row[0]: row[1:3] for row in book["Summary"].iter_rows(values_only=True)}
    assert summary["objective"][0] == noted.objective
    assert summary["time windows"] == (None, 0)


def test_text_stays_text_in_csv_json_and_maps(noted):
    rows = list(csv.DictReader(noted.text(".csv").lstrip("\ufeff").splitlines(keepends=True)))
    assert by_stop(rows, "note") == [f"'{x}" if x[0] in "=+@" else x for x in TEXTS]
    table = json.loads(noted.text(".json"))["plan"]["tables"][1]
    rows = [dict(zip(table["columns"], row, strict=True)) for row in table["rows"]]
    assert by_stop(rows, "note") == TEXTS
    features = json.loads(noted.text(".geojson"))["features"]
    points = [each["properties"] for each in features if each["geometry"]["type"] == "Point"]
    assert by_stop(points, "note") == TEXTS
    gpx = ElementTree.fromstring(noted.text(".gpx"))
    notes = {each[0].text: each[1].text for each in gpx.findall("{*}wpt")}
    assert all(f"note: {text};" in notes[f"Stop {x}"] for x, text in enumerate(TEXTS))


def test_gpx_has_a_route_for_each_vehicle_through_its_stops():
    result = hillwalk.solve({"problem": "vrptw", "search": "none"}, example_of("vrptw"))
    routes = ElementTree.fromstring(result.text(".gpx")).findall("{*}rte")
    assert [route[0].text for route in routes] == ["vehicle 1", "vehicle 2", "vehicle 3"]
    names = [[point[0].text for point in route.findall("{*}rtept")] for route in routes]
    assert names == [["Depot", *route, "Depot"] for route in result.solution]
    assert routes[0].find("{*}rtept").attrib == {"lat": "52.0907000", "lon": "5.0660000"}


def test_a_workbooks_own_cells_keep_their_types(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["name", "x", "y", "note"])
    notes = [12, "12", datetime.datetime(2027, 3, 1, 8, 30), datetime.timedelta(hours=9), 0.25]
    for number, note in enumerate(notes):
        book.active.append([f"Stop {number}" if number else "Depot", number, number**2, note])
    book.active.append(["Stop 5", 5, 25, 501])
    book.active["D7"].number_format = "00000"
    book.save(tmp_path / "stops.xlsx")
    result = hillwalk.solve({"problem": "cvrp", "search": "none"}, tmp_path / "stops.xlsx")
    found = {row["name"]: row["note"] for row in result.tables["visits"]}
    assert [found[name] for name in sorted(found)] == [*notes, "00501"]


class Awkward(Assignment):
    def describe_solution(self, values):
        names = ["summary", "a/b: [c]?", "History", "'x" * 30, "'x" * 31, ""]
        cells = [
            float("inf"),
            10**17 + 1,
            datetime.timedelta(minutes=-5),
            datetime.date(1850, 1, 1),
        ]
        return Description(tables=[PlanTable(x, ["=a"], [[y] for y in cells]) for x in names])


def test_names_and_values_that_a_workbook_cannot_hold_are_adapted(tmp_path):
    hillwalk.solve({"problem": Awkward, "search": "none"}, COSTS).write(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames[:4] == ["Summary", "Summary 2", "A b   c", "History 2"]
    cells = [cell.value for cell in book.worksheets[1]["A"]]
    assert cells == ["=a", "inf", "100000000000000001", "-00:05", "1850-01-01"]


def test_the_editable_sheet_is_found_after_it_is_moved_and_a_sheet_setting_is_for_the_instance(
    tmp_path,
):
    source = openpyxl.Workbook()
    sheet = source.create_sheet("Tuesday")
    for row in csv.reader(example_of("vrptw").read_text("utf-8").splitlines()):
        sheet.append(row)
    source.save(instance := tmp_path / "week.xlsx")
    recipe = {"problem": {"use": "vrptw", "sheet": "Tuesday"}, "search": "none"}
    result = hillwalk.solve(recipe, instance)
    result.write(path := tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(path)
    book.move_sheet("Visits", -1)
    del book["Summary"]
    book.create_sheet("Mine", 0).append(["vehicle", "name"])
    book.save(path)
    assert hillwalk.verify(recipe, instance, path).solution == result.solution


def test_a_sheet_that_lost_its_name_is_told_from_the_results(tmp_path):
    """The job shop's other sheets have the same columns, so a wrong guess would pass in silence."""
    instance = example_of("jobshop")
    hillwalk.solve({"problem": "jobshop", "search": "none"}, instance).write(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    book["Steps"]["D3"] = 0
    book["Steps"].title = "Mine"
    book.save(tmp_path / "plan.xlsx")
    assert not hillwalk.verify("jobshop", instance, tmp_path / "plan.xlsx").feasible
    book.copy_worksheet(book["Mine"])
    book.save(tmp_path / "plan.xlsx")
    with pytest.raises(hillwalk.InputError, match="cannot tell which sheet is the edited plan"):
        hillwalk.verify("jobshop", instance, tmp_path / "plan.xlsx")


def test_verify_names_a_column_that_the_new_plan_lacks(noted, tmp_path):
    noted.write(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    book["Visits"]["Z1"] = "driver"
    book.save(tmp_path / "plan.xlsx")
    outcome = cli(
        "verify", "vrptw", noted.instance, tmp_path / "plan.xlsx", "--out", tmp_path / "b.csv"
    )
    assert 'the new plan does not have "driver";' in outcome.stderr


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_opens_a_workbook_and_saves_one_that_reads_back(noted, tmp_path):
    noted.write(tmp_path / "plan.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "saved"]
    subprocess.run([*command, "plan.xlsx"], cwd=tmp_path, check=True, capture_output=True)
    saved = tmp_path / "saved" / "plan.xlsx"
    rows = records(openpyxl.load_workbook(saved)["Visits"])
    assert by_stop(rows, "note") == TEXTS
    assert set(by_stop(rows, "due")) == {datetime.timedelta(hours=26)}
    verdict = hillwalk.verify(Vrptw, noted.instance, saved)
    assert verdict.solution == noted.solution
    assert verdict.earlier_score[0]["cost"] == pytest.approx(noted.objective)
