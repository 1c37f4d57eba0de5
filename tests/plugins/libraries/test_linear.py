"""Linear programs: what a solve reports, whom it disturbs, and when it gives way."""

import math
import os
import re
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
import pytest
from scipy import optimize
from support import COSTS, ROOT, Assignment, example_of, run

import hillwalk
from hillwalk import HillwalkWarning
from hillwalk_linear import LinearProgram, SolverError, _program, _thread

# For each user of a program: a recipe, and the iterations in which it solves one.
USERS = {
    "mdmkp": ({"use": "none", "construction": "rounded"}, 0),
    "transport-planning": ("none", 0),
    "network-design": (None, 1),
    "psat": ({"use": "leaps", "neighborhood": "new-columns"}, 1),
    "scp": ("primal-dual", 60),
    "drivers": ({"use": "calibrated", "weights": "1 1 1 1 1"}, 1),
}


def small(**options):
    """Minimize x + 2y with x + y >= 3 and both at most 2. The optimum is 4, at (2, 1)."""
    program = LinearProgram([3], np.inf, **options)
    program.add_columns([1, 2], [[1, 1]], 2)
    return program


def slow():
    """Give a program whose solve takes more than a second, by a condition that sleeps."""
    matrix = np.random.default_rng(0).uniform(size=(150, 300))
    program = LinearProgram(np.ones(150), np.ones(150))
    program.add_columns(np.ones(300), matrix / matrix.sum(axis=1, keepdims=True))
    program.give_up_when(lambda: time.sleep(0.7))
    return program


def own_solve(threads):
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", threads)
    solver.addConstr(solver.addVariable(0, 9, obj=1) + solver.addVariable(0, 9, obj=2) >= 5)
    solver.run()
    return solver.getModelStatus().name, solver.getObjectiveValue()


