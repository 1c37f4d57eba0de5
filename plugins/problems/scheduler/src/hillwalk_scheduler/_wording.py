"""A model in its author's words: the names of its terms and rules, and the cells of its tables."""

from __future__ import annotations

import ast
import dataclasses
import io
import tokenize
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from hillwalk import Array, InputError, keep_columns
from hillwalk_scheduler._config import Config
from hillwalk_scheduler._data import MAIN_TABLES, Sheet
from hillwalk_scheduler._machine import Formula, Machine
from hillwalk_scheduler._reach import clauses_of

_MOST_WORDS = 3
_MOST_CELLS = 3
_STATES = (
    "preparation", "busy", "finish", "count", "prerequisites", "assigned",
    "setup", "wrapup", "start", "end",
)  # fmt: skip


class Clause(NamedTuple):
    """An interval of ``task_unavailable``, by its name and the formula that gives it."""

    name: str
    text: str


class Term(NamedTuple):
    """A summand of the criterion.

    If it is a multiple of a sum over a table's rows, ``table`` names that table, and ``shares``
    lists the factor and then each row's summand.
    """

    name: str
    text: str
    formula: Formula
    table: str = ""
    shares: Formula | None = None


@dataclasses.dataclass(frozen=True)
class Wording:
    """All that only a description needs. The terms have code of their own, which no search runs.

    Attributes
    ----------
    settings
        The names of the settings that the model gives.
    task_columns
        The tasks' cells under each heading but that of their names.
    row_names
        For each table that a term sums over, how a sentence names each row.
    """

    title: str
    settings: frozenset[str]
    terms: list[Term]
    clauses: list[Clause]
    task_columns: dict[str, list[Any]]
    row_names: dict[str, list[str]]
    code: Array
    memory: Array

    def costs(self, state: Array) -> Iterator[tuple[float, Array | None]]:
        """Give each term's value on a schedule, and each row's share of it if it has shares."""
        formulas = [each for term in self.terms for each in (term.formula, term.shares) if each]
        width = max(formula.width for formula in formulas)
        machine = Machine(self.code, self.memory, state.shape[1], width)
        machine.state[:] = state

        def values_of(formula: Formula) -> Array:
            return np.nan_to_num(machine.output[: machine.ask(formula.entry, 0, 0, -1)])

        for term in self.terms:
            shares = values_of(term.shares) if term.shares else None
            value = float(values_of(term.formula)[0])
            yield value, None if shares is None else shares[0] * shares[1:]


def wording_of(config: Config) -> Wording:
    """Call this once the model has taken its code, so that the terms add nothing to that."""
    scope = config.scope
    scope.code = []
    try:
        terms = _terms(config, _summands(config.tree("criterion")))
    except (InputError, RecursionError):  # the parts can exceed a limit that the whole keeps
        scope.code = []
        terms = [Term("criterion", config.text("criterion"), config.formula("criterion"))]
    columns = {name: _own_columns(scope.sheets[name]) for name in MAIN_TABLES}
    for name, own in columns.items():
        keep_columns(name, own)
    title = config.file.table.get("title")
    return Wording(
        title=title if isinstance(title, str) else "",
        settings=frozenset(config.settings),
        terms=terms,
        clauses=_clauses(config),
        task_columns=columns["tasks"],
        row_names={x.table: _row_names(scope.sheets[x.table]) for x in terms if x.table},
        code=np.array(scope.code, np.int64),
        memory=scope.memory.array(),
    )


def _own_columns(sheet: Sheet) -> dict[str, list[Any]]:
    """A plan shows all of a table's columns, even those that a formula reads."""
    columns = sheet.columns
    return {columns.heading(x): columns.as_given(x) for x in columns.index_of if x != sheet.key}


def _summands(node: ast.expr) -> list[ast.expr]:
    """Split a sum from the left, so that adding the parts in turn repeats its very arithmetic."""
    summands = []
    while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
        negated = ast.copy_location(ast.UnaryOp(ast.USub(), node.right), node.right)
        summands.append(negated if isinstance(node.op, ast.Sub) else node.right)
        node = node.left
    return [node, *reversed(summands)]


def _terms(config: Config, summands: list[ast.expr]) -> list[Term]:
    terms = []
    for name, node in zip(_names(config, "criterion", summands, summands), summands, strict=True):
        term = Term(name, ast.unparse(node), config.formula("criterion", node))
        if found := _by_row(node, config):
            shares = config.formula("criterion", found[1], "numbers")
            term = term._replace(table=found[0], shares=shares)
        terms.append(term)
    return terms


