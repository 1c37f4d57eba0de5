"""The parts of the schedule searches, each beside something simpler that it must agree with."""

import itertools

import attrs
import numpy as np
import pytest
from benchmarks.schedule_draws import RULES, draw
from benchmarks.schedules_exact import Stated, changes, disagreements
from support import composed

import hillwalk
from hillwalk import InputError, Neighborhood, Search, slot
from hillwalk_author._probes import ChildProbe, MoveProbe
from hillwalk_schedules import (
    ALWAYS,
    Calendar,
    Job,
    Link,
    Machine,
    Mode,
    Pool,
    ScheduleRule,
    Statement,
    Task,
)
from hillwalk_schedules._decoding import instance
from hillwalk_schedules._rule_checks import random_values


class Unbounded(Stated):
    def bound(self):
        """Give none, or a run would end on reaching it."""


def flexible_shop(seed, jobs=4, steps=3, machines=3, has_setups=True):
    rng = np.random.default_rng(seed)
    tasks = []
    for job, step in itertools.product(range(jobs), range(steps)):
        able = rng.permutation(machines)[: rng.integers(1, 3)].tolist()
        modes = [Mode(int(rng.integers(1, 9)), x, family=int(rng.integers(3))) for x in able]
        tasks.append(Task(f"{job}-{step}", modes, release=int(rng.integers(5)) * (step == 0)))
    links = [Link(task - 1, task) for task in range(len(tasks)) if task % steps]
    setups = [rng.integers(0, 7, (3, 3)) * has_setups for _ in range(machines)]
    plant = [Machine(x, setups=each, family=0) for x, each in enumerate(setups)]
    return Statement(tasks=tasks, machines=plant, links=links, now=2)


def project(seed, size=14, pools=2, capacity=5):
    rng = np.random.default_rng(seed)
    needs = rng.integers(0, capacity + 1, (size, pools)) * (rng.random((size, pools)) < 3 / pools)
    tasks = [
        Task(task, [Mode(int(rng.integers(1, 7)), pools=[x for x in enumerate(row) if x[1]])])
        for task, row in enumerate(needs.tolist())
    ]
    links = [Link(*x) for x in itertools.combinations(range(size), 2) if rng.random() < 0.1]
    crews = [Pool(pool, [(capacity, ALWAYS)]) for pool in range(pools)]
    return Statement(tasks=tasks, links=links, pools=crews)


def run(statement, search, steps):
    result = hillwalk.solve({"problem": Unbounded, "search": search}, statement, iterations=steps)
    assert result.iterations == steps


@pytest.mark.parametrize("seed", range(12))
def test_pools_kept_by_steps_give_the_schedules_of_pools_kept_by_ticks(seed, plain, monkeypatch):
    statement = draw(seed, RULES if seed % 2 else ["pools", "calendars", "pauses"]).statement
    by_ticks = composed(Stated, statement)
    monkeypatch.setattr(instance, "_LONGEST_FOR_TICKS", -1)
    by_steps = composed(Stated, statement)
    assert by_ticks.instance.keeps_ticks == by_ticks.instance.has_pools
    assert not by_steps.instance.keeps_ticks
    rng = np.random.default_rng(seed)
    for _ in range(10):
        values = random_values(by_ticks.instance, rng)
        if by_ticks.evaluate(values)[1] == 0:  # the two have different horizons
            assert by_steps.placements(values) == by_ticks.placements(values)
        assert list(disagreements(by_steps, values)) == []


@pytest.mark.parametrize("longest_for_ticks", [24, -1])
def test_pools_that_take_several_words_are_all_kept(longest_for_ticks, plain, monkeypatch):
    monkeypatch.setattr(instance, "_LONGEST_FOR_TICKS", longest_for_ticks)
    problem = composed(Stated, project(1, pools=12, capacity=4000))
    assert problem.instance.capacities.words == 3
    rng = np.random.default_rng(1)
    for _ in range(10):
        assert list(disagreements(problem, random_values(problem.instance, rng))) == []


@pytest.mark.parametrize("seed", range(6))
def test_the_graph_prices_setups_and_releases_as_the_decoder_does(seed, plain):
    run(flexible_shop(seed), {"use": MoveProbe, "neighborhood": "schedules:critical-task"}, 40)


class Walks(Search):
    """Walks to new solutions, and asserts that it arrives."""

    path: Neighborhood = slot("neighborhood", "The moves.")

    def step(self):
        guide = self.problem.blank()
        self.construction.build(guide)
        self.solution.restore(self.problem.blank(), self.problem.score(self.problem.blank()))
        assert self.problem.distance(self.solution.values, guide) > 0
        while (move := self.path.toward(guide, 0)).first >= 0:
            self.perform(self.path, move)
            assert self.solution.score == self.problem.score(self.solution.values)
        assert self.problem.distance(self.solution.values, guide) == 0
        self.iterations += 1


@pytest.mark.parametrize("seed", range(4))
def test_a_path_on_the_graph_ends_at_its_guide(seed, plain):
    search = {"use": Walks, "path": "schedules:critical-task"}
    run(flexible_shop(seed, jobs=6), search | {"construction": "schedules:dispatch"}, 3)


