"""The encoding beside a separate checker and an exact model, on instances that mix all rules."""

from itertools import pairwise

import attrs
import numpy as np
import pytest
from benchmarks import schedules_exact
from benchmarks.schedule_draws import RULES, draw, wander
from benchmarks.schedules_exact import Stated, changes, disagreements
from support import composed, slow_if

import hillwalk
from hillwalk_author._probes import ChildProbe, MoveProbe
from hillwalk_schedules import Link, Task
from hillwalk_schedules._rule_checks import random_values

SEEDS = range(10, 46)
FEWER = SEEDS[:15]
ORDER_MOVES = ("shift-task", "swap-tasks", "shift-job", "hold-task", "sort-tasks")


class Unbounded(Stated):
    def bound(self):
        """Give none, or a run would end on reaching it."""


def probe(statement, search, steps):
    recipe = {"problem": Unbounded, "search": search}
    assert hillwalk.solve(recipe, statement, iterations=steps).iterations == steps


class CheckedMoves(MoveProbe):
    def step(self):
        super().step()
        assert list(disagreements(self.problem, self.solution.values)) == []


@pytest.mark.parametrize("seed", SEEDS)
def test_any_vector_scores_as_the_checker_says(seed, plain):
    problem = composed(Stated, draw(seed).statement)
    rng = np.random.default_rng(seed)
    for _ in range(15):
        problem.validate(values := random_values(problem.instance, rng))
        assert list(disagreements(problem, values)) == []


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_just_the_feasible_schedules_come_back_unchanged_and_feasible(seed, plain):
    drawn = draw(seed)
    problem = composed(Stated, drawn.statement)
    for schedule, is_feasible in [(drawn.schedule, True), *wander(drawn, seed, 30)]:
        if is_feasible:
            assert list(changes(problem, schedule)) == []
        else:
            assert list(disagreements(problem, problem.values_of(schedule))) == []


@pytest.mark.slow
@pytest.mark.parametrize("seed", FEWER)
def test_moves_on_the_order_are_priced_right(seed, plain):
    statement = draw(seed).statement
    moves = [{"use": f"schedules:{name}"} for name in ORDER_MOVES]
    moves += [{"use": "schedules:change-option"}] * bool(statement.choices)
    probe(statement, {"use": CheckedMoves, "neighborhood": moves}, 60)
    probe(statement, {"use": ChildProbe, "recombination": "schedules:time-window"}, 5)


@pytest.mark.parametrize("seed", FEWER)
@pytest.mark.parametrize(
    ("move", "rules"),
    [
        ("critical-task", ["modes"]),
        ("justify", ["pools", "no machine", "lags", "releases", "instants"]),
    ],
)
def test_the_special_moves_are_priced_right(move, rules, seed, plain):
    statement = attrs.evolve(draw(seed, rules).statement, objective={"makespan": 1})
    if move == "critical-task":  # it needs chains of tasks, and one mode on a machine
        tasks = [{mode.machine: mode for mode in task.modes}.values() for task in statement.tasks]
        chains = [Link(*pair) for job in statement.jobs[:3] for pair in pairwise(job.tasks)]
        tasks = [Task(name, list(modes)) for name, modes in enumerate(tasks)]
        statement = attrs.evolve(statement, tasks=tasks, links=chains)
    probe(statement, {"use": CheckedMoves, "neighborhood": f"schedules:{move}"}, 20)


@pytest.mark.parametrize("seed", [slow_if(seed > 12, seed) for seed in FEWER])
def test_the_search_finds_the_optimum_and_the_bound_is_below_it(seed, plain):
    optimum, found, faults = schedules_exact.compare(draw(seed), 1, schedules_exact.EVALUATIONS)
    assert faults == []
    assert found.cost == pytest.approx(optimum)


@pytest.mark.slow
def test_machine_code_agrees_too_with_all_rules_at_once():
    optimum, found, faults = schedules_exact.compare(draw(0, RULES), 1, 50_000)
    assert faults == []
    assert found.cost == pytest.approx(optimum)