def _by_row(term: ast.expr, config: Config) -> tuple[str, ast.expr] | None:
    """Rewrite a multiple of a sum over a table as the list of its factor and its summands."""
    factor, total = _factored(term)
    loops = total.args[0] if total else None
    if not isinstance(loops, ast.GeneratorExp | ast.ListComp):
        return None
    first, *inner = loops.generators
    if not (isinstance(first.iter, ast.Name) and first.iter.id in config.scope.sheets):
        return None
    share = loops.elt
    if inner:
        share = ast.Call(ast.Name("sum"), [ast.GeneratorExp(share, inner)], [])
    for condition in reversed(first.ifs):
        share = ast.IfExp(condition, share, ast.Constant(0))
    shares = ast.ListComp(share, [ast.comprehension(first.target, first.iter, [], 0)])
    listed = ast.BinOp(ast.List([factor]), ast.Add(), shares)
    return first.iter.id, ast.fix_missing_locations(listed)


def _factored(node: ast.expr) -> tuple[ast.expr, ast.Call | None]:
    """Find the sum that an expression is a multiple of, and give the expression with 1 for it."""
    if isinstance(node, ast.Call) and ast.unparse(node.func) == "sum":
        return ast.Constant(1), node
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub | ast.UAdd):
        factor, total = _factored(node.operand)
        return ast.UnaryOp(node.op, factor), total
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult | ast.Div):
        factor, total = _factored(node.left)
        if total or isinstance(node.op, ast.Div):
            return ast.BinOp(factor, node.op, node.right), total
        factor, total = _factored(node.right)
        return ast.BinOp(node.left, node.op, factor), total
    return node, None


def _clauses(config: Config) -> list[Clause]:
    key = "task_unavailable"
    clauses = clauses_of(config.tree(key), config.tree("prerequisites"))
    formulas = [clause.formula for clause in clauses]
    names = _names(config, key, formulas, [clause.interval for clause in clauses])
    return list(map(Clause, names, map(ast.unparse, formulas)))


def _names(config: Config, key: str, parts: list[ast.expr], places: list[ast.expr]) -> list[str]:
    """Name each part of a setting by its comment, or else by its number and what it reads.

    A part's comment is the first that follows its place, unless a later line begins another part.
    Parts that share a comment get a number too, so that no two have one name.
    """
    comments = _comments(config.text(key))
    lines = sorted({place.lineno for place in places})
    remarks = []
    for place in places:
        limit = next((line for line in lines if line > place.lineno), np.inf)
        remarks.append(next((x for line, x in comments if place.lineno <= line < limit), ""))
    names = []
    for number, (part, remark) in enumerate(zip(parts, remarks, strict=True), 1):
        if remark and remarks.count(remark) == 1:
            names.append(remark)
        else:
            words = remark or ", ".join(_words(part, config)[:_MOST_WORDS])
            names.append(key + f" {number}" * (len(parts) > 1) + f": {words}" * bool(words))
    return names


def _comments(text: str) -> list[tuple[int, str]]:
    """Give each comment that ends a line of a formula, with the line as the parser counts it."""
    tokens = tokenize.generate_tokens(io.StringIO(f"(\n{text}\n)", newline=None).readline)
    return [
        (token.start[0], token.string.lstrip("#").strip())
        for token in tokens
        if token.type == tokenize.COMMENT and token.line[: token.start[1]].strip()
    ]


def _words(part: ast.expr, config: Config) -> list[str]:
    """List the model's own words in a formula, or failing those, what it reads of the schedule."""
    scope = config.scope
    own = {*config.file.table.get("constants", ()), *scope.tables, *scope.grids} - {*MAIN_TABLES}
    nodes = sorted(
        (node for node in ast.walk(part) if isinstance(node, ast.expr)),
        key=lambda node: (node.end_lineno or 0, node.end_col_offset or 0),
    )
    names = [node.id for node in nodes if isinstance(node, ast.Name)]
    words = [name for name in names if name in own]
    for node in nodes:
        if isinstance(node, ast.Attribute) and node.attr != "name":
            words.append(node.attr)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str) and node.value:
            words.append(node.value)
    return list(dict.fromkeys(words)) or [name for name in _STATES if name in names][:1]


def _row_names(sheet: Sheet) -> list[str]:
    """A row of a table without names, such as a wish, is known by its first cells."""
    if sheet.title in MAIN_TABLES or sheet.key == "name":
        return [str(name) for name in sheet.columns.peek(sheet.key)]
    columns = map(sheet.columns.peek, list(sheet.columns.index_of)[:_MOST_CELLS])
    return [", ".join(filter(None, cells)) for cells in zip(*columns, strict=True)]
