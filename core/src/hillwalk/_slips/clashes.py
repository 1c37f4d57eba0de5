"""An author's names that hide Hillwalk's by accident, or that miss them by a misspelling.

A run may never use the hidden member, so a clash is a warning. It becomes the error only if the run
then fails.
"""

from __future__ import annotations

import contextlib
import difflib
import inspect
import numbers
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from hillwalk._contracts.part import Part
from hillwalk._contracts.problem import Problem
from hillwalk._contracts.problem.base import ProblemBase
from hillwalk._contracts.search import Search
from hillwalk._contracts.search.base import SearchBase
from hillwalk._errors import InputError, PluginError
from hillwalk._link.kernel import uncompiled
from hillwalk._link.names import function_in, has_loop, names_in
from hillwalk._link.origin import is_authors
from hillwalk._link.record import class_of, fields_of
from hillwalk._link.source import place_of
from hillwalk._parameters import parameters_of
from hillwalk._slips.places import assignment_of, methods_of

_SETTINGS = ("constants", "hook", "optional", "python_only")  # of the class, never of an object


class Clash(NamedTuple):
    message: str
    can_break: bool = True


@contextlib.contextmanager
def explaining_clashes(parts: Collection[Part]) -> Iterator[None]:
    """Lead with the clash, if the block fails as it would for one."""
    try:
        yield
    except (AttributeError, PluginError, TypeError, ValueError) as error:
        causes = [] if isinstance(error, InputError) else clashes_in(parts)
        if not (messages := [each.message for each in causes if each.can_break]):
            raise
        failure = str(error).partition("\n")[0]
        raise PluginError("\n".join([*messages, f"The run failed with: {failure}"])) from error


def clashes_in(parts: Collection[Part]) -> list[Clash]:
    """List the clashes in those of some parts that an author wrote."""
    own = [part for part in parts if is_authors(class_of(part))]
    functions = [function for part in own for function in methods_of(class_of(part))]
    used = {name for function in functions for name in names_in(function.__code__).all}
    found = []
    for part in own:
        found += [*_hiding_fields(part), *_hiding_methods(part), *_misspelled(part, used)]
    return list(dict.fromkeys(found))


def _base_with(cls: type, name: str) -> type | None:
    """Give the first of Hillwalk's classes to have had a member, among a class's bases."""
    bases = (base for base in reversed(cls.__mro__[:-1]) if not is_authors(base))
    return next((base for base in bases if name in vars(base)), None)


def _known_as(base: type) -> type:
    """Return the class that authors know a base by: those of the abilities are private."""
    for contract, common_base in ((Problem, ProblemBase), (Search, SearchBase)):
        if issubclass(base, common_base) and issubclass(contract, base):
            return contract
    return base


def _own_members(cls: type) -> dict[str, Any]:
    """Give the members that an author's classes define and that are not overridden."""
    members = {name: base for base in reversed(cls.__mro__) for name in vars(base)}
    return {
        name: vars(base)[name]
        for name, base in members.items()
        if is_authors(base) and not name.startswith(("__", "_abc_"))
    }


def _hiding_fields(part: Part) -> Iterator[Clash]:
    cls = class_of(part)
    fields = fields_of(part)
    for name, value in (_own_members(cls) | fields).items():
        base = _base_with(cls, name)
        if base is None or callable(value) or function_in(value):
            continue
        hidden = f"{_known_as(base).__name__}.{name}"
        can_break = True
        if function_in(vars(base)[name]) and not isinstance(vars(base)[name], property):
            advice = f"the method {hidden}, which Hillwalk calls; give the field another name"
        elif name in _SETTINGS and name in fields:
            advice = f"{hidden}, a setting of the class; give the field another name"
        elif base is ProblemBase and name == "penalty" and not _is_meant(cls, value):
            can_break = not isinstance(value, numbers.Real)
            advice = (
                f"{hidden}, the price that acceptance rules put on a unit of violation; give the "
                "field another name, or if that is meant, declare `penalty: float` in the class"
            )
        else:
            continue
        if not assignment_of(name, methods_of(cls, authors=False)):
            yield Clash(
                f"{_where(cls, name)}the field {cls.__name__}.{name} hides {advice}", can_break
            )


