import copy
import pickle

import numpy as np
import pytest
from support import Assignment, run

import hillwalk
from hillwalk import PluginError, Random, Record, Score, compiled


class Counter(Record):
    stride = 2

    def __init__(self):
        self.total, self.scale, self.on = 0, 0.5, False
        self.best = Score(0.0, 0)
        self.seen = np.zeros((2, 3), np.int32)
        self.rng = Random(1)
        self.label = "stays in Python"

    @compiled
    def bump(self, amount=1):
        self.total += amount * self.stride

    @compiled
    def run(self, times):
        for index in range(times):
            self.bump()
            self.seen[index % 2, self.rng.below(3)] += 1
        self.scale, self.on, self.best = self.scale * 2, True, Score(1.5, self.total)
        return self.total


def state(counter):
    return counter.total, counter.scale, counter.on, counter.best, counter.seen.tolist()


def test_compiled_code_changes_fields_as_python_does():
    fast, slow = Counter(), Counter()
    assert fast.run(times=20) == 40
    with hillwalk.uncompiled():
        slow.run(20)
    assert state(fast) == state(slow)
    assert type(fast) is not Counter  # it was linked, so machine code did run


def test_python_changes_reach_compiled_code():
    counter = Counter()
    counter.run(1)
    counter.total, counter.seen = 100, np.ones((2, 3), np.int32)
    assert counter.run(1) == 102
    assert counter.seen.sum() == 7


@pytest.mark.parametrize(
    ("name", "value"), [("total", 0.5), ("seen", np.zeros(3)), ("total", 2**70)]
)
def test_a_linked_field_refuses_a_value_that_it_would_damage(name, value):
    counter = Counter()
    counter.run(1)
    with pytest.raises(PluginError, match=f"Counter.{name}"):
        setattr(counter, name, value)


@pytest.mark.parametrize(
    "duplicate", [copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))]
)
def test_a_copy_of_a_linked_record_shares_no_memory_with_it(duplicate):
    counter = Counter()
    counter.run(3)
    twin = duplicate(counter)
    assert twin.run(1) == 8
    assert (counter.total, counter.seen.sum()) == (6, 3)


@compiled
def draws(rng, out):
    for index in range(len(out)):
        out[index] = rng.below(7) + rng.uniform()


def test_random_numbers_are_the_same_compiled_and_plain_and_evenly_spread():
    fast, slow = np.zeros(7000), np.zeros(7000)
    draws(Random(5), fast)
    with hillwalk.uncompiled():
        draws(Random(5), slow)
    assert (fast == slow).all()
    assert np.abs(np.histogram(fast, 14, (0, 7))[0] - 500).max() < 90


def test_a_plain_override_keeps_the_search_in_python_with_the_same_result():
    class Plain(Assignment):
        def evaluate(self, values):
            return sum(self.costs[row, column] for row, column in enumerate(values))

    slow, fast = run("anneal", Plain), run("anneal")
    assert (slow.compiled, fast.compiled) == (False, True)
    assert slow.solution == fast.solution


class Truncating(Record):
    def __init__(self):
        self.total = 0

    @compiled
    def add_half(self):
        for _ in range(2):
            self.total += 0.5

    @compiled
    def call_missing(self):
        for _ in range(2):
            self.total += self.helper()


@pytest.mark.parametrize(
    ("method", "complaint"),
    [("add_half", "start a float at 0.0"), ("call_missing", "helper is missing")],
)
def test_a_compile_failure_points_at_the_line_and_says_how_to_run_plain(method, complaint):
    function = getattr(Truncating, method)
    line = function.__wrapped__.__code__.co_firstlineno + 3
    with pytest.raises(PluginError, match=f"test_linking.py, line {line}: .*{complaint}") as caught:
        function(Truncating())
    assert "HILLWALK_COMPILE=0" in str(caught.value)


def test_a_failure_deep_in_a_linked_loop_names_the_authors_function():
    class Unsupported(Assignment):
        @compiled
        def swap_delta(self, values, first, second):
            return sorted(object())

    with pytest.raises(PluginError, match=r"cannot compile .*Unsupported\.swap_delta"):
        run("anneal", Unsupported)


def test_a_class_defined_again_runs_its_new_code():
    """A notebook does this at each edit."""

    def define(step):
        class Cell(Record):
            def __init__(self):
                self.total = 0

            @compiled
            def run(self):
                for _ in range(3):
                    self.total += step
                return self.total

        return Cell()

    assert [define(step).run() for step in (1, 2, 1)] == [3, 6, 3]
