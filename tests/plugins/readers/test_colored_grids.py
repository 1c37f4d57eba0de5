"""A table's colors, in the workbook, in a notebook and on the page."""

import re

import openpyxl
import pytest
from support import COSTS, Assignment

import hillwalk
from hillwalk import Description, PlanTable
from hillwalk_plans import Page
from hillwalk_report._stored_plan import described

pytestmark = pytest.mark.usefixtures("plain")
HOSTILE = '="<b>*'
COLORS = {"E": "#ffd166", "N": "#23307a", HOSTILE: "#000000"}
ROWS = [["E", "E", "off", None, 16], ["B", "N", HOSTILE, None, 8]]
GRID = PlanTable("grid", ["who", "Mon", "Tue", "Wed", "hours"], ROWS, by=["who"], colors=COLORS)


class Colored(Assignment):
    def describe_solution(self, values):
        return Description(tables=[GRID])


def html_of(table, **options):
    page = Page("Ward", **options)
    page.show_plan(Description(tables=[table]), True)
    return page.html()


def test_a_workbook_paints_the_days_and_follows_edits(tmp_path):
    hillwalk.solve({"problem": Colored, "search": "none"}, COSTS).write(tmp_path / "plan.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Grid"]
    painted = {
        cell.coordinate: (cell.fill.fgColor.rgb[2:], cell.font.color.rgb[2:])
        for row in sheet["A2:E3"]
        for cell in row
        if cell.fill.fill_type
    }
    assert painted == {
        "B2": ("FFD166", "000000"),
        "B3": ("23307A", "FFFFFF"),
        "C3": ("000000", "FFFFFF"),
    }
    (days,) = sheet.conditional_formatting
    assert str(days.sqref) == "B2:D3"
    assert [(rule.formula[0], rule.dxf.fill.bgColor.rgb[2:]) for rule in days.rules] == [
        ('EXACT(B2,"E")', "FFD166"),
        ('EXACT(B2,"N")', "23307A"),
        ('EXACT(B2,"=""<b>*")', "000000"),
        ("TRUE", "FFFFFF"),
    ]
    assert (sheet["C3"].value, sheet["C3"].data_type) == (HOSTILE, "s")
    assert sheet["D2"].number_format == "@"
    assert sheet.freeze_panes == "B2"


@pytest.mark.parametrize("notebook", [False, True])
def test_html_paints_the_days_and_not_a_name_without_any_script(notebook):
    pattern = r'<td[^>]*background:(#\w+);color:(#\w+)">(.*?)</td>'
    assert re.findall(pattern, html_of(GRID, notebook=notebook)) == [
        ("#ffd166", "#000000", "E"),
        ("#23307a", "#ffffff", "N"),
        ("#000000", "#ffffff", "=&quot;&lt;b&gt;*"),
    ]


def test_a_stored_plan_keeps_its_colors(tmp_path):
    stored = {"plan": Description(tables=[GRID]).to_dict()}
    assert described(stored, tmp_path).tables[0].colors == COLORS


@pytest.mark.slow
def test_twelve_weeks_are_painted_on_screen_on_paper_and_on_an_owners_sheet(tmp_path, opened):
    days = [f"2027-{day:03}" for day in range(84)]
    colors = {shift: COLORS[shift] for shift in "EN"}
    table = PlanTable("grid", ["who", *days], [["N", *"EN" * 42]], by=["who"], colors=colors)
    (path := tmp_path / "plan.html").write_text(html_of(table), "utf-8")
    fills = "cells => cells.map(cell => cell.style.backgroundColor)"
    expected = ["rgb(255, 209, 102)", "rgb(35, 48, 122)"] * 42
    page = opened(path)
    assert page.eval_on_selector_all("td", fills) == ["", *expected]
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.eval_on_selector_all("tbody tr", "x => x.map(y => y.cells.length)") == [29] * 3
    assert opened(path, "#who=N").eval_on_selector_all(".calendar div", fills) == expected
