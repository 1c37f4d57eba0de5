"""A model's rules hold on the finished schedule, on replanning, and from a user's start."""

import itertools
import json
from operator import attrgetter
from types import SimpleNamespace

import numpy as np
import pytest
from support import CASES, ROOT, cli_json, composed, example_of, refusal

import hillwalk

pytestmark = pytest.mark.usefixtures("plain")

EXAMPLES = example_of("scheduler").parents[1]
STORED = ROOT / "tests" / "plugins" / "problems" / "scheduler-format-1"
ON_ITS_DAY = "[(window_start, task.d * days), (task.d * days + 600, window_end)]"
SOME = "sum({} for t in tasks_of(resource))"

# Each rule's condition for a ban, and the same in Python, over all the (day, resource) pairs.
RULES = {
    "looks back": (
        SOME.format("task.d - 2 <= t.d < task.d") + " >= 2",
        lambda d, r, pairs: {(d - 1, r), (d - 2, r)} <= pairs,
    ),
    "looks ahead": (
        "task.d % 2 and " + SOME.format("t.d == task.d + 1"),
        lambda d, r, pairs: d % 2 and (d + 1, r) in pairs,
    ),
    "looks at another resource": (
        "resource.name == 1 and any(t.d == task.d - 1 for t in tasks_of(resources[0]))",
        lambda d, r, pairs: r == 1 and (d - 1, 0) in pairs,
    ),
    "looks at all tasks": (
        "any(t.d == task.d - 2 and resource_of(t) == resource for t in tasks)",
        lambda d, r, pairs: (d - 2, r) in pairs,
    ),
    "counts": (
        "task.d == 0 and count(resource) > 0",
        lambda d, r, pairs: d == 0 and sum(other == r for _, other in pairs) > 1,
    ),
}


def roster(condition, setting="task_unavailable", days=5, pays=(1, 2, 5)):
    settings = {
        "criterion": "sum(r.pay * count(r) for r in resources)",
        "delta": "resource.pay",
        "duration": "600",
        "task_unavailable": ON_ITS_DAY,
    }
    if setting == "duration":
        settings[setting] = f"None if {condition} else 600"
    else:
        settings[setting] += f" + ([(window_start, window_end)] if {condition} else [])"
    tables = {
        "tasks": [{"name": f"D{day}", "d": day} for day in range(days)],
        "resources": [{"name": name, "pay": pay} for name, pay in enumerate(pays)],
    }
    return {"tables": tables, "settings": settings}


def keeps(rule, holders):
    pairs = set(enumerate(holders))
    return not any(RULES[rule][1](*pair, pairs) for pair in pairs)


def shifts(holders):
    return [{"task": f"D{d}", "resource": r, "start": 1440 * d} for d, r in enumerate(holders)]


def holders_of(solution):
    return [int(row["resource"]) for row in sorted(solution, key=lambda row: int(row["task"][1:]))]


def places(solution):
    return {row["task"]: (row["resource"], row["start"]) for row in solution}


@pytest.mark.parametrize("seed", range(4))
def test_two_nights_in_a_row_are_the_most(seed):
    """Placing Wednesday first once hid it from its own rule, and gave three nights for 3."""
    path = CASES / "nights-lookback.toml"
    result = cli_json("solve", "scheduler", path, "--iterations", 20, "--seed", seed)
    assert (result["objective"], result["feasible"]) == (7, True)


@pytest.mark.parametrize("order", list(itertools.permutations(["Mon", "Tue", "Wed"])))
def test_three_nights_are_refuted_in_any_order(order):
    starts = {"Mon": 0, "Tue": 1440, "Wed": 2880}
    rows = [{"task": task, "resource": "Staff", "start": starts[task]} for task in order]
    verdict = hillwalk.verify("scheduler", CASES / "nights-lookback.toml", rows)
    assert verdict.objective == 3
    assert verdict.violations == ['"Wed" on "Staff" breaks task_unavailable (its line 2, column 5)']


@pytest.mark.slow
@pytest.mark.parametrize("setting", ["task_unavailable", "duration"])
@pytest.mark.parametrize("rule", RULES)
def test_the_search_finds_the_best_roster_that_keeps_a_rule(rule, setting):
    rosters = itertools.product(range(3), repeat=5)
    best = min(sum((1, 2, 5)[r] for r in each) for each in rosters if keeps(rule, each))
    result = hillwalk.solve("scheduler", roster(RULES[rule][0], setting), iterations=40)
    assert keeps(rule, holders_of(result.solution))
    assert (result.feasible, result.objective) == (True, best)


