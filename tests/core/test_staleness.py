"""Whatever a kernel can reach may be edited between two calls, and machine code must follow."""

import importlib
import random
import sys

import numpy as np
import pytest
from support import CASES, Assignment, by_numba, run, run_script, without_numba

import hillwalk
from hillwalk._link import linker

HELPERS = """
import hillwalk
LIMIT = 1
def plain(): return LIMIT
@hillwalk.compiled
def looping():
    total = 0
    for _ in range(2): total += 1
    return total
"""
PROGRAM = """
import dataclasses, math, numpy as np, hillwalk, stale_helpers as helpers
from hillwalk import compiled

WEIGHT, PAIR, TABLE = 1, (1, 2), np.array([1, 2])
def helper(x=1, *, y=1): return x + 2 * y
def enclosing(held, numbers):
    def enclosed(): return held + numbers[1]
    return enclosed
closure = enclosing(1, np.array([0, 1]))

class Settings: SCALE = 1

@dataclasses.dataclass
class Limits:
    most: int
    label: str = "not a number"

class Rule(hillwalk.Record):
    BONUS = 1
    @compiled
    def cost(self): return self.BONUS

class Other(hillwalk.Record):
    @compiled
    def cost(self): return 5

class Base(hillwalk.Record):
    INHERITED = 1
    @compiled
    def part(self): return 1

class Model(Base):
    FACTOR, GRID = 1, np.array([1, 1])
    def __init__(self):
        self.numbers, self.rows, self.edges = [1, 2], [[1], [2, 3]], [(0, 1.5)]
        self.limits, self.team, self.rule, self.rules = Limits(1), [Limits(1)], Rule(), (Rule(), Other())
    @property
    def half(self): return 1
    def method(self): return 1
    @compiled
    def part(self): return super().part() + 1
    @compiled
    def terms(self):
        rules = 0
        for rule in self.rules: rules += rule.cost()
        return (
            WEIGHT, PAIR[1], TABLE[1], helper(), closure(), Settings.SCALE, helpers.LIMIT,
            helpers.plain(), helpers.looping(), self.FACTOR, self.INHERITED, self.GRID[1], self.half,
            self.method(), self.part(), abs(-1), sum(self.numbers), self.rows[-1][-1], self.edges[-1][1],
            self.limits.most, self.team[0].most, self.rule.cost(), rules,
        )

model = Model()
"""
# Each is run in the program's namespace, with N a number that has not been used before.
EDITS = [
    "WEIGHT = N",
    "WEIGHT = N + 0.5",
    "PAIR = (0, N)",
    "TABLE = np.array([0, N])",
    "TABLE[1] = N",
    "helper.__defaults__ = (N,)",
    "helper.__kwdefaults__['y'] = N",
    "def edited(x=1, *, y=1): return N + x + y\nhelper.__code__ = edited.__code__",
    "closure.__closure__[0].cell_contents = N",
    "closure.__closure__[1].cell_contents[1] = N",
    "closure = enclosing(N, np.array([0, 0]))",
    "Settings.SCALE = N",
    "helpers.LIMIT = N",
    "def edited(): return N\nhelpers.plain = edited",
    "def edited(): return N\nhelpers.looping = compiled(edited)",
    "Model.FACTOR = N",
    "Base.INHERITED = Model.INHERITED = N",
    "Model.GRID[1] = N",
    "def edited(self): return N\nModel.half = property(edited)",
    "def edited(self): return N\nModel.method = edited",
    "def edited(self): return N\nBase.part = compiled(edited)",
    "def abs(x): return N",
    "model.numbers.append(N)",
    "model.numbers = [N]",
    "model.rows[-1][-1] = N",
    "model.rows.append([N])",
    "model.edges.append((1, N))",
    "model.limits.most = N",
    "model.team[0].most = N",
    "model.team.insert(0, Limits(N))",
    "Rule.BONUS = model.rule.BONUS = N",
    "model.rules[0].BONUS = N",
    "def edited(self): return N\nOther.cost = compiled(edited)",
]


