"""Which other tasks a formula looks at, and so whether placing a later task can break it."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from typing import NamedTuple

SETTLED, QUEUE, OPEN = range(3)
"""How far a formula reaches into the schedule.

SETTLED
    It reads only what is fixed before its task is placed: the tables and its prerequisites.
    Or it keeps the same distance on both sides of a task, which each later task keeps in turn.
QUEUE
    It treats its task and the others alike, as in "wait for all the tasks of this resource". No two
    tasks can both wait for each other, so it speaks of those that start earlier.
OPEN
    It speaks of all the other tasks, whenever they are placed.
"""

_PLACES = ("start", "end", "resource_of", "assigned")
_MARGINS = ("setup", "wrapup")
_TOTALS = ("finish", "busy", "preparation", "count")


class Reach(NamedTuple):
    """SETTLED, QUEUE or OPEN, and whether all that it reads is on the task's own resource."""

    kind: int
    is_local: bool


class Clause(NamedTuple):
    """One ``(begin, end)`` of a list of intervals, and a formula that gives it alone."""

    interval: ast.expr
    formula: ast.expr
    reach: Reach


_NOTHING, _ANYTHING = Reach(SETTLED, True), Reach(OPEN, False)


def reach_of(formula: ast.expr, prerequisites: ast.expr) -> Reach:
    """Classify a formula that has compiled, given the formula of the prerequisites."""
    listed = prerequisites.elts if isinstance(prerequisites, ast.List) else []
    settled = {"task", "other", *map(ast.unparse, listed)}
    reads = [_NOTHING, *_reads(formula, dict.fromkeys(settled, _NOTHING))]
    return Reach(max(each.kind for each in reads), all(each.is_local for each in reads))


def reach_of_value(formula: ast.expr, prerequisites: ast.expr) -> Reach:
    """Do the same for a length, which is a ban if the schedule only decides whether it is blank."""
    reach = reach_of(formula, prerequisites)
    if reach.kind == QUEUE and isinstance(formula, ast.IfExp):
        sides = formula.body, formula.orelse
        is_fixed = all(reach_of(side, prerequisites).kind == SETTLED for side in sides)
        if is_fixed and "None" in map(ast.unparse, sides):
            return reach._replace(kind=OPEN)
    return reach


def clauses_of(formula: ast.expr, prerequisites: ast.expr) -> list[Clause]:
    """Split a list of intervals that has compiled."""
    clauses = []
    for interval, alone, tests in _split(formula):
        reach = reach_of(alone, prerequisites)
        singles_out = any(_mentions(test, "task") for test in tests)
        if reach.kind == QUEUE and not tests and _is_distance(alone):
            reach = reach._replace(kind=SETTLED)
        elif reach.kind == QUEUE and (singles_out or not _is_wait(interval)):
            reach = reach._replace(kind=OPEN)
        clauses.append(Clause(interval, alone, reach))
    return clauses


def _split(node: ast.expr) -> Iterator[tuple[ast.expr, ast.expr, list[ast.expr]]]:
    """Give each interval, the list of it alone, and the conditions around that."""
    if isinstance(node, ast.List):
        yield from ((item, ast.List([item], ast.Load()), []) for item in node.elts)
    elif isinstance(node, ast.ListComp):
        yield node.elt, node, []
    elif isinstance(node, ast.BinOp):
        yield from (*_split(node.left), *_split(node.right))
    elif isinstance(node, ast.IfExp):
        empty = ast.List([], ast.Load())
        for interval, alone, tests in _split(node.body):
            yield interval, ast.IfExp(node.test, alone, empty), [node.test, *tests]
        for interval, alone, tests in _split(node.orelse):
            yield interval, ast.IfExp(node.test, empty, alone), [node.test, *tests]


def _is_wait(interval: ast.expr) -> bool:
    """Say whether an interval runs from the very beginning to a time of the schedule."""
    begin, end = _ends(interval)
    from_ever = isinstance(begin, ast.Constant) or ast.unparse(begin) == "window_start"
    calls = {_called(node) for node in ast.walk(end)}
    return from_ever and not _mentions(end, "window_end") and bool(calls & {*_PLACES, *_TOTALS})


