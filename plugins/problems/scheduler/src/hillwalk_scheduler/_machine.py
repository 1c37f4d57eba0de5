"""The stack machine that runs compiled formulas. Every value is a float, and a blank is NaN."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from hillwalk import Array, Record, compiled, nonnegative

# Instructions, by how they change the stack: not at all, push, pop, replace one, replace two.
STOP, JUMP, LOAD, STORE, EMIT, UNLESS = range(6)
FIELD, STATE, FIND, KNOWN, NOT, ABS, SQRT, FLOOR = range(6, 14)
ADD, SUBTRACT, MULTIPLY, DIVIDE, MODULO, POWER = range(14, 20)
LESS, AT_MOST, EQUAL, TALLY, LEAST, MOST = range(20, 26)

# The first cells of the memory.
TASK, RESOURCE, OTHER, ADDED = range(4)

# The rows of the schedule's state: for each task, and then for each resource.
START, END, HOLDER, SETUP, WRAPUP, FELLOW = range(6)
NEWEST, FINISH, BUSY, PREPARATION, COUNT = range(6, 11)
WORK = 11  # for each task again: what it adds to BUSY, which is nothing if it joins a batch

_MOST_REMEMBERED = 2**21


class Formula(NamedTuple):
    """Where its code begins, the values that it lists, and the first cells that it reads.

    ``width`` counts the values of both sides of a condition, and ``longest`` those of the longer.
    ``passes`` is the most often that any of its code can run.
    """

    entry: int
    width: int
    longest: int
    passes: int
    reads: frozenset[int]
    is_dynamic: bool


class Machine(Record):
    """Only the compiler makes code, and it indexes the memory by nothing but rows of tables."""

    def __init__(self, code: Array, memory: Array, places: int, width: int) -> None:
        self.code = code
        self.memory = memory.copy()
        self.state = np.full((WORK + 1, places), np.nan)
        self.stack = np.zeros(len(code) + 1)
        self.output = np.zeros(max(width, 1))

    @compiled
    def ask(self, entry: int, task: int, resource: int, other: int) -> int:
        """Run a formula, and count the values that it leaves in ``output``."""
        self.memory[TASK], self.memory[RESOURCE] = task, resource
        self.memory[OTHER] = other if other >= 0 else math.nan
        return self._run(entry)

    @compiled
    def _run(self, step: int) -> int:
        stack = self.stack
        top = 0
        count = 0
        while self.code[nonnegative(step), 0] != STOP:
            operation, argument = self.code[nonnegative(step), 0], self.code[nonnegative(step), 1]
            value = float(stack[nonnegative(top)])
            step += 1
            if operation == LOAD:
                top += 1
                stack[nonnegative(top)] = self.memory[nonnegative(argument)]
            elif operation >= ADD:
                top -= 1
                stack[nonnegative(top)] = _binary(operation, float(stack[nonnegative(top)]), value)
            elif operation >= FIELD:
                stack[nonnegative(top)] = self._unary(operation, nonnegative(argument), value)
            elif operation == STORE:
                self.memory[nonnegative(argument)] = value
                top -= 1
            elif operation == EMIT:
                self.output[count] = value
                count += 1
                top -= 1
            else:
                step = argument if operation == JUMP or not _is_true(value) else step
                top -= int(operation == UNLESS)
        return count

    @compiled
    def _unary(self, operation: int, argument: int, value: float) -> float:
        if operation in (KNOWN, NOT):
            return 0.0 if (math.isnan(value) if operation == KNOWN else _is_true(value)) else 1.0
        if math.isnan(value):
            return value
        if operation == FIELD:
            return float(self.memory[argument + nonnegative(int(value))])
        if operation == STATE:
            return float(self.state[argument, nonnegative(int(value))])
        return self._find(argument, value) if operation == FIND else _rounding(operation, value)

    @compiled
    def _find(self, index: int, key: float) -> float:
        """An index has its length, its sorted keys, and the row of each."""
        count = int(self.memory[index])
        low, high = index + 1, index + count
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if self.memory[middle] < key else (low, middle)
        return float(self.memory[low + count]) if self.memory[low] == key else math.nan

    @compiled
    def tabulate(self, entry: int, tasks: Array, resources: Array, table: Array) -> None:
        """Fill a row for each pair of a task and a resource."""
        for row in range(len(table)):
            for column in range(self.ask(entry, tasks[row], resources[row], -1)):
                table[row, column] = self.output[column]


@compiled
def _is_true(value: float) -> bool:
    return value > 0.0 or value < 0.0


@compiled
def _rounding(operation: int, value: float) -> float:
    if operation == SQRT:
        return math.sqrt(value) if value >= 0.0 else math.nan
    if operation == FLOOR and abs(value) < 2.0**53:
        return float(math.floor(value))
    return abs(value) if operation == ABS else value


@compiled
def _binary(operation: int, left: float, right: float) -> float:
    if operation <= SUBTRACT:
        return left + right if operation == ADD else left - right
    if operation <= POWER:
        return left * right if operation == MULTIPLY else _partial(operation, left, right)
    if operation <= EQUAL:
        return 1.0 * (left < right if operation == LESS else _compare(operation, left, right))
    if math.isnan(left) or math.isnan(right):  # these three skip blanks
        return right if math.isnan(left) else left
    if operation == TALLY:
        return left + right
    return min(left, right) if operation == LEAST else max(left, right)


@compiled
def _compare(operation: int, left: float, right: float) -> bool:
    return left <= right if operation == AT_MOST else left == right


@compiled(inline=False)
def _partial(operation: int, left: float, right: float) -> float:
    """These give a blank where they are not defined."""
    if not (math.isfinite(left) and math.isfinite(right)):
        return math.nan
    if operation != POWER:
        return math.nan if right == 0.0 else left / right if operation == DIVIDE else left % right
    if left == 0.0:
        return math.nan if right < 0.0 else 1.0 * (right == 0.0)
    is_real = left > 0.0 or right % 1.0 == 0.0
    return math.pow(left, right) if is_real and right * math.log(abs(left)) < 700.0 else math.nan


class Rule(Record):
    """A formula for one number. Unless it reads the schedule, its values are remembered.

    ``fault`` is a task for which it gave a blank or less than ``least``, or -1.
    """

    def __init__(
        self, machine: Machine, formula: Formula, tasks: int, resources: int, least: float
    ) -> None:
        self.machine = machine
        self.entry = formula.entry
        self.least = least
        self.fault = -1
        size = 1
        strides = []
        for cell, count in ((OTHER, tasks + 1), (RESOURCE, resources), (TASK, tasks)):
            strides.append(size if cell in formula.reads else 0)
            size *= count if cell in formula.reads else 1
        self.remembers = not formula.is_dynamic and size <= _MOST_REMEMBERED
        self.strides = tuple(strides) if self.remembers else (0, 0, 0)
        self.known = np.full(size if self.remembers else 1, np.nan)

    @compiled
    def value(self, task: int, resource: int, other: int) -> float:
        by_other, by_resource, by_task = self.strides
        index = nonnegative(task * by_task + resource * by_resource + (other + 1) * by_other)
        value = float(self.known[index])
        return self._work_out(index, task, resource, other) if math.isnan(value) else value

    @compiled(inline=False)
    def _work_out(self, index: int, task: int, resource: int, other: int) -> float:
        self.machine.ask(self.entry, task, resource, other)
        value = float(self.machine.output[0])
        if not self.least <= value < math.inf:
            self.fault = task
            return math.nan
        if self.remembers:
            self.known[index] = value
        return value
