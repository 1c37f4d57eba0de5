"""Error messages for code that does not compile, with the line and what to write instead."""

from __future__ import annotations

import ast
import contextlib
import re
from collections.abc import Callable, Iterator, Mapping, Set
from types import FunctionType
from typing import Any

import numpy as np

from hillwalk._errors import PluginError, suggest
from hillwalk._link.kinds import Layout, TupleKind
from hillwalk._link.members import MISSING, class_member
from hillwalk._link.names import closure_of, function_in, inner_code
from hillwalk._link.origin import is_authors
from hillwalk._link.source import place_of, tree_of

_RESULT = "return a number, or the pair (objective, violation), in the same form on every path"

# Advice for a field or a global that compiled code cannot read, by the class of its value.
_VALUE_ADVICE: dict[Any, str] = {
    Mapping: "number its keys, and keep its values in an array",
    Set: "keep an array of flags, with an entry for each thing that it could hold",
    str: 'turn it into a number or a flag in setup, as in self.is_strict = self.mode == "strict"',
    type(None): "give it a number or an array in setup, even an empty one",
    np.ndarray: "give it a dtype of numbers",
    (list, tuple): "its items must all be numbers, or like lists, tuples, arrays or small records",
    object: "copy its numbers into fields or arrays in setup, or make it a hillwalk.Record",
}

# Advice for a class attribute that compiled code cannot use, by the class of its value.
_CLASS_MEMBER_ADVICE: dict[type, str] = {
    list: "is a list of the class; make it a tuple or an array, or set it in setup",
    classmethod: "is a class method; make it a static or an ordinary one",
    FunctionType: "runs only in Python; call it in setup, and keep what it gives in a field",
}

# Advice for numba's error messages, by a pattern that matches the message.
_ADVICE = {
    r"getitem\(.*(float32|float64|Literal\[float\])\)?\)$": (
        "an index is a float; divide with // and not with /, or use int()"
    ),
    r"matmul|np\.dot\(\)|<BLAS function>": (
        "@ and np.dot take only floats; write (a * b).sum(), or a loop"
    ),
    r"more than one non-scalar array index|more than one advanced index": (
        "only one index can be an array; write a loop over the pairs"
    ),
    r"DictType\[undefined": "an empty dict has no type; count or mark things in an array",
    r"Can't unify return type": f"its returns differ in form; {_RESULT}",
    r"yield in a closure|<genexpr>": (
        "a generator compiles only as the argument of sum, any, all, min or max, with no key and "
        "no :=, in a function whose source file can be read; write a loop or a list comprehension"
    ),
    r"Untyped global name 'super'|LOAD_SUPER_ATTR": (
        "super() compiles only in a function whose source file can be read; "
        "move the shared code to a method of its own"
    ),
    r"cannot call itself": "a compiled function cannot call itself; write a loop with a stack",
}


class InHillwalkError(PluginError):
    """One of Hillwalk's own functions does not compile for the types that it was called with."""


@contextlib.contextmanager
def blaming_author(latest: Callable[[], Any]) -> Iterator[None]:
    """Attribute an InHillwalkError to the author's function that was translated last, if any.

    Hillwalk's own code compiles with its own parts, so the likely cause is an override that returns
    the wrong type. ``latest`` returns that function, or None.
    """
    try:
        yield
    except InHillwalkError as error:
        if (function := function_in(latest())) is None:
            raise
        raise PluginError(
            f"{place_of(function)}: {function.__qualname__} may not return what the method that "
            f"it overrides does, such as a Score or a move from new_move:\n{error}"
        ) from None


def cannot_compile(function: Any, line: int, reason: str) -> PluginError:
    """Build the error for a line of a function that does not compile."""
    code = function.__code__
    return (PluginError if is_authors(function) else InHillwalkError)(
        f"{code.co_filename}, line {line}: cannot compile {code.co_qualname}: {reason}\n"
        "To run it as plain Python, remove @compiled from it, or set HILLWALK_COMPILE=0."
    )