@pytest.fixture
def program(write, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    write("stale_helpers.py", HELPERS)
    write("stale_program.py", PROGRAM)
    yield importlib.import_module("stale_program")
    del sys.modules["stale_program"], sys.modules["stale_helpers"]


def follow(program, edits, write):
    """Make each edit, and see that it changes the result, and alike compiled and plain."""
    earlier = program.model.terms()
    for number, edit in enumerate(edits, 10):
        text = edit.replace("N)", f"{number})").replace(" N", f" {number}")
        text = text.replace("[N", f"[{number}").replace("(N", f"({number}")
        exec(compile(text, write(f"edit_{number}.py", text), "exec"), vars(program))
        with hillwalk.uncompiled():
            expected = program.model.terms()
        assert expected != earlier, edit
        assert program.model.terms() == expected, edit
        assert hasattr(program.model, "_layout"), edit  # so it did run as machine code
        earlier = expected


@pytest.mark.parametrize("seed", range(3))
def test_machine_code_follows_each_edit_in_any_order(program, write, seed):
    with without_numba():
        follow(program, random.Random(seed).sample(EDITS, len(EDITS)), write)


@pytest.mark.slow
def test_numbas_code_follows_each_edit(program, write):
    with by_numba():
        follow(program, EDITS, write)


def test_nothing_is_linked_again_while_nothing_that_it_reaches_changes(program, monkeypatch):
    first = program.model.terms()
    monkeypatch.setattr(linker, "link", None)
    program.UNRELATED, program.most, program.Model.unused = 1, np.zeros(3), 2
    program.TABLE[0] += 1  # an array is read where it lies
    assert program.model.terms() == first


@pytest.mark.slow
def test_a_changed_weight_and_class_constant_count_in_the_next_solve():
    lines = run_script(CASES / "authors/stale_weight.py").splitlines()
    assert [line.split()[-5::2] for line in lines] == [["30"] * 3, ["300"] * 3, ["300"] * 3]


@pytest.mark.slow
def test_an_old_constant_does_not_reach_the_disk_cache(tmp_path):
    for argument in ("notebook", "afresh"):
        output = run_script(CASES / "authors/stale_global.py", argument, HILLWALK_CACHE=tmp_path)
        assert output.endswith("WANTED=9 descent: 9 bits, objective 0\n")


@pytest.mark.slow
def test_a_users_module_with_a_standard_name_is_followed(write):
    script = write("run.py", (CASES / "authors/stale/run.py").read_text())
    for base in (100, 7000):
        write("sched.py", f"BASE = {base}\n")
        assert run_script(script) == f"{base} {base}\n"


def test_a_constant_deep_in_hillwalks_own_code_is_followed_too(monkeypatch):
    def solutions():
        with hillwalk.uncompiled():
            slow = run("anneal", termination={"iterations": 3000})
        assert run("anneal", termination={"iterations": 3000}).trace["moves"] == slow.trace["moves"]
        return slow.trace["moves"]

    before = solutions()
    monkeypatch.setattr("hillwalk_anneal._metropolis._CUTOFF", 0.1)
    assert solutions() != before


SCALE = 1


def test_a_constant_that_an_observer_changes_counts_from_the_next_slice(monkeypatch):
    class Scaled(Assignment):
        @hillwalk.compiled
        def evaluate(self, values):
            return SCALE * super().evaluate(values)

    scores = []

    def rescale(event, running):
        if event == "start":
            for scale in (1, 3):
                monkeypatch.setitem(globals(), "SCALE", scale)
                scores.append(running.verdict().objective)
            running.stop()

    run("anneal", Scaled, observers=[rescale])
    assert scores[1] == 3 * scores[0]


def test_a_function_that_is_set_on_an_object_is_not_passed_over(program):
    program.model.terms()
    program.model.method = lambda: 11
    with pytest.raises(hillwalk.PluginError, match="method is a function in a field"):
        program.model.terms()
