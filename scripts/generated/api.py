"""The reference of the Python API: an index, a page for the core, and one for each layer."""

import abc
import ast
import enum
import functools
import inspect
import json
import sys
from collections.abc import Callable, Iterable, Iterator

from generated import catalog, definitions, docstrings, public, topics
from generated.definitions import Definition
from generated.docstrings import Resolver, code, reference
from generated.exports import (
    CORE,
    LAYERS,
    Export,
    all_exports,
    anchor,
    documented,
    export_of,
    is_field,
    method_heading,
    resolver,
)
from hillwalk import REQUIRED, Parameter, Part
from hillwalk._parameters import parameters_of

_INTRODUCTION = """\
These pages list every name that a package exports, with its public members. Later releases
[keep them](../architecture.md#what-stays-stable); any other Python name is private. A class lists
only what it adds to its bases.

[From Python](../python.md) and [Writing a plugin](../tutorial.md) show the API in use,
[Hooks and contracts](../hooks.md) lists the hooks, and the [glossary](../glossary.md) explains the
terms.

A function marked `@compiled` can be called from [compiled code](../compiling.md), and one marked
`@abstractmethod` must be defined by a subclass. A plugin that is not listed here exports no names:
recipes use it through its [parts](../parts.md) and [problems](../problems.md)."""


def writers() -> dict[str, Callable[[], str]]:
    """Give the function that writes each page, by the page's path."""
    pages = {f"docs/api/{layer}.md": functools.partial(_page, layer) for layer in LAYERS}
    return {"docs/api/README.md": _index, **pages}


def _index() -> str:
    blocks = ["# The Python API", catalog.NOTICE, _INTRODUCTION]
    for layer in LAYERS:
        rows = [
            (
                f"[{title}]({layer}.md#{anchor(title)})",
                ", ".join(f"[`{x.name}`]({layer}.md#{anchor(x.heading)})" for x in exports),
            )
            for title, exports in _sections(layer).items()
        ]
        if rows:
            titles = ("Topic" if layer == CORE else "Package", "Names")
            blocks += [f"## {layer.capitalize()}", catalog.table(titles, rows).rstrip()]
    return _joined(blocks) + "\n"


def _page(layer: str) -> str:
    sections = _sections(layer)
    links = ", ".join(f"[{title}](#{anchor(title)})" for title in sections)
    blocks = [
        f"# The Python API: {layer}",
        catalog.NOTICE,
        f"On this page: {links}." if links else "No plugin of this layer exports a name.",
        "[The index](README.md) lists the names of every package.",
    ]
    for title, exports in sections.items():
        blocks.append(f"## {title}")
        if layer != CORE:
            blocks += _about_package(exports[0])
        if len(exports) > 1:
            blocks.append(catalog.table(("Name", "Summary"), map(_summary_row, exports)).rstrip())
        blocks += map(render, exports)
    return _joined(blocks) + "\n"


def _sections(layer: str) -> dict[str, list[Export]]:
    """Group a page's exports: the core's by topic, and the plugins' by package."""
    exports = [each for each in all_exports() if each.layer == layer]
    if layer == CORE:
        by_name = {each.name: each for each in exports}
        return {
            x: [by_name[name] for name in names] for x, names in topics.of_core(by_name).items()
        }
    sections: dict[str, list[Export]] = {}
    # Classes come first, then functions, then constants.
    order = sorted(exports, key=lambda x: (not inspect.isclass(x.thing), not callable(x.thing)))
    for each in sorted(order, key=lambda x: x.package):
        sections.setdefault(code(each.package), []).append(each)
    return sections


def _about_package(export: Export) -> list[str]:
    doc = inspect.getdoc(sys.modules[export.package]) or ""
    installed = f"It is installed as `hillwalk-{export.plugin}`"
    if (catalog.FOLDERS[export.plugin] / "README.md").exists():
        installed += "; see " + catalog.link("its README", export.plugin).replace("](", "](../")
    return [docstrings.markdown(doc, resolver(export)), f"{installed}."]


def _summary_row(export: Export) -> tuple[str, str]:
    summary = docstrings.summary(export.definition.doc, resolver(export))
    return f"[`{export.name}`](#{anchor(export.heading)})", summary


def render(export: Export) -> str:
    """Write the section on one export."""
    definition = export.definition
    resolve = resolver(export)
    doc = docstrings.markdown(definition.doc, resolve)
    if isinstance(definition.node, ast.ClassDef):
        body = [*_class_header(export.thing, resolve), doc, *_class_body(export.thing, resolve)]
    elif isinstance(definition.node, ast.FunctionDef):
        body = [_python(definitions.function_header(definition)), doc]
    else:
        body = [_python(definitions.assignment(export.name, definition)), doc]
    return _joined([f"### {export.heading}", *body])


# Classes.


def _class_header(cls: type, resolve: Resolver) -> Iterator[str]:
    if (arguments := _constructor(cls)) is not None:
        yield _python(definitions.call(cls.__name__, arguments))
    if bases := dict.fromkeys(_visible_bases(cls)):
        yield "Bases: " + ", ".join(reference(name, resolve) for name in bases) + "."


def _visible_bases(cls: type) -> Iterator[str]:
    """Name the bases of a class, with each private one replaced by its own bases."""
    for base in cls.__bases__:
        if export := export_of(base):
            yield export.name
        elif base.__module__.partition(".")[0] == cls.__module__.partition(".")[0]:
            yield from _visible_bases(base)
        elif base not in (object, abc.ABC):
            yield "NamedTuple" if base is tuple else base.__name__