def in_new_thread(function):
    """HiGHS's pool belongs to the thread that calls it, so this begins with none."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(function).result()


def test_our_solve_works_after_the_users_with_two_threads():
    outcomes = in_new_thread(lambda: (own_solve(2), small().solve().cost, own_solve(2)))
    assert outcomes == (("kOptimal", 5), 4, ("kOptimal", 5))


def test_the_users_solve_with_two_threads_works_after_ours():
    assert in_new_thread(lambda: (small().solve().cost, own_solve(2))) == (4, ("kOptimal", 5))


def test_threads_solve_at_once_beside_scipy_and_leave_no_thread_behind():
    def mixed(threads):
        scipys = optimize.linprog([1], bounds=[(3, 4)]).fun
        return scipys, small().solve().cost, small(threads=threads).solve().cost

    before = threading.active_count()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(mixed, [1, 2, 3] * 8)) == [(3, 4, 4)] * 24
    assert threading.active_count() <= before


def test_the_status_tells_why_there_is_no_optimum():
    program, both = small(), np.arange(2)
    assert program.status == "unsolved"
    program.set_upper(both, 1)
    assert (program.solve(), program.status) == (None, "infeasible")
    program.set_upper(both, np.inf)
    program.set_costs(both, [-1, 2])
    assert (program.solve(), program.status) == (None, "unbounded")
    program.set_costs(both, [1, 2])
    assert (program.solve().cost, program.status) == (3, "optimal")


@pytest.mark.parametrize(("lower", "status"), [(0, "optimal"), (1, "infeasible")])
def test_a_program_without_columns_is_judged_by_its_rows(lower, status):
    program = LinearProgram([lower], [2])
    assert (program.solve() is not None, program.status) == (status == "optimal", status)


def test_a_stopped_solve_can_be_taken_up_again():
    program = slow()
    program.give_up_when(lambda: True)
    assert (program.solve(), program.status) == (None, "stopped")
    program.give_up_when(lambda: False)
    assert program.solve().cost > 0


def test_an_error_in_a_condition_reaches_the_caller():
    program = slow()
    program.give_up_when(lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        program.solve()


def test_a_column_that_highs_refuses_is_an_error_and_not_infeasibility():
    program = LinearProgram([1], np.inf)
    program.add_columns([1], [[1e30]])
    with pytest.raises(SolverError, match="HiGHS refused some columns"):
        program.solve()
    with pytest.warns(HillwalkWarning, match="HiGHS refused some columns"):
        assert (program.attempt(), program.status) == (None, "failed")


def test_an_option_that_highs_refuses_is_named():
    with pytest.warns(HillwalkWarning, match="ignores the option presolf"):
        assert small(presolf="on").solve().cost == 4


def test_a_failed_solve_is_tried_once_more_and_then_is_an_error(monkeypatch):
    failures, usual = [1], highspy.Highs.run

    def failing(solver):
        return highspy.HighsStatus.kError if failures and failures.pop() else usual(solver)

    monkeypatch.setattr(highspy.Highs, "run", failing)
    assert small().solve().cost == 4
    failures += [1, 1]
    with pytest.raises(SolverError, match="HiGHS failed"):
        small().solve()


def test_there_is_no_limit_outside_a_run_or_under_a_budget_of_iterations(plain):
    seen = {hillwalk.time_left()}
    run("anneal", observers=[lambda *_: seen.add(hillwalk.time_left())])
    assert seen == {math.inf}


def solving_in_setup(program, **options):
    class Bounded(Assignment):
        def setup(self):
            super().setup()
            program.solve(**options)

    return Bounded


def test_a_solve_gives_way_to_the_time_limit(plain):
    program = slow()
    result = run("anneal", solving_in_setup(program), termination={"seconds": 0.1})
    assert (program.status, result.stopped_by) == ("stopped", "time")


def test_a_solve_takes_only_its_share_of_the_time(plain):
    program = slow()
    budget = {"seconds": 1000, "iterations": 5}
    result = run("anneal", solving_in_setup(program, share=1e-4), termination=budget)
    assert (program.status, result.iterations) == ("stopped", 5)


def test_a_solve_gives_way_to_the_limit_of_a_run_around_its_own(plain):
    program = slow()

    def nested(event, running):
        if event == "start":
            run("anneal", solving_in_setup(program))

    run("anneal", termination={"seconds": 0.1}, observers=[nested])
    assert program.status == "stopped"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("moment", ["setup", "team's setup", "search"])
def test_a_solve_gives_way_to_a_signal_and_the_run_has_a_result(plain, monkeypatch, number, moment):
    program, unsent = slow(), [number]

    def signal_and_linger():
        if unsent:
            os.kill(os.getpid(), unsent.pop())
        time.sleep(0.7 if moment == "search" else 0.2)

    program.give_up_when(signal_and_linger)
    observers = [lambda event, _: program.solve() if event == "start" else None]
    if moment != "search":
        monkeypatch.setattr(Assignment, "setup", lambda _: program.solve())
    workers = 2 if moment == "team's setup" else None
    result = run("anneal", observers=observers, workers=workers)
    assert (program.status, result.stopped_by) == ("stopped", "interrupt")
    assert result.objective == COSTS[np.arange(12), np.array(result.solution) - 1].sum()
    assert "HiGHS" not in [each.name for each in threading.enumerate()]


def test_a_short_solve_ends_as_usual_after_an_interrupt(plain):
    """Otherwise the checkpoint would not resume as the unbroken run goes on."""
    program = small()

    def stop_and_solve(event, running):
        if event == "start":
            running.stop()
            program.solve()

    assert run("anneal", observers=[stop_and_solve]).stopped_by == "interrupt"
    assert program.status == "optimal"


def test_compiled_steps_hear_of_a_signal_once_the_grace_is_over(plain):
    """Python runs no handler inside a compiled step, so here the handler does nothing either."""
    seen = []

    def signal_and_linger(event, running):
        if event == "start":
            clock = running.search.clock
            seen.append(clock.overdue())
            signal.signal(signal.SIGTERM, lambda *_: None)  # the run restores the usual one
            signal.raise_signal(signal.SIGTERM)
            for _ in range(3000):
                time.sleep(0 if clock.overdue() else 0.01)
            seen.extend([clock.overdue(), clock.expired(), hillwalk.time_left()])

    run("anneal", observers=[signal_and_linger])
    assert seen == [False, True, False, 0]


def solve_example(problem):
    search, iterations = USERS[problem]
    recipe = {"problem": problem, "search": search} if search else problem
    instance = random_cover() if problem == "scp" else example_of(problem)
    result = hillwalk.solve(recipe, instance, iterations=iterations)
    assert hillwalk.verify(problem, instance, result).objective == pytest.approx(result.objective)
    return result


def random_cover():
    """Give a cover whose bound does not prove the first solutions optimal."""
    matrix = np.random.default_rng(0).random((25, 40)) < 0.15
    return {"sets": [np.flatnonzero(each).tolist() for each in matrix.T], "costs": [1] * 40}


@pytest.mark.parametrize("problem", USERS)
def test_a_problem_has_a_valid_result_when_its_programs_are_stopped(plain, monkeypatch, problem):
    stopped = []

    def at_once(solver, is_late, give_up):
        stopped.append(solver)
        return _thread.run_in_thread(solver, is_late, lambda: True)

    monkeypatch.setattr(_program, "run_in_thread", at_once)
    result = solve_example(problem)
    assert stopped
    if problem in ("mdmkp", "transport-planning"):  # their bounds come from the program
        monkeypatch.undo()
        proved = solve_example(problem).bound
        assert result.bound > proved if result.maximize else result.bound < proved


@pytest.mark.parametrize("problem", USERS)
def test_a_problem_warns_of_a_failure_and_goes_on(plain, monkeypatch, problem):
    monkeypatch.setattr(highspy.Highs, "run", lambda _: highspy.HighsStatus.kError)
    with pytest.warns(HillwalkWarning, match="HiGHS failed"):
        solve_example(problem)


def test_a_knapsack_without_its_program_begins_within_its_capacities(plain, monkeypatch):
    """With no prices on the rows it would take every item, and a short run never recovers."""
    monkeypatch.setattr(LinearProgram, "_run", lambda *_: "stopped")
    data = {"profits": [10, 9, 8, 1], "weights": [[5, 5, 5, 5], [1, 2, 2, 9]], "limits": [10, 10]}
    search = {"use": "none", "construction": {"use": "rounded", "flips": 0}}
    result = hillwalk.solve({"problem": "mdmkp", "search": search}, data)
    assert (result.objective, result.violation) == (19, 0)
    assert result.bound >= 19


def test_no_plugin_solves_a_linear_program_by_itself():
    """SciPy's solvers, and HiGHS called directly, would see neither the time limit nor Ctrl-C."""
    calls = re.compile(r"\b(linprog|milp|highspy)\b")
    sources = ROOT.glob("plugins/*/*/src/**/*.py")
    users = {path.parent.name for path in sources if calls.search(path.read_text("utf-8"))}
    assert users == {"hillwalk_linear"}
