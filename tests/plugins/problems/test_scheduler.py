"""The scheduler's configurations and modes, checked by code that shares nothing with its builder."""

import csv
import datetime
import itertools
import math
import shutil

import numpy as np
import pytest
from support import cli_json, example_of, shortest_tour

import hillwalk
from hillwalk import InputError

EXAMPLES = example_of("scheduler").parents[1]


def rows_of(model, name):
    with (EXAMPLES / model / f"{name}.csv").open() as file:
        return {next(iter(row.values())): row for row in csv.DictReader(file)}


def solved(model, iterations=20_000, **options):
    return hillwalk.solve(
        "scheduler", EXAMPLES / model / "model.toml", iterations=iterations, **options
    )


def by_resource(solution):
    lines = {}
    for row in sorted((row for row in solution if row["resource"]), key=lambda row: row["start"]):
        lines.setdefault(row["resource"], []).append(row)
    return lines


def test_the_tour_is_the_shortest():
    distances = np.loadtxt(EXAMPLES / "tour" / "distances.csv", delimiter=",")
    result = solved("tour")
    cities = [0, *(int(row["task"]) - 1 for row in by_resource(result.solution)["1"])]
    length = sum(distances[leg] for leg in itertools.pairwise(cities))
    assert (cities[-1], result.objective, length) == (0, length, shortest_tour(distances))


def test_the_job_shop_agrees_with_the_jobshop_plugin():
    steps, result = rows_of("jobshop", "steps"), solved("jobshop")
    table = [
        {"job": name.split()[0], "machine": row["machine"], "duration": row["duration"]}
        for name, row in steps.items()
    ]
    starts = {row["task"]: row["start"] for row in result.solution}
    jobs = itertools.groupby(steps, lambda name: name.split()[0])
    verdict = hillwalk.verify("jobshop", table, [[starts[x] for x in own] for _, own in jobs])
    assert (
        result.objective
        == verdict.objective
        == hillwalk.solve("jobshop", table, iterations=2).objective
    )


def test_the_assignment_is_the_most_profitable():
    profits, loads, agents = (rows_of("assignment", x) for x in ("profits", "loads", "agents"))

    def profit(chosen):
        used = {x: sum(int(loads[job][x]) for job in chosen if chosen[job] == x) for x in agents}
        fits = all(used[x] <= int(agents[x]["capacity"]) for x in agents)
        return sum(int(profits[job][chosen[job]]) for job in profits) * fits

    result, choices = solved("assignment"), itertools.product(agents, repeat=len(profits))
    best = max(profit(dict(zip(profits, each, strict=True))) for each in choices)
    assert result.objective == profit({x["task"]: x["resource"] for x in result.solution}) == best


def test_deliveries_keep_their_windows_and_are_the_shortest():
    customers = {
        k: {x: int(v[x]) for x in v if x != "name"}
        for k, v in rows_of("delivery", "customers").items()
    }

    def length(names):
        time, driven, here = 0, 0, (30, 30)
        for stop in map(customers.get, names):
            leg, here = math.dist(here, (stop["x"], stop["y"])), (stop["x"], stop["y"])
            time, driven = max(time + leg, stop["earliest"]), driven + leg
            time += stop["service"] if time <= stop["latest"] else math.inf
        fits = (
            sum(customers[x]["load"] for x in names) <= 60
            and time + math.dist(here, (30, 30)) <= 240
        )
        return driven + math.dist(here, (30, 30)) if fits else math.inf

    result = solved("delivery")
    routes = [[row["task"] for row in own] for own in by_resource(result.solution).values()]
    best = min(
        length(x[:cut]) + length(x[cut:])
        for x in itertools.permutations(customers)
        for cut in (2, 3)
    )
    assert result.objective == pytest.approx(sum(map(length, routes))) == pytest.approx(best)
    for row in result.solution:
        assert (
            customers[row["task"]]["earliest"] <= row["start"] <= customers[row["task"]]["latest"]
        )


def test_the_roster_keeps_skills_leave_and_rest():
    shifts, staff, leave = (rows_of("roster", x) for x in ("shifts", "staff", "leave"))
    result, moment = solved("roster", 2000), datetime.datetime.fromisoformat
    assert (result.feasible, len(result.solution)) == (True, len(shifts))
    for name, own in by_resource(result.solution).items():
        for row in own:
            shift, away = shifts[row["task"]], leave.get(name, {"first": "9", "last": ""})
            assert (row["start"], row["end"][-5:]) == (
                f"{shift['date']} {shift['begins']}",
                shift["ends"],
            )
            assert shift["skill"] in staff[name]["skills"]
            assert row["end"][:10] < away["first"] or row["start"][:10] > away["last"]
        for one, other in itertools.pairwise(own):
            assert moment(other["start"]) - moment(one["end"]) >= datetime.timedelta(hours=11)


