import base64
import copy
import json
import math
import re
import shutil
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from support import cli, example_of, points, refusal

import hillwalk
from hillwalk_report._blocks import Table
from hillwalk_report._findings import findings
from hillwalk_report._moves import neighborhoods
from hillwalk_report._spread import first_time
from hillwalk_study import friedman

HOSTILE = '<script>alert(1)<!-- $x^$ "&amp;'
STUDY = f"""
title = '</title>{HOSTILE}'
seeds = 6
iterations = 150
recipes = [
    {{ use = "tsp/anneal", name = '_{HOSTILE}' }},
    {{ use = "tsp/anneal", name = "walk", set = {{ search.acceptance = "always", search.construction = "random" }} }},
    {{ use = "tsp/anneal", name = "hot", set = {{ search.construction = "random" }} }},
]
instances = [{{ generate = "tsp", size = 25, name = "<script>" }}, {{ generate = "tsp", size = 20 }}]
"""
FRONTS = """
seeds = 3
iterations = 3
recipes = [{ use = "mqap" }]
instances = [{ generate = "mqap", size = 6 }]
"""


def reported(results, *options):
    page = results.with_name(f"{results.stem}.html")
    outcome = cli("report", results, "--out", page, *options)
    assert outcome.exit_code == 0, outcome.output
    return page


def studied(folder, text):
    (folder / "spec.toml").write_text(text)
    assert cli("study", folder / "spec.toml", "--out", folder / "runs").exit_code == 0
    return folder / "runs"


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    instance = tmp_path_factory.mktemp("run") / "<script>.csv"
    shutil.copy(example_of("transport-planning"), instance)
    settings = {
        "observers.0.rules.1.name": f"</div></script>{HOSTILE}",
    }
    with hillwalk.uncompiled():
        found = hillwalk.solve(
            "transport-planning/after",
            instance,
            iterations=200,
            settings=settings | {"problem.serve": 21},
        )
    found.write(instance.with_name("run.json"))
    return instance.with_name("run.json")


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return studied(tmp_path_factory.mktemp("study"), STUDY)


@pytest.mark.slow
def test_a_run_in_the_browser(result, opened):
    page = opened(reported(result))
    assert page.title() == page.inner_text("h1") == "transport-planning: <script>.csv"
    assert page.locator("script").count() == 1
    assert f"</div></script>{HOSTILE}" in page.inner_text("#rules")
    assert {"Score by rule", "Convergence", "Neighborhoods", "Recipe"} < {
        *page.locator("h2").all_inner_texts()
    }
    assert page.locator("#plan + div #the-search").count() == page.locator(".picture").count() == 1
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    frames = json.loads(result.read_text())["trace"]["radar"]["frames"]
    page.focus("#radar-slider")
    for key, frame in (("Home", frames[0]), ("End", frames[-1]), ("ArrowLeft", frames[-2])):
        page.keyboard.press(key)
        assert f"Iteration {frame['iterations']}," in page.inner_text("#radar-moment")
        heights = [
            -float(dot.get_attribute("cy")) for dot in page.locator("#radar-best circle").all()
        ]
        assert list(stats.rankdata(heights)) == list(stats.rankdata([x[0] for x in frame["best"]]))
    assert len(set(heights)) > 1