def shortest_makespan(statement):
    """Try every mode of every task in every order, with nothing of the encoding."""
    steps = {link.after for link in statement.links}

    def finish(ends, free, families):
        upcoming = [
            task
            for task in range(len(statement.tasks))
            if task not in ends and (task not in steps or task - 1 in ends)
        ]
        best = np.inf if upcoming else max(ends.values())
        for task in upcoming:
            ready = ends[task - 1] if task in steps else statement.tasks[task].release
            for mode in statement.tasks[task].modes:
                on = mode.machine
                setup = statement.machines[on].setups[families.get(on, 0), mode.family]
                end = max(ready, free.get(on, statement.now) + setup) + mode.duration
                after = ends | {task: end}, free | {on: end}, families | {on: mode.family}
                best = min(best, finish(*after))
        return best

    return finish({}, {}, {})


@pytest.mark.parametrize("seed", range(5))
def test_tabu_search_on_the_graph_finds_the_shortest_makespan(seed, plain):
    statement = flexible_shop(seed, jobs=3, steps=2)
    result = hillwalk.solve({"problem": Stated, "termination": {"evaluations": 3000}}, statement)
    assert result.recipe["search"]["improver"]["neighborhood"]["use"].endswith("critical-task")
    assert result.objective == shortest_makespan(statement)


def test_the_graph_refuses_what_it_cannot_price():
    search = {"use": "tabu", "neighborhood": "schedules:critical-task"}
    with pytest.raises(InputError, match="needs a plain flexible shop, and this has pools"):
        hillwalk.solve({"problem": Stated, "search": search}, project(1), iterations=1)


class Justifies(Search):
    """Justifies random solutions, and asserts that none gets longer and some get shorter."""

    move: Neighborhood = slot("neighborhood", "The move.")

    def step(self):
        rng = np.random.default_rng(self.iterations)
        changes = []
        for _ in range(15):
            self.solution.values[:] = random_values(self.problem.instance, rng)
            self.solution.values[self.problem.instance.holds_at :] = 0
            self.solution.evaluate()
            changes.append(self.move.price(self.move.sample()).cost)
        assert max(changes) <= 0
        assert min(changes) < 0
        self.iterations += 1


@pytest.mark.parametrize("seed", range(3))
def test_justification_never_lengthens_a_project(seed, plain):
    run(project(seed), {"use": Justifies, "move": {"use": "schedules:justify", "shift": 0}}, 1)


@pytest.mark.parametrize("seed", range(8))
def test_whole_orders_are_valid_and_priced_right_under_all_rules(seed, plain):
    statement = draw(seed, RULES if seed % 2 else None).statement
    moves = ["schedules:redispatch", "schedules:justify", "schedules:hold-task"]
    moves += ["schedules:shift-batch"]
    run(statement, {"use": MoveProbe, "neighborhood": moves}, 15)
    run(statement, {"use": ChildProbe, "recombination": "schedules:job-mix"}, 5)


def test_dispatching_serves_the_urgent_job_first_and_spares_a_setup(plain):
    setups = np.array([[0, 30], [30, 0]])
    tasks = [Task(name, [Mode(10, 0, family=name % 2)]) for name in range(4)]
    jobs = [Job(name, [name], due=10 if name == 3 else 9000) for name in range(4)]
    statement = Statement(
        tasks=tasks,
        machines=[Machine("Saw", setups=setups)],
        jobs=jobs,
        objective={"tardiness": 1, "setup time": 1},
    )
    assert hillwalk.solve({"problem": Stated}, statement, iterations=0).objective == 30


@pytest.mark.parametrize("tie", [{"max_lag": 12}, {"blocks": True}])
def test_a_schedule_comes_back_though_its_setups_fit_only_once_all_tasks_are_placed(tie, plain):
    """Units are placed whole, so a task at a shift's opening can meet a neighbor that it lacks."""
    shop = flexible_shop(2, jobs=10)
    shifts = Calendar([(0, 16)], 20)
    statement = attrs.evolve(
        shop,
        machines=[attrs.evolve(each, calendar=shifts) for each in shop.machines],
        links=[attrs.evolve(link, **tie) for link in shop.links],
    )
    problem = composed(Stated, statement)
    rng = np.random.default_rng(0)
    firm_holds = 0
    for _ in range(12):
        values = random_values(problem.instance, rng)
        if problem.evaluate(values)[1] == 0:
            schedule = problem.placements(values)
            assert list(changes(problem, schedule)) == []
            firm_holds += (problem.values_of(schedule) < 0).sum()
    assert firm_holds > 0


def test_a_result_keeps_only_the_waits_that_pay(plain):
    tasks = [Task(name, [Mode(5, machine)]) for machine, name in enumerate("AB")]
    statement = Statement(
        tasks=tasks,
        machines=[Machine("Saw"), Machine("Mill")],
        jobs=[Job("A", [0], due=20)],
        objective={"earliness": 1},
    )
    start = [{"task": "A", "start": 15}, {"task": "B", "start": 40}]
    result = hillwalk.solve({"problem": Stated}, statement, start=start, iterations=0)
    assert [each["start"] for each in result.solution] == [15, 0]


class Never(ScheduleRule):
    has_cost = False

    def earliest(self, task, start, end, schedule):
        return start + 1

    def price(self, schedule):
        return 0.0, 1.0


def test_a_rule_that_never_allows_a_start_does_not_hang_the_run(plain):
    problem = {"use": Stated, "rules": [Never]}
    statement = Statement(tasks=[Task("Alone", [Mode(5)])])
    assert not hillwalk.solve({"problem": problem}, statement, iterations=0).feasible
