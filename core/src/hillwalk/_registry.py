"""Find the installed plugins, and their parts and recipes by name."""

from __future__ import annotations

import functools
import inspect
import re
import types
import typing
from collections.abc import Iterable, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

import attrs
import pluggy

from hillwalk import _hookspecs
from hillwalk._contracts.part import Part
from hillwalk._contracts.problem import Problem
from hillwalk._errors import InputError, PluginError, quote, suggest
from hillwalk._hookspecs import CONTRACTS
from hillwalk._installing import catalog, plugin_advice
from hillwalk._io.text import read_text
from hillwalk._parameters import Parameter, parameters_of

RECIPE = "recipe"

# A manager inspects every name of this module.
_SPECS = types.ModuleType("hookspecs")
vars(_SPECS).update({k: v for k, v in vars(_hookspecs).items() if k.startswith("hillwalk_")})

_NAME_AND_VERSION = re.compile(r"Metadata-Version: \S+\nName: (\S+)\nVersion: (\S+)\n")


@attrs.frozen
class Entry:
    """Something that a plugin offers. ``target`` is a part's class, or a recipe's path."""

    __public__ = "hook name plugin target parameters summary fits"

    hook: str
    name: str
    plugin: str
    target: Any

    @property
    def full_name(self) -> str:
        return f"{self.plugin}:{self.name}" if self.plugin else self.name

    @property
    def parameters(self) -> dict[str, Parameter]:
        """The part's parameters and slots, as it declares them."""
        return parameters_of(self.target)

    @property
    def summary(self) -> str:
        """The first line of the part's docstring, or of the comment that opens the recipe."""
        if self.hook != RECIPE:
            return inspect.cleandoc(self.target.__doc__ or "").partition("\n")[0]
        first = read_text(self.target).partition("\n")[0]
        return first.lstrip("# ") if first.startswith("#") else ""

    def fits(self, problem: Problem | type[Problem] | None) -> bool:
        """Say whether the part works on a problem."""
        kind = problem if isinstance(problem, type) else type(problem)
        return problem is None or issubclass(kind, problem_class(self.target))


@attrs.define
class Plugin:
    """One entry point. If it failed to load, ``error`` says why and it has no entries."""

    name: str
    package: str
    version: str
    entries: list[Entry] = attrs.field(factory=list)
    error: str | None = None
    implementation: Any = None
    implemented: frozenset[str] = frozenset()
    """The names of the hooks that it implements."""

    @functools.cached_property
    def hooks(self) -> Any:
        """Call hooks through this to reach this plugin alone. It is None if loading failed."""
        if self.implementation is None:
            return None
        manager = _new_manager()
        manager.register(self.implementation, self.name)
        return manager.hook

    def failure(self) -> PluginError:
        return PluginError(f"the plugin {self.name} failed to load: {self.error}")


class Registry:
    """The plugins behind a set of entry points."""

    def __init__(self, entry_points: Iterable[Any]) -> None:
        # Making a manager costs more than asking a plugin for its parts, so they take turns in one.
        manager = _new_manager()
        loaded = (_load(entry_point, manager) for entry_point in entry_points)
        self.plugins = sorted(loaded, key=lambda plugin: plugin.name)
        self._by_name: dict[str, list[Entry]] = {}
        for entry in self.entries():
            for name in {entry.name, entry.full_name}:
                self._by_name.setdefault(name, []).append(entry)

    def plugin(self, name: str) -> Plugin:
        """Give a plugin that has loaded, by its name or its package's."""
        for plugin in self.plugins:
            if name in (plugin.name, plugin.package):
                if plugin.error:
                    raise plugin.failure()
                return plugin
        if (package := f"hillwalk-{name.removeprefix('hillwalk-')}") in catalog():
            advice = _how_to_install([package])
        else:
            advice = suggest(name, (plugin.name for plugin in self.plugins))
        raise InputError(f"no plugin {quote(name)} is installed; {advice}")

    def entries(self, hook: str | None = None) -> list[Entry]:
        """List the parts of one hook, or the recipes, or everything."""
        everything = (entry for plugin in self.plugins for entry in plugin.entries)
        return [entry for entry in everything if hook in (None, entry.hook)]

    def named(self, hook: str | None, name: str) -> list[Entry]:
        """List the entries that ``name`` or ``plugin:name`` could mean."""
        return [entry for entry in self._by_name.get(name, ()) if hook in (None, entry.hook)]

    def find(self, hook: str, name: str, problem: Problem | None = None) -> Entry:
        """Give the one entry of this name that fits a problem, or say why there is none."""
        named = self.named(hook, name)
        fitting = [entry for entry in named if entry.fits(problem)]
        if len(fitting) == 1:
            return fitting[0]
        if fitting:
            spellings = " or ".join(quote(entry.full_name) for entry in fitting)
            raise InputError(
                f"several plugins have a {noun(hook)} {quote(name)}; write {spellings}"
            )
        if named:
            kinds = " or ".join(problem_class(entry.target).__name__ for entry in named)
            others = ", ".join(self.names(hook, problem)) or "none"
            raise InputError(
                f"the {hook} {quote(name)} works on {kinds} problems only; "
                f"those that fit are {others}"
            )
        raise self.unknown(hook, name, self.names(hook, problem))

    def names(self, hook: str | None, problem: Problem | None = None) -> list[str]:
        """List the names under a hook that fit a problem."""
        return sorted({entry.name for entry in self.entries(hook) if entry.fits(problem)})

    def unknown(self, hook: str | None, name: str, choices: Iterable[str]) -> Exception:
        """Explain a name that nothing has: a broken plugin, a missing one, or a misspelling."""
        owner, _, bare = name.rpartition(":")
        packages = [f"hillwalk-{owner}"] if owner else _packages_with(hook, bare)
        for plugin in self.plugins:
            if plugin.error and (plugin.package in packages or plugin.name in (owner, name)):
                return plugin.failure()
        installed = {plugin.package for plugin in self.plugins}
        installed |= {f"hillwalk-{plugin.name}" for plugin in self.plugins}
        subject = f"{noun(hook)} {quote(name)}"
        if missing := [package for package in packages if package not in installed]:
            return InputError(f"the {subject} is not installed; {_how_to_install(missing)}")
        if elsewhere := self.named(None, name):
            return InputError(f"no {subject}: that is the name of a {noun(elsewhere[0].hook)}")
        broken = "".join(
            f" (the plugin {each.name} failed to load)" for each in self.plugins if each.error
        )
        return InputError(f"unknown {subject}; {suggest(bare, choices)}{broken}")

    def versions(self, names: Iterable[str]) -> dict[str, str]:
        """Give the version of each package behind some plugins, and of the core."""
        wanted = {"core", *names}
        return {plugin.package: plugin.version for plugin in self.plugins if plugin.name in wanted}


