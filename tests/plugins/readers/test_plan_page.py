"""The .html output, in Chromium. The fixture `opened` fails on any request or console message."""

import datetime
import re
import shutil
import subprocess

import pytest
from matplotlib.figure import Figure
from support import cli, example_of

import hillwalk_pictures
from hillwalk import Description, KeyFigure, PlanTable, Rule
from hillwalk_plans import Page

pytestmark = pytest.mark.slow
HOSTILE = "</script><img src=x onerror=alert(1)> \"'&amp; =1+1 #%20 $x^$ Ж東京"
PHONE = {"viewport": {"width": 360, "height": 700}}


def written(folder, tables, figure=None, feasible=True, **parts):
    page = Page("Deliveries")
    page.show_plan(Description(tables=tables, **parts), feasible, figure, ["tolls were not read"])
    (folder / "plan.html").write_text(page.html(), "utf-8")
    return folder / "plan.html"


def routes(stops):
    """Give the tables and the map of some vans, from the number of stops that each makes."""
    visits = [
        [van, f"Stop {index}-{stop}", datetime.timedelta(minutes=480 + stop), f"Day {stop % 2}"]
        for index, (van, count) in enumerate(stops.items())
        for stop in range(count)
    ]
    axes = Figure().add_subplot(aspect="equal")
    for index, van in enumerate(stops):
        (line,) = axes.plot(
            [100 * index, 100 * index + 30], [100 * index] * 2, label=hillwalk_pictures.plain(van)
        )
        hillwalk_pictures.belongs_to(line, "van", van)
    axes.legend()
    summary = [[van, 1000.5 + count] for van, count in stops.items()]
    return [
        PlanTable("visits", ["van", "stop", "arrival", "day"], visits, by=["van", "day"]),
        PlanTable("vans", ["van", "distance"], summary, units={"distance": "km"}, by=["van"]),
    ], axes.figure


def stops_in(text):
    return re.findall(r"Stop \d+-\d+", text)


def printed(page):
    """Give the text of each printed page. What lies beyond the paper's edge is not among it."""
    if not (program := shutil.which("pdftotext")):
        pytest.skip("pdftotext is not installed")
    paper = page.pdf(format="A4")
    done = subprocess.run(
        [program, "-layout", "-", "-"], input=paper, capture_output=True, check=True
    )
    return done.stdout.decode().split("\f")[:-1]


def test_an_owner_is_picked_by_keyboard_and_kept_in_the_address(tmp_path, opened):
    path = written(tmp_path, *routes({"Van 1": 2, "Van 2": 3, "Van 10": 1}))
    page = opened(path)
    assert len(stops_in(page.inner_text("body"))) == 6
    for key in ("Tab", "ArrowDown", "ArrowDown"):
        page.keyboard.press(key)
    assert page.evaluate("location.href").endswith("#van=Van%202")
    for view in (page, opened(path, "#van=Van%202")):
        text = view.inner_text("body")
        assert stops_in(text) == ["Stop 1-0", "Stop 1-1", "Stop 1-2"]
        assert ("1,003.5" in text, "1,002.5" in text) == (True, False)
        assert view.locator(".chosen").get_attribute("data-owner") == "Van 2"
        frame, route = (view.locator(each).bounding_box() for each in (".picture", ".chosen"))
        assert frame["x"] < route["x"] < route["x"] + route["width"] < frame["x"] + frame["width"]
        assert route["width"] > frame["width"] / 3
    page.get_by_label("Day", exact=True).select_option("Day 1")
    assert stops_in(page.inner_text("body")) == ["Stop 0-1", "Stop 1-1"]
    page.get_by_role("button", name="Whole plan").click()
    assert len(stops_in(page.inner_text("body"))) == 6
    assert len(stops_in(opened(path, "#van=%E0").inner_text("body"))) == 6