@pytest.mark.slow
@pytest.mark.parametrize("setting", ["task_unavailable", "duration"])
@pytest.mark.parametrize("rule", RULES)
def test_verify_agrees_with_the_rule_on_every_roster(rule, setting):
    model = roster(RULES[rule][0], setting, days=4, pays=(1, 2))
    for holders in itertools.product(range(2), repeat=4):
        verdict = hillwalk.verify("scheduler", model, shifts(holders)[::-1])
        assert (verdict.feasible, verdict.objective) == (keeps(rule, holders), 4 + sum(holders))


def test_a_long_roster_keeps_its_rule_in_the_first_order_tried():
    """A search that had to find an order without any fault would take far longer."""
    model = roster(RULES["looks back"][0], days=20)
    result = hillwalk.solve("scheduler", model, iterations=0)
    assert result.feasible
    assert keeps("looks back", holders_of(result.solution))


def test_a_rule_that_cannot_be_kept_is_named_with_its_task():
    problem = composed("scheduler", roster(RULES["looks back"][0], days=3, pays=[1]))
    assert problem.explain(np.array([0, 1, 2])) == [
        '"D2" is unassigned: no resource has time or room that task_unavailable allows'
    ]
    assert problem.explain(np.array([2, 1, 0])) == [
        '"D0" is unassigned: placing it would break task_unavailable for "D2"'
    ]


def jobs(count=3, **settings):
    tasks = [{"name": "ABCDE"[n], "size": n + 1} for n in range(count)]
    usual = {"duration": "task.size", "criterion": "sum(end(t) for t in tasks)"}
    return {"tables": {"tasks": tasks}, "settings": usual | settings}


def on_one(**starts):
    return [{"task": task, "resource": 1, "start": start} for task, start in starts.items()]


def test_a_wait_holds_without_prerequisites():
    model = jobs(task_unavailable='[(window_start, end(tasks["C"]))] if task.name == "A" else []')
    result = hillwalk.solve("scheduler", model, iterations=50)
    assert places(result.solution) == {"C": ("1", 0), "A": ("1", 3), "B": ("1", 4)}
    assert not hillwalk.verify("scheduler", model, on_one(A=0, B=1, C=3)).feasible


@pytest.mark.parametrize(
    "queue",
    [
        "[(window_start, finish(resource) + 2)]",
        "[(window_start, end(t) + 2) for t in tasks_of(resource)] + [(0, 2)]",
        "[(0, max(end(t) for t in tasks if assigned(t) and t != task) + 2), (0, 2)]",
    ],
)
def test_a_wait_for_all_others_speaks_of_those_that_start_earlier(queue):
    """As written it could hold for one task only. The tour's model has such a wait."""
    model = jobs(task_unavailable=queue)
    result = hillwalk.solve("scheduler", model, iterations=50)
    assert (result.feasible, result.objective) == (True, 3 + 7 + 12)
    assert hillwalk.verify("scheduler", model, on_one(C=20, A=5, B=8)).feasible
    assert len(hillwalk.verify("scheduler", model, on_one(C=20, A=5, B=7)).violations) == 1


@pytest.mark.parametrize(
    "ban",
    [
        "(start(t) - 2, end(t) + 2) for t in tasks_of(resource)",
        "(start(t), end(t) + 2) for t in tasks_of(resource)",
        "(start(t) - 2, end(t)) for t in tasks_of(resource)",
        "(start(t) - t.size, end(t) + t.size) for t in tasks_of(resource)",
        "(start(t) - 2, end(t) + 2) for t in tasks_of(resource) if t.size == 1",
    ],
)
def test_whatever_is_built_as_feasible_keeps_its_distances(ban):
    """Only the first rule holds by itself. The formula is Python too, which checks it here."""
    problem = composed("scheduler", jobs(task_unavailable=f"[{ban}]", best_time="20"))
    for order in map(np.array, itertools.permutations(range(3))):
        assert problem.evaluate(order)[1] == 0
        rows = [SimpleNamespace(**x, size=x["end"] - x["start"]) for x in problem.export(order)]
        for row in rows:
            others = [each for each in rows if each is not row]
            names = {"start": attrgetter("start"), "end": attrgetter("end"), "others": others}
            bans = eval(f"[{ban}]".replace("tasks_of(resource)", "others"), names)
            assert all(row.end <= begin or row.start >= end for begin, end in bans)


def test_a_setup_that_reads_a_neighbors_time_holds_when_a_task_fills_the_gap_before():
    """The new neighbor has no end yet when the builder works the later task's setup out."""
    model = jobs(2, setup="5 if end(previous) > 0 else 0", best_time="5 * (task.size - 1)")
    problem = composed("scheduler", model)
    assert problem.evaluate(np.array([0, 1])) == (1 + 8, 0)
    assert problem.explain(np.array([1, 0]))[-1].startswith('"B" on "1" overlaps "A"')