@functools.cache
def registry() -> Registry:
    """Give the installed plugins."""
    return Registry(metadata.entry_points(group="hillwalk"))


def noun(hook: str | None) -> str:
    """Give the word that users know a hook's parts by."""
    return {"encoding": "problem", None: "part or recipe"}.get(hook, hook or "")


@functools.cache
def problem_class(part: type) -> type:
    """Give the class of problems that a part fits, from its annotation of ``problem``."""
    fitting: type = typing.get_type_hints(part).get("problem", Problem)
    return fitting


def _new_manager() -> pluggy.PluginManager:
    manager = pluggy.PluginManager("hillwalk")
    manager.add_hookspecs(_SPECS)
    return manager


def _name_and_version(distribution: metadata.Distribution) -> tuple[str, str]:
    """Read the usual first lines of the metadata. Parsing it all would take in the README too."""
    if match := _NAME_AND_VERSION.match(distribution.read_text("METADATA") or ""):
        return match[1], match[2]
    return distribution.name, distribution.version


def _load(entry_point: Any, manager: pluggy.PluginManager) -> Plugin:
    """Load a plugin and list its entries, through a manager that is empty before and after."""
    plugin = Plugin(entry_point.name, *_name_and_version(entry_point.dist))
    try:
        implementation = entry_point.load()
        manager.register(implementation, plugin.name)
        manager.check_pending()
        plugin.entries = _entries(plugin.name, manager.hook)
        callers = manager.get_hookcallers(implementation) or ()
        plugin.implemented = frozenset(caller.name for caller in callers)
        plugin.implementation = implementation
    except (Exception, SystemExit) as error:  # a broken plugin breaks only itself
        plugin.error = f"{type(error).__name__}: {error}"
    if manager.has_plugin(plugin.name):  # older pluggys keep one that they have refused halfway
        manager.unregister(name=plugin.name)
    return plugin


def _entries(plugin: str, hooks: Any) -> list[Entry]:
    entries = []
    for hook, contract in CONTRACTS.items():
        for parts in getattr(hooks, f"hillwalk_{hook}")():
            entries += [_entry(plugin, name, cls, contract) for name, cls in parts.items()]
    for parts in hooks.hillwalk_parts():
        entries += [_entry(plugin, name, cls, Part) for name, cls in parts]
    for folder in hooks.hillwalk_recipes():
        for path in sorted(Path(folder).rglob("*.toml")):
            name = path.relative_to(folder).with_suffix("").as_posix()
            entries.append(Entry(RECIPE, name, plugin, path))
    return entries


def _entry(plugin: str, name: str, cls: Any, contract: type[Part]) -> Entry:
    if not (isinstance(cls, type) and issubclass(cls, contract)):
        raise TypeError(f"the part {name} must subclass {contract.__name__}")
    if inspect.isabstract(cls):
        lacks = ", ".join(sorted(cls.__abstractmethods__))
        raise TypeError(f"the {cls.hook} {name} must define {lacks}")
    return Entry(cls.hook, name, plugin, cls)


def _how_to_install(packages: Sequence[str]) -> str:
    """Say how to get one of some packages. A command comes last, where it is easy to copy."""
    first = packages[0]
    if first not in catalog():  # whoever has that name on an index may be a stranger
        plugin = quote(first.removeprefix("hillwalk-"))
        return f"Hillwalk's catalog has no plugin {plugin}, so ask its author how to install it"
    which = first if len(packages) == 1 else f"{' or '.join(packages)}; the first"
    return f"install {which} {plugin_advice(first)}"


def _packages_with(hook: str | None, name: str) -> Sequence[str]:
    """Look a name up in the catalog of the project's own plugins, installed or not."""
    return [
        package
        for package, hooks in catalog().items()
        if any(name in names for each, names in hooks.items() if hook in (None, each))
    ]
