"""The direct translator against two others: Python itself, and numba."""

import importlib.util
import itertools
import math
import random
from typing import NamedTuple

import numpy as np
import pytest
from support import by_numba, slow_if, without_numba

import hillwalk
from hillwalk import Record, compiled
from hillwalk._link.kernel import CHECKED, kernel_of, setting

INTEGERS = (-7, -1, 0, 1, 2, 9)
FLOATS = (-2.5, -1.0, 0.0, 0.75, 3.0)


def outcome(function, *arguments):
    """Give a result with the arrays as they are afterwards, or the class of an exception."""
    arguments = [each.copy() if isinstance(each, np.ndarray) else each for each in arguments]
    try:
        result = function(*arguments)
    except (ArithmeticError, AssertionError, IndexError, ValueError) as error:
        return type(error)
    return np.asarray(result).tolist(), [
        each.tolist() for each in arguments if hasattr(each, "tolist")
    ]


def assert_as_python(function, cases):
    kernel = kernel_of(compiled(function))
    for arguments in cases:
        with without_numba():
            assert outcome(kernel, *arguments) == outcome(function, *arguments), arguments


class Writer:
    """Writes random functions of two integers, a float and an array."""

    def __init__(self, seed):
        self.rng = random.Random(seed)

    def whole(self, depth):
        if depth == 0:
            return self.rng.choice(
                ["a", "b", "i", "2", "-3", "len(v)", "int(v[b % 5])", "int(v[-1 - a % 5])"]
            )
        one, other = self.whole(depth - 1), self.whole(depth - 1)
        forms = [f"({one} {sign} {other})" for sign in ("+", "-", "*", "//", "%", "&", "|", "^")]
        forms += [f"min({one}, {other})", f"abs({one})", f"({one} >> 1)", f"({one} % 9) ** 2"]
        forms += [f"({one} if {self.test(depth - 1)} else {other})", f"({one} or {other})"]
        forms += [f"{name}({self.real(depth - 1)})" for name in ("int", "round", "math.floor")]
        return self.rng.choice([*forms, f"len(v[{one}:{other}])", f"len(v[{one}:{other}:-2])"])

    def real(self, depth):
        if depth == 0:
            return self.rng.choice(["x", "0.5", "-1.25", "float(a)"])
        one, other = self.real(depth - 1), self.rng.choice([self.real, self.whole])(depth - 1)
        forms = [f"({one} {sign} {other})" for sign in ("+", "-", "*", "/", "//", "%")]
        return self.rng.choice([*forms, f"math.sqrt(abs({one}))", f"float(max({one}, {other}))"])

    def test(self, depth):
        one, other, third = self.whole(depth), self.real(depth), self.whole(0)
        forms = [f"{one} {sign} {other}" for sign in ("<", "<=", "==", "!=")]
        forms += [f"{one} < {third} <= {other}", f"{one} in (1, {third})", f"(a, b) < ({one}, 2)"]
        return self.rng.choice([*forms, f"not {one}", f"({one} > 0 and {other} < 1 or b == 1)"])

    def block(self, depth, in_loop):
        return [
            line for _ in range(self.rng.randint(1, 3)) for line in self.statement(depth, in_loop)
        ]

    def statement(self, depth, in_loop):
        def inner(in_loop):
            return ["    " + line for line in self.block(depth - 1, in_loop)]

        choice = self.rng.randrange(9 if depth else 5)
        if choice < 5:
            leaving = self.rng.choice(["break", "continue"] if in_loop else ["return a, b, x"])
            return [
                [f"a = {self.whole(2)} % 100 - 50"],
                [f"b, a = a, {self.whole(1)} % 7"],
                [f"x = {self.real(2)} % 16"],
                [f"v[{self.whole(1)} % 5] += {self.whole(1)} % 3"],
                [f"if {self.test(1)}: {leaving}", "assert a != 9, 'nine'"],
            ][choice]
        if choice < 7:
            return [f"if {self.test(1)}:", *inner(in_loop), "else:", *inner(in_loop)]
        items = self.rng.choice(
            ["range(b % 4)", "range(a % 7, b % 3, -2)", "(1, a)", "reversed(range(3))"]
        )
        return [f"for i in {items}:", *inner(True), *(["else:", *inner(in_loop)] * (choice == 8))]

    def function(self, name):
        body = ["i = 0", *self.block(2, False), *self.block(2, False), "return a, b, x"]
        return "\n    ".join([f"def {name}(a, b, x, v):", *body]) + "\n"


