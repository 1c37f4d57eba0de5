"""Rewrite common Python idioms into forms that both translators support.

A generator passed to ``sum``, ``any``, ``all``, ``min`` or ``max`` becomes a function with a loop,
and ``super().name`` becomes an attribute of ``self``. In checked code, an author's ``while`` loop
gets an iteration counter. New nodes keep the line number of what they replace.
"""

from __future__ import annotations

import ast
import builtins
import copy
from types import FunctionType
from typing import Any, NamedTuple

from hillwalk._link.kernel import EndlessLoopError
from hillwalk._link.members import BODY, inherited
from hillwalk._link.names import closure_of, inner_code, names_in
from hillwalk._link.origin import is_authors
from hillwalk._link.source import tree_of

MOST_ROUNDS = 2**30
"""In checked code, an author's ``while`` loop counts as endless after this many iterations."""

_BEST = """
_best, _found = _UNSET, False
for _ in _ITEMS:
    _item = _ITEM
    if not _found or _item {} _best:
        _best, _found = _item, True
if not _found:
    {}
return _best
"""
_EMPTY = "raise _ValueError('min or max of an empty sequence')"
# The template of each reduction, by its name and by whether it has a start or a default value.
# _Filler replaces _ITEMS, _ITEM and _UNSET. The start or default value arrives in _given.
_LOOPS = {
    ("sum", False): "_total = 0\nfor _ in _ITEMS: _total = _total + _ITEM\nreturn _total",
    ("sum", True): "_total = _given\nfor _ in _ITEMS: _total = _total + _ITEM\nreturn _total",
    ("any", False): "for _ in _ITEMS:\n if _ITEM: return True\nreturn False",
    ("all", False): "for _ in _ITEMS:\n if not _ITEM: return False\nreturn True",
    ("min", False): _BEST.format("<", _EMPTY),
    ("min", True): _BEST.format("<", "return _given"),
    ("max", False): _BEST.format(">", _EMPTY),
    ("max", True): _BEST.format(">", "return _given"),
}
_REWRITTEN = frozenset({"super", *(name for name, _ in _LOOPS)})


class Body(NamedTuple):
    """A function in the form that the translators read.

    Attributes
    ----------
    tree
        The definition, after rewriting.
    scope
        The current value of each global, built-in and closure variable that it uses.
    owner
        The original function, to which the tree's line numbers refer.
    """

    tree: ast.FunctionDef
    scope: dict[str, Any]
    owner: Any


def body_of(function: Any, checked: bool) -> Body | None:
    """Return a function's rewritten body, or None if its source is unavailable."""
    if made := getattr(function, BODY, None):
        return Body(*made)
    if (tree := tree_of(function)) is None:
        return None
    code = function.__code__
    known = vars(builtins), function.__globals__
    names = names_in(code).globals
    scope = {name: space[name] for space in known for name in names if name in space}
    body = Body(tree, scope | dict(closure_of(function)), function)
    counts_rounds = checked and is_authors(function)
    may_change = not _REWRITTEN.isdisjoint(names) and (
        inner_code(code) or any(map(_may_be_rewritten, ast.walk(tree)))
    )
    if not (counts_rounds or may_change):
        return body
    return _Rewriter(body._replace(tree=copy.deepcopy(tree)), counts_rounds).rewritten()


def is_generated(function: Any) -> bool:
    """Say whether the linker generated a function, such as the loop that replaces a generator."""
    return hasattr(function, BODY)


def as_function(body: Body) -> Any:
    """Compile a body into a Python function that has its owner's lines and no default values."""
    tree = copy.copy(body.tree)
    code = body.owner.__code__
    bare = [ast.arg(name) for name in parameter_names(tree)]
    tree.args = ast.arguments([], bare, None, [], [], None, [])
    tree.decorator_list = []
    tree.returns = None
    module = ast.fix_missing_locations(ast.Module([tree], []))
    (compiled,) = inner_code(compile(module, code.co_filename, "exec", dont_inherit=True))
    body.scope.setdefault("__name__", body.owner.__module__)
    function = FunctionType(compiled.replace(co_qualname=code.co_qualname), body.scope)
    setattr(function, BODY, body)
    return function


def parameter_names(tree: ast.FunctionDef) -> list[str]:
    """List a definition's parameters, other than ``*`` and ``**``."""
    return [each.arg for each in (*tree.args.posonlyargs, *tree.args.args, *tree.args.kwonlyargs)]


def stored_names(node: ast.AST) -> list[str]:
    """List the variables that a piece of syntax assigns to."""
    if isinstance(node, ast.Name):
        return [node.id] * isinstance(node.ctx, ast.Store)
    if isinstance(node, ast.expr) and not isinstance(node, ast.Tuple | ast.List | ast.Starred):
        return []
    found = (name for child in ast.iter_child_nodes(node) for name in stored_names(child))
    return list(dict.fromkeys(found))


def parsed(text: str, place: ast.AST) -> list[ast.stmt]:
    """Parse some statements, and give all their nodes the source location of ``place``."""
    statements = ast.parse(text).body
    for statement in statements:
        for node in ast.walk(statement):
            ast.copy_location(node, place)
    return statements


def _may_be_rewritten(node: ast.AST) -> bool:
    is_name = isinstance(node, ast.Name) and node.id in ("super", "any", "all")
    return is_name or isinstance(node, ast.ListComp)


