"""A problem as one function from an instance to a model."""

from __future__ import annotations

import abc
import copyreg
import functools
import inspect
import os
import pickle
import pkgutil
import re
import types
import typing
from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar, Literal, NamedTuple

from hillwalk import REQUIRED, Array, Problem, parameter, quote
from hillwalk_model._errors import ModelError
from hillwalk_model._language.statement import Statement
from hillwalk_model._problem import ModelProblem

# NumPy's section on parameters, up to the next section, and one entry of it.
_SECTION = re.compile(
    r"\n*^Parameters\n-+\n(.*?)(?=\n+^\w[\w ]*\n-+$|\Z)", re.MULTILINE | re.DOTALL
)
_ENTRY = re.compile(r"^(\w[\w, ]*)(?::.*)?((?:\n +.*)+)", re.MULTILINE)
# What a run keeps in a model's problem, besides the members of its class.
_FIELDS = """
    model size digest instance rng engine search_space cell_journal cell_of list_chains leg_paths
    total_cells grid_tables
""".split()  # noqa: SIM905


class _Source(NamedTuple):
    """The arguments of `model_problem`."""

    function: Callable[..., Any]
    example: Path | None
    generate: Callable[..., str] | None
    plot: Callable[[Any, Any, Any], None] | None


class _MadeClass(abc.ABCMeta):
    """The type of the classes that are made here, by which they are pickled."""


class _FunctionProblem(ModelProblem, metaclass=_MadeClass):
    python_only = frozenset({"instance"})

    _source: ClassVar[_Source]

    def read(self, path: Path) -> None:
        self._state(path)

    def load(self, data: Any) -> None:
        self._state(data)

    def _state(self, instance: Any) -> None:
        function = self._source.function
        keywords = {each.name: getattr(self, each.name) for each in _keywords(function)}
        model = function(instance, **keywords)
        if not isinstance(model, Statement):
            raise _fault(function, f"must return a Model, got {quote(model)}")
        self.use(model)
        if self._source.plot:
            self.instance = instance

    def plot(self, values: Array, axes: Any) -> None:
        if self._source.plot:
            self._source.plot(self.instance, self.export(values), axes)
        else:
            super().plot(values, axes)


def model_problem(
    function: Callable[..., Any],
    *,
    example: str | os.PathLike[str] | None = None,
    generate: Callable[..., str] | None = None,
    plot: Callable[[Any, Any, Any], None] | None = None,
) -> type[ModelProblem]:
    """Make a problem of a function that takes an instance and returns its `Model`.

    Give the class to `hillwalk.solve`, or offer it from a plugin's ``hillwalk_encoding``.

    Parameters
    ----------
    function
        Its first argument is the instance: a ``Path`` for a file, and otherwise the data that was
        given to `hillwalk.solve`. Annotate it as ``Path`` to take files only. Its keyword-only
        arguments become the problem's parameters, with the types of their annotations or defaults.
        Its docstring is the problem's help, and a NumPy-style section "Parameters" there gives
        that of each parameter.
    example
        A small instance that ships with the plugin.
    generate
        Takes a size and a NumPy generator, and returns the text of a random instance.
    plot
        Takes the instance, the solution as a result gives it, and matplotlib axes to draw on. By
        default the picture shows the largest decision.
    """
    return _class_for(_Source(function, Path(example) if example else None, generate, plot))


@functools.cache  # a worker may make a class twice: as a module asks, and from a pickle
def _class_for(source: _Source) -> type[ModelProblem]:
    function = source.function
    text = inspect.getdoc(function) or ""
    section = _SECTION.search(text)
    helps = {
        name.strip(): " ".join(sentences.split())
        for names, sentences in _ENTRY.findall(section[1] if section else "")
        for name in names.split(",")
    }
    members: dict[str, Any] = {
        "__module__": function.__module__,
        "__doc__": _SECTION.sub("", text),
        "__annotations__": {},
        "_source": source,
        "example": source.example,
    }
    for keyword in _keywords(function):
        default = REQUIRED if keyword.default is keyword.empty else keyword.default
        members["__annotations__"][keyword.name] = _type_of(function, keyword)
        members[keyword.name] = parameter(default, helps.get(keyword.name, ""))
    if source.generate:
        members["generate"] = staticmethod(source.generate)
    if _takes_files_only(function):
        members["load"] = Problem.load
    made = _MadeClass(function.__name__, (_FunctionProblem,), members)
    return typing.cast("type[ModelProblem]", made)


def _keywords(function: Callable[..., Any]) -> list[inspect.Parameter]:
    arguments = inspect.signature(function).parameters.values()
    return [each for each in arguments if each.kind is each.KEYWORD_ONLY]


def _takes_files_only(function: Callable[..., Any]) -> bool:
    """Say whether the first argument is declared a path. It must be the only one to be given."""
    arguments = inspect.signature(function).parameters.values()
    given = [x for x in arguments if x.kind in (x.POSITIONAL_ONLY, x.POSITIONAL_OR_KEYWORD)]
    if len(given) != 1:
        raise _fault(function, "must take the instance, and then only keywords: (path, *, name=1)")
    return given[0].annotation in (Path, "Path", "pathlib.Path")


def _type_of(function: Callable[..., Any], keyword: inspect.Parameter) -> Any:
    """Return the type of the parameter that a keyword becomes, or refuse the keyword."""
    name = keyword.name
    if name in _FIELDS or hasattr(_FunctionProblem, name) or name.startswith("_"):
        raise _fault(function, f"cannot have a keyword {quote(name)}: a problem uses that name")
    declared = type(keyword.default) if keyword.annotation is keyword.empty else keyword.annotation
    holder = types.SimpleNamespace(__annotations__={name: declared})
    hint = typing.get_type_hints(holder, getattr(function, "__globals__", {}))[name]
    is_union = typing.get_origin(hint) in (typing.Union, types.UnionType)
    kinds = [x for x in (typing.get_args(hint) if is_union else [hint]) if x is not type(None)]
    is_simple = len(kinds) == 1 and (
        kinds[0] in (bool, int, float, str) or typing.get_origin(kinds[0]) is Literal
    )
    if not is_simple:
        wanted = "bool, int, float, str or a Literal of strings"
        raise _fault(function, f"must annotate its keyword {quote(name)} as {wanted}")
    return hint


def _fault(function: Callable[..., Any], message: str) -> ModelError:
    code = inspect.unwrap(function).__code__
    place = f"{code.co_filename}, line {code.co_firstlineno}"
    return ModelError(f"{place}: {function.__name__} {message}")


def _reduce(cls: Any) -> Any:
    """Pickle a made class as the name of its function, and any subclass as its own name."""
    if "_source" not in vars(cls):
        return cls.__qualname__
    function, *options = cls._source
    name = f"{function.__module__}:{function.__qualname__}"
    if "<" in name:
        raise pickle.PicklingError(f"{function.__qualname__} is defined elsewhere")
    return _remade, (name, *options)


def _remade(name: str, *options: Any) -> Any:
    found = pkgutil.resolve_name(name)
    is_decorated = isinstance(found, _MadeClass)
    return found if is_decorated else _class_for(_Source(found, *options))


copyreg.pickle(_MadeClass, _reduce)