def _is_meant(cls: type, penalty: Any) -> bool:
    """Say whether an author means `Problem.penalty`, and not a weight of their own.

    An annotation says so. So does a constant or a parameter that ``evaluate`` does not read.
    """
    if not isinstance(penalty, numbers.Real):
        return False
    bases = cls.__mro__[: cls.__mro__.index(Problem)]
    is_annotated = any("penalty" in inspect.get_annotations(base) for base in bases)
    if is_annotated and "penalty" not in parameters_of(cls):
        return True
    objective = function_in(inspect.getattr_static(cls, "evaluate"))
    is_added = is_authors(objective) and "penalty" in names_in(objective.__code__).all
    return not is_added and (is_annotated or any("penalty" in vars(base) for base in bases))


def _where(cls: type, field: str) -> str:
    methods = methods_of(cls)
    place = assignment_of(field, methods) or next(map(place_of, methods), None)
    return f"{place}: " if place else ""


def _hiding_methods(part: Part) -> Iterator[Clash]:
    cls = class_of(part)
    for name, member in _own_members(cls).items():
        base = _base_with(cls, name)
        function = function_in(member)
        if base is None or function is None or isinstance(member, property):
            continue
        if fault := _unlike(part, name, vars(base)[name], function):
            yield Clash(hiding_message(cls, base, name, fault))


def hiding_message(cls: type, base: type, name: str, fault: str) -> str:
    """Say that a class's method hides one of a base class, and how the two differ."""
    place = place_of(function_in(inspect.getattr_static(cls, name)))
    return (
        f"{place}: the method {cls.__name__}.{name} hides {_known_as(base).__name__}.{name}, "
        f"{fault}; give the method another name"
    )


def _unlike(part: Part, name: str, hidden: Any, function: Any) -> str | None:
    """Say how a method fails to do what the one that it overrides does."""
    if not function_in(hidden):
        is_setting = isinstance(hidden, int | float)
        return "which is a number or a flag" if is_setting else None
    declared = list(inspect.signature(function_in(hidden)).parameters.values())[1:]
    wanted = [each.name for each in declared if each.kind is each.POSITIONAL_OR_KEYWORD]
    least = [each for each in declared if each.name in wanted and each.default is each.empty]
    if not any(_takes(getattr(part, name), count) for count in (len(wanted), len(least))):
        return f"which Hillwalk calls as {name}({', '.join(wanted)})"
    if isinstance(part, Problem) and name == "distance" and not has_loop(function.__code__):
        return distance_fault(part, plain=True)
    return None


def _takes(method: Any, count: int) -> bool:
    try:
        inspect.signature(method).bind_partial(*[None] * count)
    except TypeError:
        return False
    rest = list(inspect.signature(method).parameters.values())[count:]
    return all(
        each.default is not each.empty or each.kind > each.POSITIONAL_OR_KEYWORD for each in rest
    )


def distance_fault(problem: Problem, *, plain: bool) -> str | None:
    """Say so if a problem's ``distance`` does not take two solutions."""
    with contextlib.suppress(Exception), uncompiled(plain):
        if isinstance(problem.distance(problem.blank(), problem.blank()), numbers.Real):
            return None
    return "which gives a number for how far apart two whole solutions are"


def _misspelled(part: Part, used: set[str]) -> Iterator[Clash]:
    """Find a method that looks like a delta, and that nothing calls."""
    cls = class_of(part)
    own = _own_members(cls)
    deltas = [name for name in dir(cls) if name.endswith("_delta") and _base_with(cls, name)]
    for name, member in own.items():
        if not function_in(member) or name in used or name[0] == "_" or _base_with(cls, name):
            continue
        words = "_".join(sorted(name.lower().split("_"), key=lambda word: word == "delta"))
        cutoff = 0.0 if "delta" in words else 0.8
        for meant in difflib.get_close_matches(words, set(deltas) - own.keys(), 1, cutoff):
            yield Clash(
                f"{place_of(function_in(member))}: nothing calls {cls.__name__}.{name}, so moves "
                f'are priced without it; did you mean "{meant}"? There are {", ".join(deltas)}',
                can_break=False,
            )
