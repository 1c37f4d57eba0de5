"""`check-plugin` on a third party's route rules."""

import runpy

import pytest
from support import composed, example_of, install, spawn

from hillwalk import PluginError

SOUND = """
import numpy as np
import hillwalk
from hillwalk import compiled
from hillwalk_routes import JoinedRule, TotalRule

class FewLegs(JoinedRule):
    has_cost = False

    def read(self, problem):
        self.most = np.array([4], np.int64)

    @compiled
    def start(self, vehicle):
        return (0.0,)

    @compiled
    def visit(self, stop, vehicle):
        return (0.0,)

    @compiled
    def end(self, vehicle):
        return (0.0,)

    @compiled
    def join(self, first, second, leg):
        return (first[0] + 1.0 + second[0],)

    @compiled
    def price(self, summary, route):
        return 0.0, max(0.0, summary[0] - self.most[0])

    @compiled
    def is_lost(self, head, vehicle):
        return head[0] >= self.most[0]

    @compiled
    def least_excess(self, summary, stop, vehicle):
        return max(0.0, summary[0] + 1.0 - self.most[0])

class PerStop(TotalRule):
    reads_legs = False
    rate = np.array([70_000], np.int64)

    @compiled
    def price(self, route):
        return route.stops * float(self.rate[0] * self.rate[0]) / 1e9, 0.0

@hillwalk.hookimpl
def hillwalk_parts():
    return [("few-legs", FewLegs), ("per-stop", PerStop)]
"""
FAULTS = {
    "join": ("1.0 + second[0]", "1.0 + second[0] / 2", "if head and tail meet after"),
    "negative": ("0.0, max(0.0, summary[0] -", "0.0, (summary[0] -", "finite and not negative"),
    "cost": ("return 0.0, max(", "return 1.0, max(", "has_cost is false, but the cost is 1.0"),
    "lost": ("head[0] >=", "head[0] + 1 >=", "is_lost gives up after 3 stops"),
    "bound": ("summary[0] + 1.0 -", "summary[0] + 2.0 -", "least_excess for stop"),
    "legs": ("route.stops *", "route.length *", "reads_legs is false"),
    "column": ("np.array([4], np.int64)", "problem.order_figures('legs')", "it fits no instance"),
    "overflow": ("[70_000], np.int64", "[70_000], np.int32", "compiled code answers"),
}


def check(tmp_path, source):
    install(tmp_path, "trial", source)
    return spawn("check-plugin", "trial", PYTHONPATH=tmp_path)


@pytest.mark.slow
def test_sound_rules_pass(tmp_path):
    done = check(tmp_path, SOUND)
    assert done.returncode == 0, done.stdout
    assert "ok      trial:few-legs on vrp keeps the contract of a route-rule" in done.stdout
    assert "ok      compiled and plain runs agree for per-stop" in done.stdout


@pytest.mark.slow
@pytest.mark.parametrize("fault", ["join", "column", "overflow"])
def test_the_command_names_a_fault(tmp_path, fault):
    old, new, expected = FAULTS[fault]
    done = check(tmp_path, SOUND.replace(old, new))
    assert done.returncode == 1
    failures = [line for line in done.stdout.splitlines() if line.startswith("FAILED")]
    assert any(expected in line for line in failures), done.stdout
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize("fault", ["negative", "cost", "lost", "bound", "legs"])
def test_each_breach_of_the_contract_is_caught(write, fault, plain):
    old, new, expected = FAULTS[fault]
    assert SOUND.count(old) == 1
    names = runpy.run_path(write("rules.py", SOUND.replace(old, new)))
    rule = names["PerStop" if fault == "legs" else "FewLegs"]
    instance = example_of("cvrp").with_name("thirty.vrp")
    problem = composed({"use": "vrp", "rules": [{"use": rule}]}, instance)
    with pytest.raises(PluginError, match=expected):
        problem.check_hosted(problem.rules[0])
