"""The guide to models runs, its one-line rules mean what it says, and its plugin installs."""

import json
import re
import shlex

import numpy as np
import pytest
from support import ROOT, build_and_unpack, spawn

import hillwalk

TEXT = (ROOT / "docs/models.md").read_text("utf-8")
GUIDE, PLUGIN = TEXT.split("## A plugin")

ROSTER = ["eelnn--ee--lln", "l--eenn--ell--", "nnn--ll--eee-e", "--eell-nnnn---", "e-------------", "leeeeeelll--nn"]  # fmt: skip
DEPOT = {
    "boolean": [1, 0, 1, 1, 0, 1, 1, 1],
    "integer": [0, 1, 9, 9, 20, 25, 30, 40],
    "sets": [[0, 1, 4, 5, 7], [2], [3], [6]],
    "permutation": [3, 5, 0, 1, 7, 2, 4, 6],
    "lists": [[1, 4, 0, 5, 7], [3, 2, 6], []],
}


def run_blocks(text, scope):
    for block in re.findall(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        exec(compile(block, "models.md", "exec"), scope)
    return scope


def table(heading):
    rows = GUIDE.split(f"| In plain words | {heading} |")[1].split("\n\n")[0]
    found = re.findall(r"^\| (.*?) \| `(.*)` \|$", rows, re.MULTILINE)
    return {words: code.replace("\\|", "|") for words, code in found}


def by_hand(size, price, hours, due, opens, distance, result, **_):
    """Work out, in the tables' order, each rule's total degree and each cost, with plain loops."""
    days = ["".join(row[day] for row in ROSTER) for day in range(14)]
    nights = [row.count("n") for row in ROSTER]
    weekends = [[row[5:7], row[12:]] for row in ROSTER]
    take, start, boxes, order, routes = DEPOT.values()
    done = np.cumsum(hours[order])
    leavings = []
    returns = []
    for route in routes:
        time = 0
        for before, stop in zip([8, *route], route, strict=False):
            time = max(time + distance[before, stop], opens[stop]) + hours[stop]
            leavings.append(time)
            returns.append(time + distance[stop, 8] * (stop == route[-1]))

    def over(numbers, limit):
        return sum(max(0, each - limit) for each in numbers)

    def length(stops):
        return sum(distance[pair] for pair in zip(stops, [*stops[1:], stops[0]], strict=True))

    degrees = [
        sum("n" not in day for day in days),
        sum("e" not in day[:2] for day in days),
        sum(row.count("ne") for row in ROSTER),
        over((len(run) for row in ROSTER for run in row.split("-")), 5),
        sum(run == "-" for row in ROSTER for run in re.findall("-+", row)),
        over((row[day : day + 7].count("n") for row in ROSTER for day in range(8)), 3),
        over((8 * (14 - row.count("-")) + 2 * row.count("n") for row in ROSTER), 80),
        sum(each.count("-") == 1 for pair in weekends for each in pair),
        sum("--" not in pair for pair in weekends),
        sum(day[:2] == "--" for day in days),
        over([max(nights) - min(nights)], 1),
        over([size @ take], 20),
        1,  # item 0 is taken, and item 1 is not
        over((size[box].sum() for box in boxes), 15),
        1,  # items 0 and 1
        1,  # four boxes
        1,  # items 2 and 3
        min(over([start[0] + hours[0]], start[1]), over([start[1] + hours[1]], start[0])),
        5,  # item 2 stands 4 places after item 5
        over(done[:1], due[order[0]]),
        over((size[route].sum() for route in routes), 20),
        over(leavings, 30),
        over(returns, 40),
        1,  # stop 4 is in the first van
        3,  # stop 0 stands 2 places after stop 1
    ]
    initials = [[name[0].replace("o", "-") for name in row] for row in result["shift"]]
    costs = [
        (np.array(initials) != [list(row) for row in ROSTER]).sum(),
        sum((14 - row.count("-")) ** 2 for row in ROSTER),
        40,
        max(size[box].sum() for box in boxes),
        sum(distance[item, number] for number, box in enumerate(boxes) for item in box),
        length(order),
        sum(price[job] * over([end], due[job]) for job, end in zip(order, done, strict=True)),
        sum(length([8, *route]) for route in routes if route),
    ]
    return degrees, costs


@pytest.mark.slow
def test_the_code_runs_and_each_line_of_the_tables_means_its_words():
    before = GUIDE.split("| In plain words | Condition |")[0]
    with hillwalk.uncompiled():
        scope = run_blocks(before.replace("time=1", "iterations=5"), {})
    names = {"-": "off", "e": "early", "l": "late", "n": "night"}
    plans = {"model": [[names[each] for each in row] for row in ROSTER], "depot": DEPOT}

    def score(code, call):
        name = "model" if re.search("shift|works", code) else "depot"
        model = scope[name].snapshot()
        model.terms.clear()
        getattr(model, call)("rule", eval(code, scope))
        verdict = model.verify(plans[name])
        return verdict.violation + verdict.objective

    degrees, costs = by_hand(**scope)
    conditions = {words: score(code, "require") for words, code in table("Condition").items()}
    assert conditions == dict(zip(conditions, degrees, strict=True))
    assert sum(map(bool, degrees)) >= 19
    assert [score(code, "minimize") for code in table("Cost").values()] == costs

    with pytest.warns(hillwalk.HillwalkWarning, match="pinned"):
        scope = run_blocks(GUIDE.replace("time=1", "iterations=5000"), {})
    assert scope["result"].feasible
    assert scope["new"].feasible
    assert list(scope["new"]["shift"][3, 3:6]) == ["off"] * 3


@pytest.mark.slow
def test_the_plugin_installs_and_solves_its_example(tmp_path):
    assert spawn("new-plugin", "exams", cwd=tmp_path).returncode == 0
    files = re.findall(r"^`(.*)`:\n\n```\w+\n((?s:.*?))^```", PLUGIN, re.MULTILINE)
    assert len(files) == 2
    for name, text in files:
        (tmp_path / "hillwalk-exams" / name).write_text(text)
    build_and_unpack(tmp_path / "hillwalk-exams", tmp_path / "site")
    commands = re.findall(r"^hillwalk ((?:solve|verify) .*)", PLUGIN, re.MULTILINE)
    assert len(commands) == 2
    for command in commands:
        done = spawn(*shlex.split(command), "--json", cwd=tmp_path, PYTHONPATH=tmp_path / "site")
        assert done.returncode == 0, done.stderr
        assert json.loads(done.stdout)["objective"] == 3  # a ring of five needs three periods


def test_the_problem_from_a_table_reads_names_and_blanks(plain, write):
    seating = run_blocks(PLUGIN.split("## From a planner's table")[1], {"__name__": __name__})
    recipe = {"problem": {"use": seating["Seating"], "seats": 2}}
    guests = write("guests.csv", "Name,Circle,Avoids\nA,x,B\nB,x,\nC,y,\nD,y,\n")
    result = hillwalk.solve(recipe, guests, iterations=20)
    assert (result.feasible, result.objective) == (True, 0)
    guests = write("friends.csv", "Name,Circle\nA,x\nB,\nC,x\nD,\n")
    result = hillwalk.solve(recipe, guests, iterations=20)
    assert sorted(result.solution) == [["A", "C"], ["B", "D"]]
    assert hillwalk.solve(recipe, write("few.csv", "Name\nA\nB\nC\n"), iterations=1).feasible
