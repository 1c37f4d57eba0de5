"""`check-plugin` on a third party's schedule rules."""

import runpy

import pytest
from benchmarks.schedule_draws import RULES, draw
from benchmarks.schedules_exact import Stated
from support import spawn

from hillwalk import PluginError, Recipe
from hillwalk_author._trials import answers, compiled_answers_agree

SOUND = '''
import numpy as np
import hillwalk
from hillwalk import compiled
from hillwalk_schedules import ScheduleRule

class OwnStarts(ScheduleRule):
    """No two tasks start at once."""

    has_cost = False

    def read(self, problem):
        self.calls = np.zeros(1, np.int64)

    @compiled
    def earliest(self, task, start, end, schedule):
        for other in range(len(schedule.start)):
            if schedule.start[other] == start:
                return start + 1
        return start

    @compiled
    def price(self, schedule):
        pairs = 0
        for task in range(len(schedule.start)):
            for other in range(task):
                pairs += schedule.mode[task] >= 0 and schedule.start[task] == schedule.start[other]
        return 0.0, float(pairs)

    def explain(self, schedule):
        return ["two tasks start at once"] * bool(self.price(schedule)[1])

class Ends(ScheduleRule):
    rate = np.array([70_000], np.int64)

    @compiled
    def price(self, schedule):
        total = 0
        for end in schedule.end:
            total += max(end, 0)
        return total * float(self.rate[0] * self.rate[0]) / 1e9, 0.0

@hillwalk.hookimpl
def hillwalk_parts():
    return [("own-starts", OwnStarts), ("ends", Ends)]
'''
FAULTS = {
    "one number": ("0.0, float(pairs)", "float(pairs)", "must return a cost and an excess"),
    "cost": ("0.0, float(pairs)", "1.0, float(pairs)", "has_cost is false, but the cost is 1.0"),
    "absent": ("max(end, 0)", "end", "finite and not negative"),
    "sorting": ("pairs = 0", "pairs = 0; schedule.start.sort()", "price wrote to the schedule"),
    "state": ("pairs = 0", "self.calls[0] += 1; pairs = self.calls[0]", "keeps some state"),
    "earlier": ("return start + 1", "return -1", "must return the start or a later tick"),
    "fraction": ("return start + 1", "return start + 0.5", "must return the start or a later"),
    "lax": ("other in range(len(schedule.start))", "other in range(task)", "earliest allowed"),
    "strict": ("start[other] == start:", "start[other] >= start:", "earliest refused"),
    "endless": ("schedule.start[other] == start:", "schedule.mode[other] >= 0:", "put task"),
    "text": ('["two tasks start at once"]', '"two tasks start at once"', "a list of sentences"),
}


def try_rule(write, source, name, statement, trial=answers):
    rule = runpy.run_path(write("rules.py", source))[name]
    recipe = {
        "problem": {"use": Stated, "rules": [{"use": rule}]},
        "termination": {"iterations": 1},
    }
    return trial(Recipe.load(recipe), statement, "rules")


@pytest.mark.parametrize("name", ["OwnStarts", "Ends"])
def test_a_sound_rule_keeps_the_contract_beside_all_other_rules(write, name, plain):
    assert len(set(try_rule(write, SOUND, name, draw(0, RULES).statement))) > 10


@pytest.mark.slow
@pytest.mark.parametrize("fault", FAULTS)
def test_each_breach_of_the_contract_is_caught(write, fault, plain, monkeypatch):
    monkeypatch.setattr("hillwalk_schedules._rule_checks._MOST_REFUSALS", 500)
    old, new, expected = FAULTS[fault]
    assert SOUND.count(old) == 1
    name = "Ends" if fault == "absent" else "OwnStarts"
    with pytest.raises(PluginError, match=expected):
        try_rule(write, SOUND.replace(old, new), name, draw(1, ["no machine", "choices"]).statement)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:overflow")
def test_an_overflow_shows_as_a_difference_of_machine_code(write):
    source = SOUND.replace("[70_000], np.int64", "[70_000], np.int32")
    with pytest.raises(PluginError, match="compiled code answers"):
        try_rule(write, source, "Ends", draw(1, []).statement, compiled_answers_agree)


@pytest.mark.slow
def test_a_rule_whose_example_suits_one_of_two_hosts_is_tried_on_that_one():
    done = spawn("check-plugin", "power", HILLWALK_COMPILE=0)
    assert done.returncode == 0, done.stdout
    assert "ok      power:peak-price on shop keeps the contract of a schedule-rule" in done.stdout
    assert "on project" not in done.stdout