def test_a_duration_that_grows_with_the_tasks_done_follows_the_order_of_time():
    model = jobs(duration="task.size + 10 * count(resource)")
    verdict = hillwalk.verify("scheduler", model, on_one(C=100, B=50, A=0))
    assert (verdict.feasible, verdict.objective) == (True, 1 + 62 + 123)
    assert hillwalk.solve("scheduler", model, iterations=50).objective == 1 + 13 + 36


@pytest.mark.parametrize("name", sorted(each.name for each in EXAMPLES.iterdir()))
def test_the_judge_scores_what_the_builder_built_as_the_builder_does(name):
    """The two share no code that places a task, or that adds up a resource's times."""
    from hillwalk_scheduler._checked import CheckedBuilder

    problem, rng = composed("scheduler", EXAMPLES / name / "model.toml"), np.random.default_rng(0)
    assert not isinstance(problem.builder, CheckedBuilder)  # none of them pays for a check
    problem.model.varies = True
    judged = CheckedBuilder(problem.model, problem.given)
    for order in (rng.permutation(problem.size) for _ in range(5)):
        assert judged.build(order) == pytest.approx(problem.builder.build(order))


@pytest.mark.parametrize(
    ("settings", "starts", "sentence"),
    [
        ({}, {"A": 1, "B": 0}, '"A" on "1" overlaps "B", counting setup and wrap-up'),
        ({}, {"A": -1, "B": 0}, '"A" on "1" lies outside the window'),
        ({"capability": "task.size < 2"}, {"A": 0, "B": 5}, '"B" on "1" breaks capability'),
        ({"resource_unavailable": "[(6, 9)]"}, {"A": 0, "B": 5}, "breaks resource_unavailable"),
        ({"contribution": "[0, 1]", "threshold": "[0, 1]"}, {"A": 0, "B": 5}, "threshold 2"),
        ({"setup": "None if previous else 0"}, {"A": 0, "B": 5}, '"B" on "1" is ruled out by'),
    ],
)
def test_verify_says_what_an_edit_breaks(settings, starts, sentence):
    verdict = hillwalk.verify("scheduler", jobs(2, **settings), on_one(**starts))
    assert verdict.violation == 1
    assert sentence in verdict.violations[-1]


def test_verify_misses_no_prerequisite():
    model = jobs(
        2,
        prerequisites="[t for t in tasks if t.size < task.size]",
        task_unavailable="[(0, max(finish(resource), max(end(t) for t in prerequisites(task))))]",
        unassigned="allowed",
    )
    assert not hillwalk.verify("scheduler", model, on_one(A=9, B=0)).feasible
    assert hillwalk.verify("scheduler", model, [{"task": "A"}, *on_one(B=3)]).violations == [
        '"B" on "1" has the prerequisite "A", which is unassigned'
    ]


# Replanning.


def test_a_new_task_does_not_start_in_the_past():
    result = cli_json(
        *("solve", "scheduler", CASES / "replan-past.toml", "--iterations", 5),
        *("--set", "problem.frozen=replan-past.csv"),
        *("--set", "problem.frozen_before=2027-03-01 11:00"),
    )
    assert [row["start"][-5:] for row in result["solution"]] == ["09:00", "11:00"]


@pytest.mark.parametrize("best_time", ["0", "10", "19"])
@pytest.mark.parametrize("multitasking", ["none", "ungrouped", "grouped"])
def test_nothing_but_a_planned_setup_begins_in_the_past(write, multitasking, best_time):
    """C is done. B's setup may be under way, and A is new, so it cannot join C's batch either."""
    model = jobs(multitasking=multitasking, setup="5", best_time=best_time)
    model["settings"] |= {"groupable": "True"} if multitasking == "grouped" else {}
    plan = write("plan.csv", "task,resource,start\nC,1,10\nB,1,21\n")
    settings = {"problem.frozen": str(plan), "problem.frozen_before": "20"}
    result = hillwalk.solve("scheduler", model, iterations=20, settings=settings)
    new = {"none": 28, "ungrouped": 25, "grouped": 21}[multitasking]
    assert places(result.solution) == {"C": ("1", 10), "B": ("1", 21), "A": ("1", new)}
    verdict = hillwalk.verify("scheduler", model, on_one(C=11, B=40, A=19.5), settings=settings)
    assert verdict.violations == [
        '"C" on "1" is not where it is frozen',
        '"A" on "1" or its setup begins before problem.frozen_before',
    ]