class _Rewriter(ast.NodeTransformer):
    def __init__(self, body: Body, counts_rounds: bool) -> None:
        self.body = body
        self.counts_rounds = counts_rounds
        self.variables = {*parameter_names(body.tree), *stored_names(body.tree)}

    def rewritten(self) -> Body:
        self.generic_visit(self.body.tree)
        return self.body

    def visit_While(self, node: ast.While) -> Any:
        self.generic_visit(node)
        if not self.counts_rounds:
            return node
        self.body.scope["_EndlessLoopError"] = EndlessLoopError
        rounds = f"_rounds_{node.lineno}"
        failure = (
            f"raise _EndlessLoopError('a while loop has not ended after {MOST_ROUNDS:,} rounds')"
        )
        count = f"{rounds} += 1\nif {rounds} > {MOST_ROUNDS}: {failure}"
        node.body[:0] = parsed(count, node)
        return [*parsed(f"{rounds} = 0", node), node]

    def visit_Attribute(self, node: ast.Attribute) -> Any:
        call = node.value
        scope = self.body.scope
        if not (isinstance(call, ast.Call) and self._builtin(call) == "super"):
            return self.generic_visit(node)
        cls = scope.get(getattr(call.args[0], "id", "") if call.args else "__class__")
        if isinstance(cls, type):
            own = ast.Name(parameter_names(self.body.tree)[0], ast.Load())
            node.value = call.args[1] if len(call.args) > 1 else ast.copy_location(own, node)
            node.attr = inherited(node.attr, cls)
        return node

    def visit_Call(self, node: ast.Call) -> Any:
        name = self._builtin(node)
        options = [each.value for each in node.keywords if each.arg in ("start", "default")]
        given = [*node.args[1:], *options]
        is_understood = len(options) == len(node.keywords) and len(given) <= 1
        is_reduction = (name, bool(given)) in _LOOPS and (name == "sum" or len(node.args) == 1)
        if not (node.args and is_understood and is_reduction):
            return self.generic_visit(node)
        items: Any = node.args[0]
        if not isinstance(items, ast.GeneratorExp | ast.ListComp):
            if name not in ("any", "all"):
                return self.generic_visit(node)
            items = getattr(parsed("(_each for _each in _)", node)[0], "value")  # noqa: B009
            items.generators[0].iter = node.args[0]
        if any(isinstance(each, ast.NamedExpr) for each in ast.walk(items)):
            return node
        return self._call_of_loop(_LOOPS[name, bool(given)], items, given, node)

    def _builtin(self, call: ast.Call) -> str:
        """Return the name of the rewritable built-in that is called, or "" for any other call."""
        name = getattr(call.func, "id", "")
        is_builtin = name in _REWRITTEN and self.body.scope.get(name) is getattr(builtins, name)
        return name if is_builtin and name not in self.variables else ""

    def _call_of_loop(
        self, template: str, items: Any, given: list[ast.expr], node: ast.Call
    ) -> Any:
        """Generate the loop function for a reduction, and return a call of it."""
        # The first parameter is always passed on, since `super()` uses it without naming it.
        needed = [*parameter_names(self.body.tree)[:1], *_free_names(items)]
        passed = [name for name in dict.fromkeys(needed) if name in self.variables]
        name = f"_loop_{node.lineno}_{node.col_offset}"
        tree: Any = parsed(
            f"def {name}({', '.join(passed + ['_given'] * len(given))}): pass", node
        )[0]
        tree.body = [_Filler(items).visit(each) for each in parsed(template, node)]
        self.body.scope["_ValueError"] = ValueError
        inner = _Rewriter(self.body._replace(tree=tree), self.counts_rounds).rewritten()
        self.body.scope[name] = as_function(inner)
        call: Any = getattr(parsed(f"{name}({', '.join(passed)})", node)[0], "value")  # noqa: B009
        call.args += map(self.visit, given)
        return call


def _free_names(node: ast.AST) -> list[str]:
    """List the names that an expression reads, other than its comprehensions' own variables."""
    if isinstance(node, ast.Name):
        return [node.id]
    inside = [name for child in ast.iter_child_nodes(node) for name in _free_names(child)]
    if not isinstance(node, ast.GeneratorExp | ast.ListComp):
        return inside
    own = {name for each in node.generators for name in stored_names(each.target)}
    return [*_free_names(node.generators[0].iter), *(name for name in inside if name not in own)]


def _unset(item: ast.expr) -> ast.expr:
    """Return an initial value with an item's tuple structure. False widens to any number."""
    if isinstance(item, ast.Tuple):
        members = [ast.copy_location(_unset(each), item) for each in item.elts]
        return ast.Tuple(members, ast.Load())
    return ast.Constant(False)


class _Filler(ast.NodeTransformer):
    """Substitutes a comprehension's clauses and its element into a loop template."""

    def __init__(self, items: ast.GeneratorExp) -> None:
        self.items = items

    def visit_Name(self, node: ast.Name) -> Any:
        if node.id == "_UNSET":
            return ast.copy_location(_unset(self.items.elt), node)
        return self.items.elt if node.id == "_ITEM" else node

    def visit_For(self, node: ast.For) -> Any:
        body = [self.visit(each) for each in node.body]
        for clause in reversed(self.items.generators):
            for condition in reversed(clause.ifs):
                body = [ast.copy_location(ast.If(condition, body, []), node)]
            body = [ast.copy_location(ast.For(clause.target, clause.iter, body, [], None), node)]
        return body[0]
