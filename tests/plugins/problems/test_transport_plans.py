"""The plan of transport planning: its tables, and the way back from an edited one."""

import csv
import datetime
import io
import itertools

import pytest
from support import cli, edited, refusal

import hillwalk

NAME = "transport-planning"
RUNS = """serve,3
request,start,end,vehicles,note
Mail,8:00,10:00,2,=1+1
Fuel,9:00,11:00,1,
Food,10:00,12:00,2,chilled
Band,9:30,10:30,4,
"""
both_files = pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
pytestmark = pytest.mark.usefixtures("plain")


@pytest.fixture
def runs(write):
    return write("runs.csv", RUNS)


def test_the_plan_has_times_notes_and_the_reason_for_each_refusal(runs):
    verdict = hillwalk.verify(NAME, runs, ["Mail", "Fuel", "Food"])
    figures = verdict.description.key_figures
    assert {each.name: each.value for each in figures[2:]} == {
        "fleet": 3,
        "requests served": 3,
        "requests to serve": 3,
        "fleet to serve all": 7,
        "all first in use at": datetime.timedelta(hours=9),
    }
    assert verdict.left_out == ['request "Band" is not served: it would take a fleet of 7']
    assert verdict.text(".csv").splitlines()[:2] == [
        "request,start,end,vehicles,served,note",
        "Mail,08:00,10:00,2,yes,'=1+1",
    ]
    assert verdict.text(".txt").splitlines()[1] == "Mail,8:00,10:00,2,yes"


def test_the_duties_fit_the_fleet_and_never_overlap(write):
    text = hillwalk.generate(NAME, 60, seed=3)
    wanted = {x[0]: int(x[3]) for x in list(csv.reader(io.StringIO(text)))[2:42]}
    verdict = hillwalk.verify(NAME, write("runs.csv", text), list(wanted))
    duties = verdict.tables["duties"]
    assert {row["vehicle"] for row in duties} == set(range(1, verdict.objective + 1))
    assert {x: sum(row["request"] == x for row in duties) for x in wanted} == wanted
    for one, other in itertools.pairwise(duties):
        assert one["vehicle"] != other["vehicle"] or one["end"] <= other["start"]


def test_a_request_for_a_vast_fleet_has_no_duties():
    rows = [{"start": 1, "end": 2, "vehicles": 10**9}]
    verdict = hillwalk.verify(NAME, rows, ["1"], settings={"problem.serve": 1})
    assert list(verdict.tables) == ["requests"]


@both_files
def test_edits_are_priced_or_named_as_a_breach(runs, tmp_path, suffix):
    path = tmp_path / f"plan{suffix}"
    hillwalk.verify(NAME, runs, ["Mail", "Fuel", "Food"]).write(path)

    def trade(rows):
        rows[1]["served"] = "no"
        rows[3]["served"] = "Yes"
        rows.reverse()

    assert hillwalk.verify(NAME, runs, edited(path, trade)).objective == 6
    emptied = edited(path, list.clear)
    assert cli("verify", NAME, runs, emptied).exit_code == 3
    assert hillwalk.verify(NAME, runs, emptied).rules[1] == hillwalk.Rule(
        "requests to serve", None, ["0 requests are served, and 3 must be"]
    )
    repeated = edited(path, lambda rows: rows.append(rows[0]))
    assert "line 6: expected a request that no earlier" in refusal("verify", NAME, runs, repeated)
    renamed = edited(path, lambda rows: rows[1].update(request="Fule"))
    assert "line 3: expected the name of a request" in refusal("verify", NAME, runs, renamed)


def test_a_short_json_result_is_not_taken_for_a_table(runs, tmp_path):
    """Its score by rule is near its beginning, with the headings that a plan's summary has."""
    hillwalk.verify(NAME, runs, ["Mail", "Fuel", "Food"]).write(tmp_path / "result.json")
    assert cli("verify", NAME, runs, tmp_path / "result.json").exit_code == 0
