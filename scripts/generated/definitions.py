"""Definitions as their source text has them.

The reference quotes the source, and never the ``repr`` of an annotation or a default, which varies
with the versions of Python and NumPy.
"""

import ast
import functools
import importlib
import itertools
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

_WIDTH = 100


class Definition(NamedTuple):
    """The statement that defines a function, a class, a field or a constant."""

    module: str
    node: ast.FunctionDef | ast.ClassDef | ast.AnnAssign | ast.Assign
    doc: str
    """The docstring. That of a field or a constant is the string after its statement."""

    def quote(self, node: ast.expr) -> str:
        """Give the text of an expression in this definition, on one line."""
        lines = _lines(self.module)[node.lineno - 1 : node.end_lineno]
        lines[-1] = lines[-1][: node.end_col_offset]  # columns count bytes
        lines[0] = lines[0][node.col_offset :]
        text = "\n".join(line.decode().strip() for line in lines)
        return re.sub(r"(?<=[(\[{])\n|,?\n(?=[)\]}])", "", text).replace("\n", " ")

    def inside(self) -> dict[str, "Definition"]:
        """Give the definitions in the body of a class, in their order."""
        return _definitions(self.module, self.node.body if hasattr(self.node, "body") else [])


def find(module: str, name: str) -> Definition:
    """Find a name at the top level of a module, following imports to where it is defined."""
    body = _tree(module).body
    for statement in body:
        if isinstance(statement, ast.ImportFrom) and statement.module:
            for alias in statement.names:
                if (alias.asname or alias.name) == name:
                    return find(statement.module, alias.name)
    return _definitions(module, body)[name]


def of_class(cls: type) -> Definition:
    return find(cls.__module__, cls.__name__)


def of_method(function: Any) -> Definition:
    """Find a method where it is written, which may be another class than the one that has it."""
    cls, name = function.__qualname__.split(".")
    return find(function.__module__, cls).inside()[name]


def assignment(name: str, definition: Definition) -> str:
    """Write a field or a constant with its annotation, and with its value if that is short."""
    node = definition.node
    assert isinstance(node, ast.AnnAssign | ast.Assign)
    if isinstance(node, ast.AnnAssign):
        name += f": {definition.quote(node.annotation)}"
    if node.value is None or _declares_field(node.value):
        return name
    whole = f"{name} = {definition.quote(node.value)}"
    return whole if len(whole) <= _WIDTH else f"{name} = ..."


def function_header(definition: Definition) -> str:
    """Write a function's decorators and its ``def`` line."""
    node = definition.node
    assert isinstance(node, ast.FunctionDef)
    decorators = (each.func if isinstance(each, ast.Call) else each for each in node.decorator_list)
    lines = [f"@{definition.quote(each).rpartition('.')[2]}" for each in decorators]
    returns = f" -> {definition.quote(node.returns)}" if node.returns else ""
    return "\n".join([*lines, call(f"def {node.name}", arguments(definition), returns)])


def arguments(definition: Definition) -> list[str]:
    """List a function's arguments with their annotations and defaults, and any ``/`` or ``*``."""
    assert isinstance(definition.node, ast.FunctionDef)
    given = definition.node.args

    def written(argument: ast.arg, default: ast.expr | None = None) -> str:
        text = argument.arg
        if argument.annotation:
            text += f": {definition.quote(argument.annotation)}"
        return f"{text} = {definition.quote(default)}" if default else text

    positional = [*given.posonlyargs, *given.args]
    defaults = [*[None] * (len(positional) - len(given.defaults)), *given.defaults]
    found = list(map(written, positional, defaults))
    if given.posonlyargs:
        found.insert(len(given.posonlyargs), "/")
    if given.vararg or given.kwonlyargs:
        found.append(f"*{written(given.vararg) if given.vararg else ''}")
    found += map(written, given.kwonlyargs, given.kw_defaults)
    if given.kwarg:
        found.append(f"**{written(given.kwarg)}")
    return found


def call(start: str, inside: Sequence[str], end: str = "") -> str:
    """Lay out a signature on one line, or with a line for each argument if it is too long."""
    line = f"{start}({', '.join(inside)}){end}"
    if len(line) <= _WIDTH:
        return line
    return "\n".join([f"{start}(", *(f"    {each}," for each in inside), f"){end}"])


def _declares_field(value: ast.expr) -> bool:
    """Say whether a value is a call such as ``attrs.field(...)``, which is no default itself."""
    called = ast.unparse(value.func) if isinstance(value, ast.Call) else ""
    return called.rpartition(".")[2] == "field"


def _definitions(module: str, body: Sequence[ast.stmt]) -> dict[str, Definition]:
    """Index statements by name. An implementation comes after its overloads, and replaces them."""
    found = {}
    for node, following in itertools.zip_longest(body, body[1:]):
        match node:
            case ast.FunctionDef(decorator_list=[ast.Attribute(attr="setter"), *_]):
                pass
            case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
                found[name] = Definition(module, node, ast.get_docstring(node) or "")
            case ast.AnnAssign(target=ast.Name(id=name)) | ast.Assign(targets=[ast.Name(id=name)]):
                doc = ast.get_docstring(ast.Module([following] if following else [], []))
                found[name] = Definition(module, node, doc or "")
    return found


@functools.cache
def _lines(module: str) -> list[bytes]:
    return Path(str(importlib.import_module(module).__file__)).read_bytes().splitlines()


@functools.cache
def _tree(module: str) -> ast.Module:
    return ast.parse(b"\n".join(_lines(module)))