def random_model(seed, multitasking):
    rng = np.random.default_rng(seed)
    columns = {
        "length": (1, 6),
        "load": (1, 4),
        "wanted": (0, 25),
        "ban": (0, 25),
        "family": (0, 2),
    }
    return {
        "tables": {
            "tasks": [
                {"name": f"T{n}"} | {x: int(rng.integers(*columns[x])) for x in columns}
                for n in range(10)
            ],
            "resources": [{"name": f"R{n}", "closed": int(rng.integers(25))} for n in range(2)],
        },
        "window": {"start": 2, "end": 30},
        "settings": {
            "multitasking": multitasking,
            "unassigned": "allowed",
            "duration": "task.length",
            "best_time": "task.wanted",
            "setup": "1 + (previous.family != task.family) if previous else 1",
            "wrapup": "task.family if next else 1",
            "task_unavailable": "[(task.ban, task.ban + 4)]",
            "resource_unavailable": "[(resource.closed, resource.closed + 2)]",
            "contribution": "[task.load]",
            "threshold": "[9]" if multitasking == "none" else "[4]",
        }
        | ({"groupable": "task.family == other.family"} if multitasking == "grouped" else {}),
    }


def is_legal(model, starts, resource):
    """Judge one resource's tasks. Of those that start together, the first placed leads."""
    tasks, mode = (
        {x["name"]: x for x in model["tables"]["tasks"]},
        model["settings"]["multitasking"],
    )
    groups = {}
    for name, start in starts.items():
        groups.setdefault((start, "" if mode == "grouped" else name), []).append(tasks[name])
        if (
            start < tasks[name]["ban"] + 4 and start + tasks[name]["length"] > tasks[name]["ban"]
        ) or start < 2:
            return False
    entries, usage = sorted(groups.items()), np.zeros(99)
    for index, ((start, _), (leader, *others)) in enumerate(entries):
        chained = mode != "ungrouped"
        before = 1 + (
            chained and index > 0 and entries[index - 1][1][0]["family"] != leader["family"]
        )
        after = leader["family"] if chained and index + 1 < len(entries) else 1
        first, last = start - before, start + leader["length"] + after
        load = sum(each["load"] for each in (leader, *others))
        unlike = any(
            x["family"] != leader["family"] or x["length"] > leader["length"] for x in others
        )
        if (
            first < 2
            or last > 30
            or unlike
            or load > 4
            or (first < resource["closed"] + 2 and last > resource["closed"])
        ):
            return False
        usage[first:last] += 4 if chained else load
    return usage.max() <= 4 and (mode != "none" or sum(tasks[x]["load"] for x in starts) <= 9)


@pytest.mark.parametrize("multitasking", ["none", "ungrouped", "grouped"])
@pytest.mark.parametrize("seed", range(8))
def test_each_task_gets_the_legal_start_nearest_to_its_best_time(plain, multitasking, seed):
    model = random_model(seed, multitasking)
    resources, tasks = (
        model["tables"]["resources"],
        {x["name"]: x for x in model["tables"]["tasks"]},
    )
    placed = {each["name"]: {} for each in resources}
    for row in hillwalk.solve("scheduler", model, iterations=0).solution:
        wanted = tasks[row["task"]]["wanted"]
        legal = {
            (each["name"], start): abs(start - wanted)
            for each, start in itertools.product(resources, range(31))
            if is_legal(model, placed[each["name"]] | {row["task"]: start}, each)
        }
        assert legal.get((row["resource"], row["start"])) == min(legal.values(), default=None)
        if row["resource"]:
            placed[row["resource"]][row["task"]] = row["start"]


def test_frozen_assignments_stay_while_the_rest_is_planned_again(plain, tmp_path):
    folder = shutil.copytree(EXAMPLES / "roster", tmp_path / "roster")
    first = hillwalk.solve("scheduler", folder / "model.toml", iterations=0)
    first.write(folder / "week.csv")
    early = [row for row in first.solution if row["start"] and row["start"] < "2027-03-03"]
    sick = next(row["resource"] for row in first.solution if (row["start"] or "") > "2027-03-04")
    with (folder / "leave.csv").open("a") as file:
        file.write(f"{sick},2027-03-04,2027-03-08\n")
    settings = {"problem.frozen": "week.csv", "problem.frozen_before": "2027-03-03"}
    second = hillwalk.solve(
        "scheduler", folder / "model.toml", iterations=0, seed=1, settings=settings
    )
    assert second.solution[: len(early)] == early
    assert all(row["start"] < "2027-03-04" for row in second.solution if row["resource"] == sick)
    whole = hillwalk.solve(
        "scheduler", folder / "model.toml", iterations=0, settings={"problem.frozen": "week.csv"}
    )
    assert any("is frozen at a start that is not legal" in each for each in whole.violations)