@pytest.mark.slow
def test_random_programs_do_what_python_does(write):
    names = [f"program_{seed}" for seed in range(40)]
    text = "import math\n" + "".join(Writer(name).function(name) for name in names)
    spec = importlib.util.spec_from_file_location("programs", write("programs.py", text))
    programs = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(programs)
    cases = list(itertools.product(INTEGERS, INTEGERS, FLOATS, [np.array([3, -1, 0, 8, 2])]))
    for name in names:
        assert_as_python(getattr(programs, name), cases)


def widens_in_a_loop(count, values):
    total, previous = 0, 0
    for index in range(count):
        previous = total  # takes the wider kind only in the third translation
        total += values[index] / 2
        last = index
    return total, previous, last if count > 0 else -1


def views(count, values):
    grid = np.zeros((3, 4), np.int64)
    grid[1, :] = count
    grid[:, 2] = -values[0]
    grid[2][::3] = 7
    column = grid[:, 1] if count % 2 else values[1:]
    return (
        sum(column),
        grid[::-1, 1:][0, 2],
        grid.size,
        grid[1].max(),
        np.argmin(values[::-1]),
        8 in values,
    )


def pairs_up(count, values):
    total = 0
    for place, (one, other) in enumerate(zip(values, reversed(values[:count])), start=2):  # noqa: B905
        total = 3 * total + place * (one - other)
    return total


def counts_down(count, values):
    steps = 0
    while count > 0:
        count -= 2
        steps += 1
        if count == 1:
            break
    else:
        steps = -steps
    if steps == -2:
        raise ArithmeticError("two steps")
    return (
        steps,
        max(values[:count]),
        2**steps if steps > 0 else 0,
        1.5**steps,
        divmod(count, steps)[1],
    )


def scratch_list(count, values):
    seen = [False] * count
    for value in values:
        if 0 <= value < len(seen):
            seen[value] = True
    first, second = values[:count]
    return sum(seen), first, second


def generators(count, values):
    return (
        sum((value * step for value in values for step in range(count) if value > 0 if step), 1),
        any(values[index] == 8 for index in range(count)),
        all(values[:count]),
        min((abs(value) for value in values[:count]), default=99),
        max([sum(other < value for other in values) for value in values[:count]]),
    )


@pytest.mark.parametrize(
    "function", [widens_in_a_loop, views, pairs_up, counts_down, scratch_list, generators]
)
def test_a_construct_does_what_python_does(function):
    assert_as_python(function, [(count, np.array([3, -1, 0, 8, 2])) for count in range(6)])


def test_numba_takes_generators_too():
    values = np.array([3, -1, 0, 8, 2])
    with by_numba():
        assert kernel_of(compiled(generators))(4, values) == generators(4, values)


def mixes(left, right):
    one, other = left[0], right[0]
    return (
        one + other,
        one - other,
        one * other,
        one / other,
        one // other,
        one < other,
        max(one, other),
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("left", "right"),
    [
        (np.int8, np.int16),
        (np.uint8, np.int32),
        (np.uint16, np.uint8),
        (np.float32, np.int16),
        (np.int32, np.float32),
    ],
)
def test_narrow_numbers_are_widened_as_numba_does(left, right):
    """Here NumPy's own scalars would overflow, so Python is no guide."""
    kernel, arguments = kernel_of(compiled(mixes)), (np.array([100], left), np.array([123], right))
    with without_numba():
        direct = kernel(*arguments)
    with by_numba():
        assert repr(direct) == repr(kernel(*arguments))


