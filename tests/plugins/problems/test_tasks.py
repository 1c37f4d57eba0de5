"""Task allocation: the thesis's plans, and brute force."""

import csv
import io
import itertools
import math

import pytest
from support import cli_json, example_of, refusal

import hillwalk

STRESS = {
    "cube": lambda t: t**3,
    "square": lambda t: t**2,
    "linear": lambda t: t,
    "sqrt": math.sqrt,
}
SHAPES = [
    *["sqrt"] * 3,
    "linear",
    "linear",
    "cube",
    "square",
    "linear",
    "linear",
    "square",
    *["linear"] * 6,
]
PLANS = {
    6011.68: [0, 3, 6, 3, 0.5, 18, 12, 5, 3, 4, 1, 1, 0, 0, 2, 0],
    773.95: [1, 6, 4, 0.5, 1.5, 9, 2, 8, 0, 3, 2.5, 5, 0, 9, 0, 0],
    1370.74: [1, 1, 7.5, 2.5, 1, 11, 3, 12, 6, 1, 0, 1.5, 0, 2, 0, 0],
    3078.51: [3, 2, 5, 2.5, 1, 14.5, 2, 6, 2, 1, 2, 4, 0, 2, 0, 0],
    3433.90: [5, 4, 2, 7.5, 0, 15, 5.5, 6, 2, 0, 0, 4.5, 2, 1, 0, 0],
    1088.70: [5, 1.5, 5, 1, 0.5, 10, 8, 5.5, 2.5, 0, 0, 1.5, 2, 2, 2, 2],
    405.09: [5, 4.5, 3, 1, 0, 7, 6, 9, 6, 1, 0.5, 0.5, 0, 2, 0, 0],  # the thesis prints 409.68
}


@pytest.mark.parametrize("value", PLANS)
def test_the_printed_plans(value):
    loads = dict(enumerate(PLANS[value]))
    rows = [
        {"role": n, "shape": SHAPES[n]} | ({f"T{n}": loads[n]} if loads[n] else {}) for n in loads
    ]
    plan = [{"task": f"T{n}", "role": n} for n in loads if loads[n]]
    assert hillwalk.verify("tasks", rows, plan).objective == pytest.approx(value, abs=0.006)


@pytest.mark.parametrize("seed", range(5))
def test_the_default_matches_brute_force(write, seed):
    text = hillwalk.generate("tasks", 9, seed=seed)
    roles = list(csv.reader(io.StringIO(text)))[1:]
    options = [[role for role in roles if role[task]] for task in range(2, 11)]

    def stress(plan):
        loads = (
            sum(float(own[2 + task]) for task, own in enumerate(plan) if own is role)
            for role in roles
        )
        return sum(STRESS[role[1]](load) for role, load in zip(roles, loads, strict=True))

    result = hillwalk.solve("tasks", write("tasks.csv", text), iterations=50_000)
    assert result.objective == pytest.approx(min(map(stress, itertools.product(*options))))


def test_with_linear_stress_greedy_gives_each_task_its_fastest_role(plain):
    rows = [{"role": "a", "x": 1, "y": 5, "z": 2}, {"role": "b", "x": 3, "y": 4}]
    result = hillwalk.solve("gwmsa/greedy", rows, settings={"problem": "tasks"})
    assert [each["role"] for each in result.solution] == ["a", "b", "a"]


def test_a_vast_stress_on_the_way_leaves_no_error_in_the_score(plain):
    rows = [
        {"role": "a", "shape": "exp", "x": 45, "y": 0.1},
        {"role": "b", "x": 1.1, "y": 0.3, "z": 1},
    ]
    rows += [{"role": "c", "x": 2, "y": 1, "z": 0.7}]
    seen, start = (
        [],
        [{"task": task, "role": role} for task, role in zip("xyz", "abb", strict=True)],
    )
    watch = [lambda event, run: seen.append(run.objective) if event == "end" else None]
    result = hillwalk.solve("tasks", rows, iterations=300, start=start, observers=watch)
    assert (
        seen
        == [pytest.approx(result.objective, rel=1e-12)]
        == [pytest.approx(1.8 + math.expm1(0.1))]
    )


def test_an_unqualified_role_is_a_violation():
    rows = [{"role": "a", "x": 1}, {"role": "b", "y": 1}]
    verdict = hillwalk.verify(
        "tasks", rows, [{"task": "x", "role": "a"}, {"task": "y", "role": "a"}]
    )
    assert verdict.violations == ['"a" is not qualified for "y"']


def test_a_start_that_lacks_tasks_is_completed_and_drawn(write, tmp_path):
    start, picture = write("start.csv", "role,task\nOfficer,Log\n"), tmp_path / "plan.png"
    options = ("--iterations", 0, "--start", start, "--plot", picture)
    result = cli_json("solve", "tasks", example_of("tasks"), *options)
    assert (result["feasible"], result["solution"][-1]) == (
        True,
        {"task": "Log", "role": "Officer"},
    )
    assert picture.stat().st_size > 5000


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("role,x,y\na,1,\n", 'line 1: the task "y" needs a qualified role'),
        ("role,x\na,1\nb,0\n", "line 3: expected a duration above 0"),
        ("role,x,x\na,1,2\n", 'the task "x" needs a name of its own'),
        ("role,x\na,1\na,2\n", 'line 3: the role "a" appears again'),
    ],
)
def test_faults_name_their_line(write, text, message):
    assert message in refusal("solve", "tasks", write("tasks.csv", text))
