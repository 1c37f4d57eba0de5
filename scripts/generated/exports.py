"""Every exported name, and the page and heading under which the reference documents it."""

import ast
import functools
import inspect
import re
from typing import Any, NamedTuple

from generated import catalog, definitions, public
from generated.definitions import Definition
from generated.docstrings import Resolver, code

CORE = "core"
_LAYER_OF = {x: CORE if x == CORE else path.parent.name for x, path in catalog.FOLDERS.items()}
LAYERS = list(dict.fromkeys(_LAYER_OF.values()))
"""The core and the folders of plugins. Each has a page."""


class Export(NamedTuple):
    """A name in a package's ``__all__``."""

    plugin: str
    package: str
    name: str
    thing: Any

    @property
    def layer(self) -> str:
        return _LAYER_OF[self.plugin]

    @property
    def definition(self) -> Definition:
        return definitions.find(self.package, self.name)

    @property
    def heading(self) -> str:
        """The kind comes first, since an anchor cannot tell ``Executor`` from ``executor``."""
        node = self.definition.node
        kind = {ast.ClassDef: "class", ast.FunctionDef: "function"}.get(type(node), "constant")
        if isinstance(node, ast.AnnAssign) and ast.unparse(node.annotation) == "TypeAlias":
            kind = "type"
        return f"{kind} `{self.package}.{self.name}`"


@functools.cache
def all_exports() -> list[Export]:
    return [
        Export(plugin, package.__name__, name, thing)
        for plugin, package in zip(catalog.FOLDERS, public.packages(), strict=True)
        for name, thing in public.exports(package).items()
    ]


def export_of(cls: type) -> Export | None:
    return next((each for each in all_exports() if each.thing is cls), None)


def documented(cls: type) -> list[public.Member]:
    """List the public members but the constructor, which stands at the head of the class."""
    return [each for each in public.members(cls) if each.name != "__init__"]


def is_field(member: public.Member) -> bool:
    """Say whether a member is a field or a property. Only a method has a heading of its own."""
    return not inspect.isfunction(member.definition)


def method_heading(cls: type, name: str) -> str:
    return code(f"{cls.__name__}.{name}")


def anchor(heading: str) -> str:
    """Give the anchor that GitHub makes for a heading."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def resolver(origin: Export) -> Resolver:
    """Make the function that gives a name's address, as seen from an export's section."""

    def address(name: str) -> str | None:
        if not (found := _find_member(origin, name) or _find_export(origin, name)):
            return None
        export, heading = found
        page = "" if export.layer == origin.layer else f"{export.layer}.md"
        return f"{page}#{anchor(heading)}"

    return address


def _find_export(origin: Export, path: str) -> tuple[Export, str] | None:
    """Look up ``Name`` or ``Name.member``: in the origin's package, in the core, then elsewhere."""
    name, _, member = re.sub(r"^hillwalk\w*\.", "", path).partition(".")
    named = [each for each in all_exports() if each.name == name]
    if not named:
        return None
    nearest = min(named, key=lambda each: each.package != origin.package)
    return _find_member(nearest, member) if member else (nearest, nearest.heading)


def _find_member(origin: Export, name: str) -> tuple[Export, str] | None:
    """Look up a public member of an exported class, or of the nearest base that has it."""
    classes = origin.thing.__mro__ if isinstance(origin.definition.node, ast.ClassDef) else ()
    for cls in classes:
        export = origin if cls is origin.thing else export_of(cls)
        for member in documented(cls) if export else ():
            if export and member.name == name:
                return export, export.heading if is_field(member) else method_heading(cls, name)
    return None