def _constructor(cls: type) -> list[str] | None:
    """List the arguments of a class's constructor, or give None if that is not public."""
    owners = [each.owner for each in public.members(cls) if each.name == "__init__"]
    if not owners and not issubclass(cls, tuple):
        return None
    if written := _member_definition(owners[0] if owners else cls, "__init__"):
        return definitions.arguments(written)[1:]
    # The constructor is generated from the fields, as that of a dataclass is.
    arguments: list[str] = []
    for name, argument in inspect.signature(cls).parameters.items():
        if argument.kind is argument.KEYWORD_ONLY and "*" not in arguments:
            arguments.append("*")
        field = _member_definition(cls, name)
        arguments.append(definitions.assignment(name, field) if field else name)
    return arguments


def _class_body(cls: type, resolve: Resolver) -> Iterator[str]:
    """Write the class's own members, and then those of each private base under its heading."""
    if issubclass(cls, enum.Enum):
        yield "Values: " + ", ".join(map(code, cls.__members__)) + "."
    yield from _members(cls, cls, "####", resolve)
    for owner in _private_bases(cls):
        title, _, introduction = definitions.of_class(owner).doc.partition("\n")
        if members := list(_members(cls, owner, "#####", resolve)):
            yield "#### " + (docstrings.inline(title, lambda _: None).rstrip(".") or "Inherited")
            yield docstrings.markdown(introduction, resolve)
            yield from members


def _private_bases(cls: type) -> list[type]:
    """List a class's private bases in the order written, each after the bases that it builds on."""

    def walk(each: type) -> Iterator[type]:
        for base in each.__bases__:
            yield from walk(base)
        yield each

    private = public.with_private_bases(cls)[1:]
    return [base for base in dict.fromkeys(walk(cls)) if base in private and _has_source(base, cls)]


def _members(cls: type, owner: type, level: str, resolve: Resolver) -> Iterator[str]:
    """Write the recipe parameters, the fields and the methods that ``owner`` gives to ``cls``."""
    declared = _declared_parameters(cls, owner)
    members = [each for each in documented(cls) if each.owner is owner]
    if declared:
        rows = [_parameter_row(each, resolve) for each in declared.values()]
        yield "**Parameters in a recipe**"
        yield catalog.table(("Name", "Takes", "Default", "Meaning"), rows).rstrip()
    if fields := [x.name for x in members if is_field(x) and x.name not in declared]:
        yield "**Attributes**"
        yield "\n".join(_attributes(cls, owner, fields, resolve))
    for member in members:
        if not is_field(member):
            definition = definitions.of_method(member.definition)
            yield f"{level} {method_heading(cls, member.name)}"
            yield _python(definitions.function_header(definition))
            yield docstrings.markdown(definition.doc, resolve)


def _attributes(cls: type, owner: type, names: list[str], resolve: Resolver) -> Iterator[str]:
    """Write a list item for each field or property. Fields described together share one."""
    items: dict[tuple[str, str], list[str]] = {}
    for name in names:
        definition = _member_definition(owner, name)
        doc = definition.doc if definition else ""
        key = (name, doc) if doc else _under_attributes(name, (owner, *cls.__mro__))
        items.setdefault(key, []).append(_attribute_term(name, definition))
    for (_, doc), terms in items.items():
        yield docstrings.item(", ".join(terms), docstrings.markdown(doc, resolve))


def _attribute_term(name: str, definition: Definition | None) -> str:
    if definition is None:
        return code(name)
    if not isinstance(definition.node, ast.FunctionDef):
        return code(definitions.assignment(name, definition))
    returns = definition.node.returns
    return code(f"{name}: {definition.quote(returns)}" if returns else name) + " (property)"


def _under_attributes(name: str, classes: Iterable[type]) -> tuple[str, str]:
    """Find the entry for a field in the Attributes section of the first class that has one."""
    for cls in classes:
        section = docstrings.sections(inspect.cleandoc(cls.__doc__ or "")).get("Attributes", "")
        for term, text in docstrings.entries(section):
            if name in term.partition(" : ")[0].split(", "):
                return term, text
    return name, ""


def _declared_parameters(cls: type, owner: type) -> dict[str, Parameter]:
    written = definitions.of_class(owner).inside()
    declared = parameters_of(cls) if issubclass(cls, Part) and cls is not Part else {}
    return {name: each for name, each in declared.items() if name in written}


def _parameter_row(parameter: Parameter, resolve: Resolver) -> tuple[str, ...]:
    if parameter.default is REQUIRED:
        default = "The problem's" if parameter.hook and not parameter.many else "Required"
    else:
        default = "Unset" if parameter.default is None else code(json.dumps(parameter.default))
    needs = f", with {' and '.join(parameter.needs)}" if parameter.needs else ""
    takes = parameter.expectation() + needs
    meaning = docstrings.inline(parameter.doc, resolve).replace("\n", " ")
    return code(parameter.name), takes[0].upper() + takes[1:], default, meaning


def _member_definition(cls: type, name: str) -> Definition | None:
    """Find the statement that defines a member, in a class or in the nearest base that has one."""
    bodies = (definitions.of_class(x).inside() for x in cls.__mro__ if _has_source(x, cls))
    return next((body[name] for body in bodies if name in body), None)


def _has_source(base: type, cls: type) -> bool:
    return public.is_own_class(base) or base.__module__ == cls.__module__


def _python(source: str) -> str:
    return f"```python\n{source}\n```"


def _joined(blocks: Iterable[str]) -> str:
    return "\n\n".join(filter(None, blocks))