def reworded(function: Any, complaint: str) -> str:
    """Turn numba's error message about a function into one sentence that says what to do."""
    if found := re.search(r"(?:Untyped global name|assigned to variable) '(\w+)'", complaint):
        known = function.__globals__ | dict(closure_of(function))
        if found[1] in known and not callable(known[found[1]]):
            return _unusable_global(found[1], known[found[1]])
    lines = [text.strip(" >") for text in complaint.splitlines()]
    reasons = [text for text in lines if text and not text.startswith("Failed in")]
    for pattern, advice in _ADVICE.items():
        if any(re.search(pattern, text) for text in reasons if not text.startswith(("^", "def "))):
            return advice
    reason = " ".join(reasons[:2] if reasons[0].endswith(":") else reasons[:1])
    if re.match(r"No implementation|Unknown attribute|Use of unsupported|Untyped global", reason):
        reason += "; write it as a loop over numbers, or work it out in setup"
    return reason


def _unusable_global(name: str, value: Any) -> str:
    instead = "make it an array or a tuple, or a field" if isinstance(value, list) else None
    return (
        f"{name} is a global {type(value).__name__}, which compiled code cannot read; "
        f"{instead or _instead_of(type(value))}"
    )


def _instead_of(cls: type) -> str:
    return next(advice for kinds, advice in _VALUE_ADVICE.items() if issubclass(cls, kinds))


def unusable_field(layout: Layout, name: str) -> str:
    """Explain why compiled code cannot read an attribute of a record."""
    name = name.partition(" ")[0]
    field = f"{layout.cls.__name__}.{name}"
    member = class_member(layout.cls, name)
    cls = layout.unusable.get(name, type(member))
    if name not in layout.unusable and member is MISSING:
        choices = [*layout.fields, *layout.unusable, *dir(layout.cls)]
        advice = suggest(name, (each for each in choices if not each.startswith("__")))
        advice = advice if advice.startswith("did") else "set it in setup, or as the data is read"
        return f"{field} is missing: there is no such field or method; {advice}"
    if name in getattr(layout.cls, "python_only", ()):
        return f"{field} is optional or python_only, and so hidden; copy it to a field in setup"
    if name in layout.unusable and issubclass(cls, FunctionType):
        return f"{field} is a function in a field; make it a method of a subclass"
    if name not in layout.unusable and cls in _CLASS_MEMBER_ADVICE:
        return f"{field} {_CLASS_MEMBER_ADVICE[cls]}"
    what = "None" if cls is type(None) else "text" if cls is str else f"a {cls.__name__}"
    return f"{field} is {what} that compiled code cannot read; {_instead_of(cls)}"


def unusable_result(function: Any, kind: Any) -> PluginError:
    """Build the error for an ``evaluate`` or a ``delta`` that returns a value of the wrong form."""
    count = len(kind.members) if isinstance(kind, TupleKind) else 0
    what = f"{count} values" if count > 2 else "something else than numbers"
    if function is None:
        return PluginError(f"a problem's evaluate or delta gave {what}; {_RESULT}")
    source = function_in(function)
    tree = tree_of(source)
    returns = [each for each in _returns(tree) if each.value] if tree else []
    if tree and not _always_returns(tree.body):
        return cannot_compile(source, tree.end_lineno or 0, f"it can end with no return; {_RESULT}")
    line = returns[-1].lineno if returns else _last_line(source.__code__)
    return cannot_compile(source, line, f"it returns {what}; {_RESULT}")


def _returns(tree: ast.AST) -> Iterator[ast.Return]:
    return (node for node in ast.walk(tree) if isinstance(node, ast.Return))


def _always_returns(body: list[ast.stmt]) -> bool:
    last = body[-1] if body else None
    if isinstance(last, ast.If):
        return _always_returns(last.body) and _always_returns(last.orelse)
    return isinstance(last, ast.Raise | ast.While) or bool(
        isinstance(last, ast.Return) and last.value
    )


def _last_line(code: Any) -> int:
    own = [line for _, _, line in code.co_lines() if line]
    return int(max([*own, *map(_last_line, inner_code(code))]))
