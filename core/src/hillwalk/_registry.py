"""Find the installed plugins, and their parts and recipes by name."""

from __future__ import annotations

import functools
import inspect
import re
import types
import typing
import warnings
from collections.abc import Collection, Iterable, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

import attrs
import pluggy

from hillwalk import _hookspecs
from hillwalk._contracts.part import Part
from hillwalk._contracts.problem import Problem
from hillwalk._errors import HillwalkWarning, InputError, PluginError, quote, suggest
from hillwalk._hookspecs import CONTRACTS
from hillwalk._installing import installable, is_shipped, package_name, plugin_advice
from hillwalk._io.text import read_text
from hillwalk._parameters import Parameter, parameters_of

RECIPE = "recipe"

# A manager inspects every name of this module.
_SPECS = types.ModuleType("hookspecs")
vars(_SPECS).update({k: v for k, v in vars(_hookspecs).items() if k.startswith("hillwalk_")})

_NAME_AND_VERSION = re.compile(r"Metadata-Version: \S+\nName: (\S+)\nVersion: (\S+)\n")
_IS_EXTRA = re.compile(r";.*\bextra\b")


@attrs.frozen
class Entry:
    """A part or a recipe that an installed plugin offers.

    Attributes
    ----------
    hook
        The kind of part, or ``recipe``.
    name
        The name that recipes know it by.
    plugin
        The plugin's name, which can stand before that one, as in ``plugin:name``.
    target
        The part's class, or the recipe's path.
    """

    __public__ = "hook name plugin target parameters summary fits"

    hook: str
    name: str
    plugin: str
    target: Any
    package: str = attrs.field(default="", eq=False, repr=False)

    @property
    def is_third_party(self) -> bool:
        """Whether it comes from an installed plugin that is not one of Hillwalk's own."""
        return bool(self.package) and not is_shipped(self.package)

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
        """Say whether the part works on ``problem``, which may be a class. None fits all."""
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

    distribution: Any = None

    @functools.cached_property
    def hooks(self) -> Any:
        """Call hooks through this to reach this plugin alone. It is None if loading failed."""
        if self.implementation is None:
            return None
        manager = _new_manager()
        manager.register(self.implementation, self.name)
        return manager.hook

    @functools.cached_property
    def requirements(self) -> set[str]:
        """The packages that are always installed with it, by their normalized names."""
        declared = getattr(self.distribution, "requires", None) or ()
        return {package_name(each) for each in declared if not _IS_EXTRA.search(each)}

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
        if (package := f"hillwalk-{name.removeprefix('hillwalk-')}") in installable():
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

    def find(
        self, hook: str, name: str, problem: Problem | None = None, near: Collection[str] = ()
    ) -> Entry:
        """Return the entry of this name that fits a problem, or raise an error that says why not.

        ``near`` names the packages that the recipe involves already. See `_preferred`.
        """
        named = self.named(hook, name)
        fitting = self._preferred([entry for entry in named if entry.fits(problem)], near)
        if len(fitting) == 1:
            self._warn_if_unsettled(fitting[0], name, near)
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

    def _preferred(self, entries: list[Entry], near: Collection[str]) -> list[Entry]:
        """Narrow the entries of one name down, so that installing a plugin changes no choice.

        The packages that a recipe involves, and those that they require, are there whatever else
        is installed, so they come first. Hillwalk's own come next, and never clash with each other.
        """
        if len(entries) < 2:
            return entries
        if nearest := [entry for entry in entries if entry.package in near]:
            return nearest
        own = [entry for entry in entries if not entry.is_third_party]
        required = self._required_by(near)
        brought = [entry for entry in entries if package_name(entry.package) in required]
        return brought or own or entries

    def _required_by(self, packages: Collection[str]) -> set[str]:
        """Name some packages and the plugins that they require, directly or through others."""
        plugins = {package_name(plugin.package): plugin for plugin in self.plugins}
        found: set[str] = set()
        pending = {package_name(package) for package in packages}
        while pending := (pending & plugins.keys()) - found:
            found |= pending
            pending = {each for package in pending for each in plugins[package].requirements}
        return found

    def _warn_if_unsettled(self, entry: Entry, name: str, near: Collection[str]) -> None:
        """Warn of a short name that one of Hillwalk's own plugins would take, once installed."""
        if name != entry.name or not entry.is_third_party or entry.package in near:
            return
        installed = {plugin.package for plugin in self.plugins}
        rivals = [each for each in _packages_with(entry.hook, name) if each not in installed]
        if rivals and package_name(entry.package) not in self._required_by(near):
            warnings.warn(
                f"{rivals[0]} has a {noun(entry.hook)} {quote(name)} too; write "
                f"{quote(entry.full_name)}, so that installing it cannot change this recipe",
                HillwalkWarning,
                stacklevel=2,
            )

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
    plugin.distribution = entry_point.dist
    try:
        implementation = entry_point.load()
        manager.register(implementation, plugin.name)
        manager.check_pending()
        plugin.entries = _entries(plugin, manager.hook)
        callers = manager.get_hookcallers(implementation) or ()
        plugin.implemented = frozenset(caller.name for caller in callers)
        plugin.implementation = implementation
    except (Exception, SystemExit) as error:  # a broken plugin breaks only itself
        plugin.error = f"{type(error).__name__}: {error}"
    if manager.has_plugin(plugin.name):  # older pluggys keep one that they have refused halfway
        manager.unregister(name=plugin.name)
    return plugin


def _entries(plugin: Plugin, hooks: Any) -> list[Entry]:
    entries = []
    for hook, contract in CONTRACTS.items():
        for parts in getattr(hooks, f"hillwalk_{hook}")():
            entries += [_entry(plugin, name, cls, contract) for name, cls in parts.items()]
    for parts in hooks.hillwalk_parts():
        entries += [_entry(plugin, name, cls, Part) for name, cls in parts]
    for folder in hooks.hillwalk_recipes():
        for path in sorted(Path(folder).rglob("*.toml")):
            name = path.relative_to(folder).with_suffix("").as_posix()
            entries.append(Entry(RECIPE, name, plugin.name, path, plugin.package))
    return entries


def _entry(plugin: Plugin, name: str, cls: Any, contract: type[Part]) -> Entry:
    if not (isinstance(cls, type) and issubclass(cls, contract)):
        raise TypeError(f"the part {name} must subclass {contract.__name__}")
    if inspect.isabstract(cls):
        lacks = ", ".join(sorted(cls.__abstractmethods__))
        raise TypeError(f"the {cls.hook} {name} must define {lacks}")
    return Entry(cls.hook, name, plugin.name, cls, plugin.package)


def _how_to_install(packages: Sequence[str]) -> str:
    """Say how to get one of some packages. A command comes last, where it is easy to copy."""
    first = packages[0]
    if first not in installable():  # whoever has that name on an index may be a stranger
        plugin = quote(first.removeprefix("hillwalk-"))
        return f"Hillwalk's catalog has no plugin {plugin}, so ask its author how to install it"
    which = first if len(packages) == 1 else f"{' or '.join(packages)}; the first"
    return f"install {which} {plugin_advice(first)}"


def _packages_with(hook: str | None, name: str) -> Sequence[str]:
    """Look a name up in the catalog of the project's own plugins, installed or not."""
    return [
        package
        for package, hooks in installable().items()
        if any(name in names for each, names in hooks.items() if hook in (None, each))
    ]