def _is_distance(node: ast.expr) -> bool:
    """Recognize ``[(start(t) - rest, end(t) + rest) for t in ...]``, with one rest for all."""
    if not (isinstance(node, ast.ListComp) and len(node.generators) == 1):
        return False
    loop = node.generators[0]
    begin, end = _ends(node.elt)
    name = ast.unparse(loop.target)
    rest = end.right if isinstance(end, ast.BinOp) else None
    forms = [f"start({name})", f"end({name})"]
    if rest is not None:
        owners = [name, "task", *["resource"] * (_called(loop.iter) != "tasks_of")]
        if any(_mentions(rest, owner) for owner in owners) or any(_reads(rest, {})):
            return False
        forms = [f"start({name}) - ({ast.unparse(rest)})", f"end({name}) + ({ast.unparse(rest)})"]
    # A condition that names only one of the two tasks or resources holds for one and not the other.
    is_even = all(_mentions(test, name) and not isinstance(test, ast.BoolOp) for test in loop.ifs)
    expected = (ast.unparse(ast.parse(form, mode="eval")) for form in forms)
    return is_even and [ast.unparse(begin), ast.unparse(end)] == list(expected)


def _ends(interval: ast.expr) -> list[ast.expr]:
    return [each for each in ast.iter_child_nodes(interval) if isinstance(each, ast.expr)]


def _reads(node: ast.AST, known: dict[str, Reach]) -> Iterator[Reach]:
    """Classify each reading of the schedule. ``known`` has the tasks' expressions in scope."""
    if isinstance(node, ast.GeneratorExp | ast.ListComp):
        for loop in node.generators:
            yield from _reads(loop.iter, known) if _called(loop.iter) != "tasks_of" else ()
            items = _items(loop, node, known)
            if _called(loop.iter) == "tasks_of":
                yield items
            name = ast.unparse(loop.target)
            known = {text: each for text, each in known.items() if not _names(text, name)}
            known[name] = items
            for condition in loop.ifs:
                yield from _reads(condition, known)
        yield from _reads(node.elt, known)
        return
    if isinstance(node, ast.Call):
        name = _called(node)
        subject = ast.unparse(node.args[0])
        is_own = subject == "resource" and subject not in known
        if name in _PLACES:
            yield known.get(subject, _ANYTHING)
        elif name in _MARGINS:  # a neighbor that is placed later changes these
            reach = known.get(subject, _ANYTHING)
            yield _ANYTHING if reach.kind == SETTLED else reach
        elif name in _TOTALS:
            yield Reach(QUEUE, True) if is_own else _ANYTHING
        elif name == "tasks_of":
            yield Reach(OPEN, is_own)
    for child in ast.iter_child_nodes(node):
        yield from _reads(child, known)


def _items(
    loop: ast.comprehension, whole: ast.GeneratorExp | ast.ListComp, known: dict[str, Reach]
) -> Reach:
    """Classify the tasks that a loop goes over."""
    source = ast.unparse(loop.iter)
    if isinstance(loop.iter, ast.Call) and _called(loop.iter) == "prerequisites":
        owner = known.get(ast.unparse(loop.iter.args[0]), _ANYTHING)
        return _NOTHING if owner.kind == SETTLED else _ANYTHING
    is_local = source == "tasks_of(resource)" and "resource" not in known
    if not (is_local or source == "tasks"):
        return _ANYTHING
    name = ast.unparse(loop.target)
    tests = [test for each in whole.generators for test in each.ifs]
    for node in ast.walk(whole.elt):
        tests += [node.test] if isinstance(node, ast.IfExp) else []
        tests += [node] if isinstance(node, ast.Compare) else []
    return Reach(QUEUE if all(_is_mutual(test, name) for test in tests) else OPEN, is_local)


def _is_mutual(test: ast.expr, name: str) -> bool:
    """Say whether a condition on the task ``name`` holds as well with it and ``task`` exchanged."""
    if isinstance(test, ast.BoolOp):
        return all(_is_mutual(part, name) for part in test.values)
    if not (_mentions(test, name) or _mentions(test, "task")):
        return True
    if not (isinstance(test, ast.Compare) and len(test.ops) == 1):
        return ast.unparse(test) == f"assigned({name})"
    sides = {ast.unparse(test.left), ast.unparse(test.comparators[0])}
    column = f".{test.left.attr}" if isinstance(test.left, ast.Attribute) else ""
    pairs = ({name + column, "task" + column}, {f"resource_of({name})", "resource"})
    return isinstance(test.ops[0], ast.Eq | ast.NotEq | ast.Is | ast.IsNot) and sides in pairs


def _called(node: ast.AST) -> str:
    return getattr(node.func, "id", "") if isinstance(node, ast.Call) else ""


def _mentions(node: ast.AST, name: str) -> bool:
    return any(isinstance(each, ast.Name) and each.id == name for each in ast.walk(node))


def _names(text: str, name: str) -> bool:
    return _mentions(ast.parse(text, mode="eval"), name)