def curves(x):
    return (
        math.exp(x),
        math.log(x),
        math.atan2(x, 2),
        np.arccos(x),
        math.log1p(x),
        x**2.5,
        math.frexp(x)[0],
        math.ceil(x),
    )


def test_mathematical_functions_give_what_python_does():
    with without_numba():
        assert kernel_of(compiled(curves))(0.3) == pytest.approx(curves(0.3), rel=1e-15)


class Span(NamedTuple):
    low: int
    high: float = 2.5


class Table(Record):
    def __init__(self):
        self.rows = np.arange(12).reshape(3, 4)[:, ::2]

    @compiled
    def row(self, index):
        return self.rows[index]

    @compiled
    def span(self, index):
        for _ in range(1):
            index += len(np.unique(self.rows[index])) * 0
        return Span(index, 2.5), index > 0

    @compiled
    def outer(self, index):
        total = 0
        for _ in range(2):
            total += self.span(index)[0].low + 6 // index
        return self.span(total % 3)


def test_an_array_that_is_returned_shows_the_records_own_memory():
    table = Table()
    with without_numba():
        kernel_of(Table.row)(table, 1)[1] = -1
    assert table.rows[1].tolist() == [4, -1]


def test_a_function_that_needs_numba_is_called_from_one_that_does_not():
    result = Table().outer(2)
    assert result == (Span(1, 2.5), True)
    assert type(result[0]) is Span


@pytest.mark.parametrize(
    ("index", "error", "name"), [(3, IndexError, "span"), (0, ZeroDivisionError, "outer")]
)
def test_an_exception_of_either_translator_ends_its_traceback_at_the_line(index, error, name):
    with setting(CHECKED, True), pytest.raises(error) as caught:
        Table().outer(index)
    last = caught.traceback[-1]
    first_line = getattr(Table, name).__wrapped__.__code__.co_firstlineno
    assert (last.name, last.lineno + 1 - first_line) == (name, 3 if name == "span" else 4)


def test_a_function_whose_file_has_changed_since_runs_the_code_that_is_loaded(write):
    text = "def count(n):\n    total = 0\n    for _ in range(n):\n        total += 1\n    return total\n"
    spec = importlib.util.spec_from_file_location("edited", path := write("edited.py", text))
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    path.write_text(text.replace("+= 1", "+= 2"))
    assert compiled(module.count)(3) == 3


@pytest.mark.slow
@pytest.mark.parametrize("recipe", ["cvrp", "knapsack"])
def test_both_translators_take_the_same_walk(recipe):
    example = hillwalk.Recipe.load(recipe).problem().target.example
    direct = hillwalk.solve(recipe, example, iterations=300, seed=4)
    with by_numba():
        general = hillwalk.solve(recipe, example, iterations=300, seed=4)
    assert (direct.solution, direct.evaluations) == (general.solution, general.evaluations)


@pytest.mark.slow
def test_numba_makes_a_signed_integer_of_an_unsigned_item():
    """Left unsigned, the difference would wrap around, and a sum with a signed number be a float."""

    def length(starts):
        return int(starts[0]) - int(starts[1])

    with by_numba():
        assert kernel_of(compiled(length))(np.array([3, 5], np.uint32)) == -2


class Pair(NamedTuple):
    low: float
    high: float


@compiled
def width_at(numbers, index):
    pair = hillwalk.tuple_at(Pair(0.0, 0.0), numbers, index)
    return pair.high - pair.low


@pytest.mark.parametrize(
    "translator", [hillwalk.uncompiled, without_numba, slow_if(True, by_numba)]
)
def test_tuple_at_reads_a_named_tuple_from_the_middle_of_a_vector(translator):
    with translator():
        assert width_at(np.array([1.0, 2.0, 7.0, 9.0]), 1) == 5