def test_a_clock_time_cannot_divide_a_dated_plan():
    """It was read as a time in 1970, so that nothing was frozen."""
    assert "must be a date and a time" in refusal(
        *("solve", "scheduler", CASES / "replan-past.toml"),
        *("--set", "problem.frozen=replan-past.csv", "--set", "problem.frozen_before=11:00"),
    )


def test_a_new_task_does_not_break_the_rule_of_a_frozen_one(write):
    plan = write("plan.csv", "task,resource,start\nD2,0,2880\nD1,0,1440\n")
    model, settings = roster(RULES["looks back"][0], days=3), {"problem.frozen": str(plan)}
    result = hillwalk.solve("scheduler", model, iterations=5, settings=settings)
    assert (result.feasible, holders_of(result.solution)) == (True, [1, 0, 0])


# Starts.


def test_a_start_of_1_ends_at_1():
    arguments = ("--start", CASES / "start-worse.csv", "--iterations", 20)
    result = cli_json("solve", "scheduler", CASES / "start-worse.toml", *arguments)
    assert (result["objective"], places(result["solution"])) == (1, {"Shift": ("Staff", 0)})


def misled():
    """Its builder prefers the dearest resource, and the earliest start where 50 is best."""
    model = jobs(5, delta="-resource.pay")
    model["tables"]["resources"] = [{"name": name, "pay": name} for name in (1, 2)]
    model["settings"]["criterion"] = "sum(abs(start(t) - 50) + resource_of(t).pay for t in tasks)"
    return model


@pytest.mark.parametrize("recipe", ["scheduler", "scheduler/genetic"])
@pytest.mark.parametrize("seed", range(4))
def test_no_run_ends_worse_than_its_start(recipe, seed):
    rng = np.random.default_rng(seed)
    starts = rng.choice(range(20, 90, 5), 5, replace=False).tolist()
    start = [
        x | {"resource": int(rng.integers(1, 3))}
        for x in on_one(**dict(zip("ABCDE", starts, strict=True)))
    ]
    cost = sum(abs(row["start"] - 50) + row["resource"] for row in start)
    settings = {"search.population": 6} if "genetic" in recipe else {}
    result = hillwalk.solve(recipe, misled(), start=start, iterations=5, settings=settings)
    assert result.feasible
    assert result.objective <= cost
    assert hillwalk.verify("scheduler", misled(), result).objective == result.objective


def test_the_search_improves_on_a_start_that_no_order_builds():
    """All that the builder alone reaches costs over 200. Only the task at 200 has to move."""
    start = on_one(A=50, B=48, C=51, D=44, E=200)
    result = hillwalk.solve("scheduler", misled(), start=start, iterations=300)
    assert result.objective < 130


def test_a_start_that_lacks_a_task_or_breaks_a_rule_is_mended_where_it_must_be():
    result = hillwalk.solve(
        "scheduler", misled(), start=on_one(A=50, B=51, C=51, D=44), iterations=0
    )
    kept = {task: place for task, place in places(result.solution).items() if place[0] == "1"}
    assert (result.feasible, kept) == (True, {"A": ("1", 50), "B": ("1", 51), "D": ("1", 44)})


@pytest.mark.parametrize("lacks_one", [False, True])
def test_a_run_from_a_start_resumes_as_if_it_had_not_stopped(tmp_path, lacks_one):
    start, path = on_one(A=50, B=48, C=51, D=44, E=200)[lacks_one:], tmp_path / "run.ckpt"
    whole = hillwalk.solve("scheduler", misled(), start=start, iterations=40, checkpoint=path)
    resumed = hillwalk.resume(path, misled())
    assert (resumed.objective, resumed.solution) == (whole.objective, whole.solution)


# What format 1 stored.


def test_a_stored_result_with_minutes_for_clock_times_opens():
    stored, model = json.loads((STORED / "result.json").read_text()), STORED / "model.toml"
    verdict = hillwalk.verify("scheduler", model, STORED / "result.json")
    assert (verdict.feasible, verdict.objective) == (True, stored["objective"])
    clocks = ["{:02}:{:02}".format(*divmod(row["start"], 60)) for row in stored["solution"]]
    assert [row["start"] for row in verdict.solution] == clocks
    settings = {"problem.frozen": str(STORED / "result.json")}
    assert (
        hillwalk.solve("scheduler", model, iterations=1, settings=settings).solution
        == verdict.solution
    )


def test_a_stored_checkpoint_resumes(tmp_path):
    path = tmp_path / "run.ckpt"
    path.write_bytes((STORED / "run.ckpt").read_bytes())
    with pytest.warns(hillwalk.HillwalkWarning, match="begins again from the best solution"):
        result = hillwalk.resume(path, STORED / "model.toml")
    assert result.objective == json.loads((STORED / "result.json").read_text())["objective"]
