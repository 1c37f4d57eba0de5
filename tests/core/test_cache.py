"""The disk cache, tried from new processes as users meet it."""

import os
import subprocess
import sys

import pytest

PROGRAM = """
import hillwalk, helpers, numba
from hillwalk import compiled
from hillwalk._link import cache
from helpers import FACTOR, jitted

class Sum(hillwalk.Record):
    offset = 0

    def __init__(self):
        self.inner = helpers.Inner()

    @compiled
    def run(self):
        total = self.offset
        for _ in range(2):
            total += FACTOR * self.inner.value() + helpers.extra() + jitted()
        return total

store, compiled_now = cache.store, []
cache.store = lambda *arguments: compiled_now.append(1) or store(*arguments)
print(Sum().run(), "cold" if compiled_now else "warm")
"""
HELPERS = """
import hillwalk, numba
FACTOR = 10

class Inner(hillwalk.Record):
    @hillwalk.compiled
    def value(self):
        return 1

@hillwalk.compiled
def extra():
    return 100

@numba.njit
def jitted():
    return 1000
"""


@pytest.fixture
def launch(write, tmp_path):
    def run_program(program=PROGRAM, helpers=HELPERS, cache=tmp_path / "cache"):
        write("helpers.py", helpers)
        environment = {**os.environ, "HILLWALK_CACHE": str(cache), "PYTHONDONTWRITEBYTECODE": "1"}
        command = [sys.executable, write("program.py", program)]
        return subprocess.run(
            command, env=environment, capture_output=True, text=True, check=True
        ).stdout.strip()

    return run_program


@pytest.mark.slow
def test_each_edit_that_changes_the_result_recompiles_and_nothing_else_does(launch):
    assert launch() == "2220 cold"
    assert launch(PROGRAM + "\nunrelated = 1") == "2220 warm"
    assert launch(helpers=HELPERS.replace("return 1\n", "return 2\n")) == "2240 cold"
    assert launch(helpers=HELPERS.replace("FACTOR = 10", "FACTOR = 30")) == "2260 cold"
    assert launch(helpers=HELPERS.replace("return 100\n", "return 200\n")) == "2420 cold"
    assert launch(helpers=HELPERS.replace("return 1000", "return 2000")) == "4220 cold"
    assert launch(PROGRAM.replace("offset = 0", "offset = 5")) == "2225 cold"
    assert launch() == "2220 warm"


@pytest.mark.slow
def test_a_damaged_or_unwritable_cache_only_costs_time(launch, tmp_path, write):
    launch()
    for path in (tmp_path / "cache").iterdir():
        path.write_bytes(path.read_bytes()[:-20])
    assert launch() == "2220 cold"
    assert launch(cache=write("a-file", "") / "cache") == "2220 cold"


@pytest.mark.slow
def test_a_constant_that_numba_has_frozen_does_not_reach_the_cache(launch):
    """numba keeps the value that it first saw for as long as the process lasts."""
    helpers = HELPERS.replace("return 1000", "return FACTOR")
    changed = PROGRAM.replace("store, compiled_now", "helpers.FACTOR = 20\nstore, compiled_now")
    frozen = changed.replace("helpers.FACTOR = 20", "jitted()\nhelpers.FACTOR = 20")
    assert launch(frozen, helpers).startswith("240")
    assert launch(changed, helpers).startswith("260")


@pytest.mark.slow
def test_a_default_recipe_neither_compiles_nor_loads_through_numba(launch):
    program = """
import sys, hillwalk
example = hillwalk.Recipe.load("knapsack").problem().target.example
print(hillwalk.solve("knapsack", example, iterations=9).compiled, "numba" in sys.modules)
"""
    assert launch(program) == launch(program) == "True False"


def test_a_cached_exception_names_the_line_where_its_function_now_is(launch):
    program = """
import hillwalk, traceback

@hillwalk.compiled
def share(count):
    for _ in range(2):
        count = 1 // count
    return count

try:
    share(0)
except ZeroDivisionError as error:
    print(traceback.extract_tb(error.__traceback__)[-1].lineno)
"""
    assert (launch(program), launch("\n\n" + program)) == ("7", "9")