def test_each_owner_is_printed_on_pages_of_its_own(tmp_path, opened):
    page = opened(written(tmp_path, *routes({"Van 1": 2, "Van 2": 60, "Van 3": 1})))
    page.get_by_role("button", name="A sheet for each van").click()
    pages = printed(page)
    assert [set(re.findall(r"Van \d", x)) for x in pages] == [{f"Van {x}"} for x in (1, 2, 2, 3)]
    assert all("arrival" in each for each in pages)
    assert stops_in(pages[1] + pages[2]) == [f"Stop 1-{stop}" for stop in range(60)]
    page.get_by_label("Van", exact=True).select_option("Van 3")
    (sheet,) = printed(page)
    assert (stops_in(sheet), "1,001.5" in sheet, "Van 1" in sheet) == (["Stop 2-0"], True, False)


@pytest.mark.parametrize("has_scripts", [True, False])
def test_a_wide_table_fits_a_phone_and_the_paper(tmp_path, opened, has_scripts):
    headings = ["nurse", "note", *(f"day {day}" for day in range(50))]
    rows = [[f"N{x}", "unbroken" * 30, *(f"s{x}d{day}." for day in range(50))] for x in (1, 1, 2)]
    path = written(tmp_path, [PlanTable("roster", headings, rows, by=["nurse"])])
    for fragment in ("#nurse=N2", ""):
        page = opened(path, fragment, java_script_enabled=has_scripts, **PHONE)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        paper = "".join(printed(page))
        assert all(f"s2d{day}." in paper for day in range(50))
    assert ("Roster, part 2 of" in paper) == has_scripts


def test_no_row_of_a_long_table_is_lost(tmp_path, opened):
    path = written(tmp_path, *routes({"Van 1": 1500, "Van 2": 100}))
    assert len(stops_in(opened(path, java_script_enabled=False).inner_text("body"))) == 1600
    page = opened(path)
    assert "Stop 1-99" not in page.inner_text("body")
    for event, count in (("beforeprint", 1600), ("afterprint", 1500)):
        page.evaluate("(name) => dispatchEvent(new Event(name))", event)
        assert page.locator("#table-1 tbody tr").count() == count
    page.get_by_label("Find in the tables").fill("1-99 STÖP van")
    assert stops_in(page.inner_text("body")) == ["Stop 1-99"]
    page.get_by_label("Find in the tables").fill("")
    page.get_by_role("button", name="Show all 1,600").click()
    assert len(stops_in(page.inner_text("body"))) == 1600


def test_text_stays_text(tmp_path, opened):
    name = f" {HOSTILE}\r\nsecond line\0\ud800"
    shown = f" {HOSTILE}\nsecond line\ufffd\ufffd"
    tables, figure = routes({name: 2, "Van 2": 1})
    figure.axes[0].set_title("</text></svg><script>alert(1)</script>\x01 $x^$")
    path = written(
        tmp_path,
        [*tables, PlanTable(HOSTILE, [HOSTILE], [[HOSTILE]], by=[HOSTILE])],
        figure,
        feasible=False,
        key_figures=[KeyFigure(HOSTILE, HOSTILE)],
        rules=[Rule(HOSTILE, None, [HOSTILE]), Rule("distance", 2003.5)],
        left_out=[HOSTILE],
    )
    page = opened(path, **PHONE)
    assert (page.locator("script").count(), page.locator("img").count()) == (1, 0)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    for place in (".facts", "#broken", "#left-out", "#score", "#table-3"):
        assert page.inner_text(place).count(HOSTILE) >= 1 + (place != "#left-out")
    assert "</svg><script>" in page.text_content(".picture")
    assert page.locator("#table-1 td").first.text_content() == shown
    page.locator("#table-1 a").first.click()
    page.reload()
    assert stops_in(page.inner_text("body")) == ["Stop 0-0", "Stop 0-1"]
    assert page.locator(".chosen").get_attribute("data-owner") == shown
    assert "This plan is not feasible" in printed(page)[0]


def test_a_run_writes_its_page(tmp_path, opened, plain):
    path = tmp_path / "plan.html"
    assert (
        cli("solve", "vrptw", example_of("vrptw"), "--iterations=5", "--out", path).exit_code == 0
    )
    page = opened(path)
    page.get_by_label("Vehicle", exact=True).select_option(index=1)
    assert page.locator(".sheet").count() == 1 <= page.locator(".chosen").count()