@pytest.mark.slow
@pytest.mark.parametrize("multitasking", ["none", "ungrouped", "grouped"])
@pytest.mark.parametrize("seed", range(2))
def test_an_edited_schedule_is_feasible_if_and_only_if_it_is_legal(plain, multitasking, seed):
    """Each edit moves one task, in half of the cases to where another starts."""
    model, rng = random_model(seed, multitasking), np.random.default_rng(seed)
    lengths = {each["name"]: each["length"] for each in model["tables"]["tasks"]}
    rows = hillwalk.solve("scheduler", model, iterations=0).solution
    rows, verdicts = [{x: row[x] for x in ("task", "resource", "start")} for row in rows], set()
    for _ in range(30):
        edited = [dict(row) for row in rows]
        moved, other = rng.choice(edited, 2)
        if other["resource"] and rng.random() < 0.5:
            moved |= {"resource": other["resource"], "start": other["start"]}
        elif moved["resource"]:
            moved["start"] += int(rng.integers(-3, 4))
        else:
            moved |= {"resource": f"R{rng.integers(2)}", "start": int(rng.integers(30))}
        edited.sort(key=lambda row: -lengths[row["task"]])
        legal = all(
            is_legal(model, {x["task"]: x["start"] for x in edited if x["resource"] == name}, each)
            for each in model["tables"]["resources"]
            for name in [each["name"]]
        )
        assert hillwalk.verify("scheduler", model, edited).feasible == legal
        rows = edited if legal else rows
        verdicts.add(legal)
    assert verdicts == {True, False}


def test_a_schedule_that_was_edited_is_scored_as_it_stands(write):
    model = write(
        "m.toml",
        '[tables]\ntasks = [{name="A"}]\n[settings]\nduration = 5\ncriterion = "max(end(t) for t in tasks)"',
    )
    edited = write("edited.csv", "task,resource,start\nA,1,7\n")
    for frozen in ([], ["--set", f"problem.frozen={edited}"]):
        assert cli_json("verify", "scheduler", model, edited, *frozen)["objective"] == 12


def test_an_unassigned_task_takes_its_dependents_along_and_says_why(plain):
    model = {
        "tables": {
            "tasks": [
                {"name": "A", "fits": "no"},
                {"name": "B", "fits": "yes", "after": "A"},
                {"name": "C", "fits": "yes"},
            ]
        },
        "settings": {
            "capability": "task.fits",
            "prerequisites": "[tasks[task.after]]",
            "duration": "1 / 0",
        },
    }
    assert set(hillwalk.solve("scheduler", model, iterations=0).violations) == {
        'the formula duration gives no usable number for "C"',
        '"A" is unassigned: no resource is capable of it',
        '"B" is unassigned: so is a prerequisite',
        '"C" is unassigned: no resource has time or room',
    }


def test_a_table_beside_the_tasks_can_be_empty(plain, tmp_path):
    folder = shutil.copytree(EXAMPLES / "roster", tmp_path / "roster")
    (folder / "leave.csv").write_text("who,first,last\n")
    assert hillwalk.solve("scheduler", folder / "model.toml", iterations=0).measures == {
        "unassigned": 0
    }


def test_circular_prerequisites_are_refused():
    model = {
        "tables": {"tasks": [{"name": "A"}, {"name": "B"}]},
        "settings": {"prerequisites": "[t for t in tasks if t != task]"},
    }
    with pytest.raises(InputError, match='prerequisites go in a circle: "A", "B", "A"'):
        hillwalk.solve("scheduler", model)


@pytest.mark.parametrize("model", ["oven", "roster", "assignment", "tour"])
def test_the_examples_are_written_and_drawn(tmp_path, model):
    path, out, picture = (
        EXAMPLES / model / "model.toml",
        tmp_path / "plan.csv",
        tmp_path / "plan.png",
    )
    result = solved(model, 500)
    result.write(out)
    result.plot(picture)
    assert cli_json("verify", "scheduler", path, out)["solution"] == result.solution
    assert picture.stat().st_size > 5000
