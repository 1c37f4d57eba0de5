"""What is public: a package's ``__all__``, and of a class the names in its ``__public__``."""

import functools
import importlib
import inspect
from collections.abc import Iterator
from types import ModuleType
from typing import Any, NamedTuple

from generated import catalog, docstrings


class Member(NamedTuple):
    """A public member of a class."""

    name: str
    owner: type
    """The class whose marker names it: the exported class, or a private base of it."""

    definition: Any
    """The function or property, or None for a field."""


def packages() -> list[ModuleType]:
    """Import the core and each of the project's plugins."""
    names = ("hillwalk" if x == "core" else f"hillwalk_{x}" for x in catalog.FOLDERS)
    return [importlib.import_module(name.replace("-", "_")) for name in names]


def exports(package: ModuleType) -> dict[str, Any]:
    return {name: getattr(package, name) for name in getattr(package, "__all__", ())}


def is_own_class(thing: Any) -> bool:
    return inspect.isclass(thing) and thing.__module__.startswith("hillwalk")


def members(cls: type) -> Iterator[Member]:
    """List the public members that a class adds to those of its exported bases.

    A named tuple is public whole, since unpacking it shows every field.
    """
    if issubclass(cls, tuple):
        # From Python 3.14 on, reading a class's annotations adds to its dict, so copy the names.
        yield from (_member(cls, name) for name in list(vars(cls)) if name[0] != "_")
        return
    for owner in with_private_bases(cls):
        yield from (_member(owner, name) for name in vars(owner).get("__public__", "").split())


def listed(section: str, thing: Any) -> list[str]:
    """Give the names under a heading of a NumPy docstring, such as Parameters or Attributes."""
    text = docstrings.sections(inspect.cleandoc(thing.__doc__ or "")).get(section, "")
    terms = (term.partition(" : ")[0] for term, _ in docstrings.entries(text))
    return [name.lstrip("*") for term in terms for name in term.split(", ")]


def with_private_bases(cls: type) -> list[type]:
    """Give a class, and the bases whose members no exported base accounts for."""
    exported = (base for base in cls.__mro__[1:] if base in _exported_classes())
    inherited = {each for base in exported for each in base.__mro__}
    return [base for base in cls.__mro__ if base not in inherited]


@functools.cache
def _exported_classes() -> set[type]:
    things = (thing for package in packages() for thing in exports(package).values())
    return {thing for thing in things if is_own_class(thing)}


def _member(owner: type, name: str) -> Member:
    """Look up a marked name. The marker alone must not vouch for a member that is gone."""
    if name in inspect.get_annotations(owner) or name in listed("Attributes", owner):
        return Member(name, owner, None)
    found = inspect.getattr_static(owner, name, None)
    definition = getattr(found, "__func__", found)
    if not (inspect.isfunction(definition) or isinstance(definition, property)):
        raise SystemExit(
            f'{owner.__module__}.{owner.__name__}: __public__ names "{name}", expected a method, '
            "a property, an annotated field or an entry under Attributes in the docstring"
        )
    return Member(name, owner, definition)
