"""Find the syntax tree of a loaded function.

A file may have been edited since it was imported. A tree is therefore returned only if it compiles
to the same bytecode that the function runs.
"""

from __future__ import annotations

import ast
import contextlib
import copy
import functools
import linecache
import sys
import warnings
from collections.abc import Iterator
from types import CodeType
from typing import Any

from hillwalk._link.names import inner_code, names_in


def tree_of(function: Any) -> ast.FunctionDef | None:
    """Return a function's definition, or None if its source is unavailable or has changed.

    The tree is cached and shared, so callers must copy it before they modify it.
    """
    code = function.__code__
    if code.co_name == "<lambda>":
        return None
    if (tree := _find(code, function.__globals__)) is None:
        linecache.checkcache(code.co_filename)  # the module may have been reloaded
        tree = _find(code, function.__globals__)
    private = {name for name in names_in(code).all if "__" in name and not name.endswith("__")}
    return _mangled(tree, private) if tree and private else tree


def place_of(function: Any) -> str:
    """Format the file and the line of a function's ``def`` for a message."""
    tree = tree_of(function)
    code = function.__code__
    return f"{code.co_filename}, line {tree.lineno if tree else code.co_firstlineno}"


def _mangled(tree: ast.FunctionDef, private: set[str]) -> ast.FunctionDef | None:
    """Apply Python's name mangling to each ``self.__name``. A bare ``__name`` gives None."""
    tree = copy.deepcopy(tree)
    for node in ast.walk(tree):
        if isinstance(node, ast.Name) and node.id.startswith("__"):
            return None
        if isinstance(node, ast.Attribute) and node.attr.startswith("__"):
            node.attr = next((name for name in private if name.endswith(node.attr)), node.attr)
    return tree


def _find(code: CodeType, namespace: dict[str, Any]) -> ast.FunctionDef | None:
    text = "".join(linecache.getlines(code.co_filename, namespace))
    if not text and code.co_filename == "<string>" and "-c" in sys.orig_argv[:-1]:
        text = sys.orig_argv[sys.orig_argv.index("-c") + 1]
    place = code.co_name, code.co_firstlineno
    for whole in (True, False):
        trees, codes = _index(text, whole)
        if place in trees and place in codes and _same(code, codes[place]):
            return trees[place]
    return None


@functools.lru_cache(256)
def _index(text: str, whole: bool) -> tuple[dict[Any, ast.FunctionDef], dict[Any, CodeType]]:
    """Return the function definitions in a text and their code objects, by name and first line.

    With ``whole`` false, each top-level statement is compiled separately. A notebook does that with
    a cell, and it can produce different bytecode.
    """
    with warnings.catch_warnings(), contextlib.suppress(SyntaxError, ValueError):
        warnings.simplefilter("ignore")  # the import has issued them already
        module = ast.parse(text)
        units = [module] if whole else [ast.Module([each], []) for each in module.body]
        flags = ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
        compiled = [compile(each, "", "exec", flags, dont_inherit=True) for each in units]
        trees = {(each.name, _first_line(each)): each for each in _definitions(module)}
        return trees, {(each.co_name, each.co_firstlineno): each for each in _nested(compiled)}
    return {}, {}


def _first_line(tree: ast.FunctionDef) -> int:
    return tree.decorator_list[0].lineno if tree.decorator_list else tree.lineno


def _definitions(node: ast.AST) -> Iterator[ast.FunctionDef]:
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.FunctionDef):
            yield child
        if not isinstance(child, ast.expr):
            yield from _definitions(child)


def _nested(codes: list[CodeType]) -> Iterator[CodeType]:
    for code in codes:
        yield code
        yield from _nested(inner_code(code))


def _same(loaded: Any, fresh: Any) -> bool:
    """Compare two code objects, or two of their constants, ignoring file names and lines."""
    if not (isinstance(loaded, CodeType) and isinstance(fresh, CodeType)):
        return type(loaded) is type(fresh) and repr(loaded) == repr(fresh)
    facts = ("co_code", "co_names", "co_varnames", "co_freevars", "co_argcount")
    return (
        all(getattr(loaded, fact) == getattr(fresh, fact) for fact in facts)
        and len(loaded.co_consts) == len(fresh.co_consts)
        and all(map(_same, loaded.co_consts, fresh.co_consts))
    )