@pytest.mark.slow
def test_a_study_in_the_browser(study, opened):
    page = opened(reported(study))
    assert page.title() == f"</title>{HOSTILE}"
    assert page.locator("script").count() == 0
    assert page.locator("#gaps tbody td").first.inner_text() == "<script>"
    assert page.locator("img").count() == 3
    page.set_viewport_size({"width": 380, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


def test_the_tests_agree_with_scipy(study):
    text = reported(study).read_text()
    runs = json.loads((study / "study.json").read_text())["runs"]
    gaps = [
        np.array([x["gap"] for x in runs if x["recipe"] == y])
        for y in (f"_{HOSTILE}", "hot", "walk")
    ]
    expected = stats.friedmanchisquare(*gaps).pvalue
    assert friedman(np.array(gaps).T).p == pytest.approx(expected)
    assert "the recipes differ" in text
    least = min(stats.wilcoxon(gaps[x], gaps[y]).pvalue for x, y in ((0, 1), (0, 2), (1, 2)))
    assert f'>{least:.2g}</td><td class="number"><strong>{3 * least:.2g}</strong>' in text


def test_figures_are_exported_with_names_as_text(study, tmp_path):
    reported(study, "--figures", tmp_path, "--format", "svg", "--within", 10)
    assert f"_{HOSTILE}" in "".join(
        ElementTree.parse(tmp_path / "time-to-target.svg").getroot().itertext()
    )
    reported(study, "--figures", tmp_path)
    assert [each.read_bytes()[1:4] for each in tmp_path.glob("*.png")] == [b"PNG"] * 3


@pytest.mark.slow
def test_fronts_and_their_attainment(tmp_path):
    text = reported(studied(tmp_path, FRONTS)).read_text()
    picture = re.search(r'alt="fronts 1" src="data:image/svg\+xml;base64,([^"]+)', text)[1]
    assert b"Attainment" in base64.b64decode(picture)
    assert "Time to target" not in text


def test_a_study_that_lost_a_run_is_still_reported(study, tmp_path):
    folder = shutil.copytree(study, tmp_path / "runs")
    (folder / json.loads((folder / "study.json").read_text())["runs"][0]["file"]).unlink()
    outcome = cli("report", folder, "--out", tmp_path / "page.html")
    assert (outcome.exit_code, outcome.stderr.count("Warning")) == (0, 1)


def test_the_time_to_a_target():
    best = {"seconds": [1, 2, 3, 4], "objective": [99, 120, 110, 101], "violation": [1, 0, 0, 0]}
    cell = {"reference": 100, "maximize": False}
    assert [first_time(best, cell, gap) for gap in (25, 10, 1, 0)] == [2, 3, 4, math.inf]
    assert first_time(best, {"reference": 125, "maximize": True}, 4) == 2


def test_the_findings_tell_a_frozen_search_from_a_hot_one():
    def told(worse):
        best = {"seconds": [0, 1, 20], "objective": [9, 5, 5], "violation": [0, 0, 0]}
        samples = {"seconds": list(range(20)), "search: worse": worse, "a: temperature": [1] * 20}
        trace = {"best": best, "samples": samples}
        return " ".join(findings({"stopped_by": "time", "feasible": True, "trace": trace}))

    assert "froze: it took no worsening move after 3 s" in told([None, 0.1, 0.1, 0.1] + [0] * 16)
    assert "never settled" in told([0.4] * 20)
    assert told([0.01] * 20).startswith("The last improvement came after 1 s, 5% into the run.")
    assert "temperature" not in told([0.01] * 20)


@pytest.mark.slow
def test_the_picture_needs_the_same_instance(result, tmp_path):
    stored = json.loads(result.read_text())
    moved = tmp_path / "moved.json"
    moved.write_text(json.dumps(stored | {"instance": "C:\\gone\\runs.csv"}))
    assert "its instance was not found" in reported(moved).read_text()
    text = example_of("transport-planning").read_text()
    (tmp_path / "runs.csv").write_text(text)
    assert 'aria-label="The plan"' in reported(moved).read_text()
    (tmp_path / "runs.csv").write_text(re.sub(r"(:\d\d),\d+$", r"\1,50", text, flags=re.MULTILINE))
    assert "The solution is not drawn: the solution scores" in reported(moved).read_text()
    options = "--instance", tmp_path / "runs.csv", "--out", tmp_path / "page.html"
    assert "runs.csv: the solution scores" in refusal("report", moved, *options)


def test_without_its_instance_a_result_shows_the_plan_that_it_holds(result, tmp_path):
    def tables(page):
        return re.findall(r'<section id="table-.*?</section>', page.read_text(), re.DOTALL)

    stored = json.loads(result.read_text()) | {"instance": "gone.csv"}
    moved = tmp_path / "moved.json"
    moved.write_text(json.dumps(stored))
    assert tables(reported(moved)) == tables(reported(result)) != []
    stored["plan"]["tables"][0]["rows"][0].pop()
    moved.write_text(json.dumps(stored))
    assert "moved.json: its plan is damaged" in refusal(
        "report", moved, "--out", tmp_path / "x.html"
    )
    moved.write_text(json.dumps(stored | {"plan": None, "feasible": False, "violations": ["late"]}))
    assert "is not feasible</h2><p><strong>Constraints</strong></p><ul><li>late" in (
        reported(moved).read_text()
    )


def test_moves_are_compared_within_their_slot_and_ruins_by_their_trials():
    figures = {"made": 3000, "improving": 0, "gain": 0, "records": 0}
    moves = [
        {"place": "search.ruin.0", "use": "strings", "trials": 1500} | figures,
        {"place": "search.ruin.1", "use": "random", "trials": 10} | figures | {"improving": 1},
        {"place": "search.recreate", "use": "greedy"} | figures,  # as the first release stored it
    ]
    ruins, repairs = (x for x in neighborhoods({"moves": moves}) if isinstance(x, Table))
    assert [row[:4] for row in ruins.rows] == [
        ["strings", 1500, 0, "0.00%"],
        ["random", 10, 1, "10.00%"],
    ]
    assert repairs.rows == [["greedy", 3000]]
    trace = {"best": {"seconds": [1], "objective": [1], "violation": [0]}, "moves": moves}
    assert findings({"stopped_by": "time", "feasible": True, "trace": trace})[1:] == [
        "Of 1,500 trials with strings, none ended in an improvement."
    ]


def test_a_result_shows_itself_in_a_notebook(plain):
    result = hillwalk.solve("tsp/anneal", points(12), iterations=50)
    shown = result._repr_html_()
    assert (shown.count("<img"), "<script" in shown, "<style" in shown) == (2, False, False)
    assert re.search(
        r"Feasible.*Score by rule.*the first 10 of 1\d rows.*convergence", shown, re.DOTALL
    )
    assert hillwalk.verify("tsp", points(12), result)._repr_html_().count("<img") == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1,2,3", "line 1: expected a result as solve --out"),
        ('{"format": 1,\n', "line 2: expected JSON"),
        ('{"format": 2}', "reads format 1, got 2"),
        ('{"iterations": "many"}', 'expected a number at iterations, got "many"'),
    ],
)
def test_other_files_are_refused(write, tmp_path, content, message):
    assert message in refusal(
        "report", write("other.json", content), "--out", tmp_path / "page.html"
    )
    assert not (tmp_path / "page.html").exists()


def test_the_page_never_replaces_the_result(result):
    assert "ending in .html" in refusal("report", result, "--out", result)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["result", "study"])
@given(data=st.data())
@settings(max_examples=12)
def test_a_damaged_file_gives_a_page_or_an_input_error(result, study, kind, data):
    path = result if kind == "result" else study / "study.json"
    whole = holder = copy.deepcopy(json.loads(path.read_text()))
    while True:
        key = data.draw(
            st.sampled_from(list(holder) if isinstance(holder, dict) else range(len(holder)))
        )
        if not (
            holder[key] and isinstance(holder[key], dict | list) and data.draw(st.integers(0, 5))
        ):
            break
        holder = holder[key]
    holder[key] = data.draw(st.sampled_from([None, "", -1, 0, [], {}, [[]], True, "\ud800"]))
    path.with_name("damaged.json").write_text(json.dumps(whole))
    outcome = cli("report", path.with_name("damaged.json"), "--out", path.with_name("damaged.html"))
    assert outcome.exit_code in (0, 2), outcome.output
