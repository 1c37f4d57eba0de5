"""Projects from Python: the builder, plain data, and a rule's own column."""

import datetime as dt
import itertools

import numpy as np
import pytest

import hillwalk
from hillwalk import InputError
from hillwalk_project import Project, ProjectModel
from hillwalk_schedules import Mode, ScheduleRule, Statement, Task

pytestmark = pytest.mark.usefixtures("plain")


def test_the_builder_states_modes_links_and_days_off():
    model = ProjectModel(begins=dt.date(2027, 3, 1))
    model.add_resource("mason", 2)
    model.add_holiday(dt.date(2027, 3, 3))
    model.add_absence("mason", "2027-03-05")
    dig = model.add_task("dig, by hand", 2, needs={"mason": 1})
    wall = model.add_task("wall", after=[f"{dig} FS+1"], due="2027-03-09")
    model.add_mode(wall, "alone", 4, needs="mason")
    model.add_mode(wall, "in a pair", 2, needs={"mason": 2}, cost=0.5)
    result = model.solve(iterations=1)
    last = {"task": "wall", "mode": "in a pair", "start": "2027-03-08", "end": "2027-03-09"}
    assert result.solution[1] == last
    assert result.objective == model.verify(result).objective == 6.5


def test_the_builder_refuses_a_second_task_of_one_name():
    model = ProjectModel()
    model.add_task("dig", 1)
    with pytest.raises(InputError, match="already"):
        model.add_task("dig", 2)


@pytest.mark.parametrize(
    "data",
    [
        [{"task": "a", "duration": 2}, {"task": "b", "duration": 3, "after": ["a"]}],
        {
            "tasks": [{"task": x, "duration": y, "needs": {"saw": 2}} for x, y in ("a2", "b3")],
            "resources": [{"resource": "saw", "capacity": 3}],
        },
        Statement(tasks=[Task("a", [Mode(5)])]),
    ],
    ids=["rows", "tables", "statement"],
)
def test_plain_data_is_loaded(data):
    assert hillwalk.solve("project", data, iterations=0).objective == 5


def test_an_unknown_table_is_refused():
    with pytest.raises(InputError, match='did you mean "resources"'):
        hillwalk.solve("project", {"tasks": [], "resource": []}, iterations=1)


def test_a_rule_gets_a_figure_for_each_task_and_none_for_summaries():
    class Noise(ScheduleRule):
        def read(self, problem):
            self.figures = problem.task_figures("noise")

    model = ProjectModel()
    model.add_task("all", details={"noise": 9})
    model.add_task("a", 1, parent="all", details={"noise": 4})
    model.add_task("b", 1, parent="all")
    problem = Project(rules=[Noise()])
    problem.load(model)
    assert problem.rules[0].figures.tolist() == [4, 0]


def shortest(text):
    """Try every order of a generated project's tasks, each started as early as it can."""
    header, *rows = (line.split(",") for line in text.splitlines())
    capacities = [int(heading.split()[-1][:-1]) for heading in header[4:]]

    def length(order):
        free = np.tile(capacities, (100, 1))
        ends = {"": 0}
        for name, _, days, after, *needs in order:
            if not ends.keys() >= set(after.split(";")):
                return 100
            start = max(ends[each] for each in after.split(";"))
            while (free[start : start + int(days)] < np.array(needs, int)).any():
                start += 1
            ends[name] = start + int(days)
            free[start : ends[name]] -= np.array(needs, int)
        return max(ends.values())

    return min(map(length, itertools.permutations(rows)))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_a_generated_project_is_solved_as_by_brute_force(write, seed):
    text = Project().generate(6, np.random.default_rng(seed))
    result = hillwalk.solve("project", write("tasks.csv", text), iterations=1)
    assert result.objective == shortest(text)
