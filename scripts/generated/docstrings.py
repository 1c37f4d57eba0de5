"""NumPy docstrings as Markdown."""

import re
import textwrap
from collections.abc import Callable, Iterator
from typing import TypeAlias

Resolver: TypeAlias = Callable[[str], str | None]
"""Gives the address of a name's documentation, or None if it has none."""

_NAMING = ("Parameters", "Other Parameters", "Attributes")
"""The sections whose entries are names."""

_TYPING = ("Returns", "Yields", "Raises", "Warns", "See Also")
"""The sections whose entries are types, or names with a type."""

_BULLET = r"(?:[-*]|\d+\.) "


def sections(doc: str) -> dict[str, str]:
    """Split a docstring at its underlined headings. The text before the first has the key ""."""
    pieces = re.split(r"^(\w[\w ]*)\n-{3,}$", doc, flags=re.MULTILINE)
    headings = ["", *pieces[1::2]]
    return {x: text.strip("\n") for x, text in zip(headings, pieces[::2], strict=True)}


def entries(section: str) -> Iterator[tuple[str, str]]:
    """Give each unindented line of a section, with the indented text below it."""
    for entry in filter(None, re.split(r"\n+(?=\S)", section)):
        term, _, text = entry.partition("\n")
        yield term, textwrap.dedent(text).strip("\n")


def summary(doc: str, resolve: Resolver) -> str:
    """Render the first paragraph on one line."""
    return inline(doc.partition("\n\n")[0], resolve).replace("\n", " ")


def markdown(doc: str, resolve: Resolver) -> str:
    """Render a docstring. Attributes are left out, since only the public ones are to be shown."""
    blocks = []
    for heading, text in sections(doc).items():
        if heading == "Attributes":
            continue
        if heading:
            blocks.append(f"**{heading}**")
        # A section without any indented line is a sentence, unless it is a bare type.
        is_list = heading in _NAMING or (heading in _TYPING and _has_entries(text))
        if is_list:
            link = resolve if heading in _TYPING else lambda _: None
            found = (item(_term(x, link), prose(about, resolve)) for x, about in entries(text))
            blocks.append("\n".join(found))
        else:
            blocks.append(prose(text, resolve))
    return "\n\n".join(filter(None, blocks))


def item(term: str, text: str) -> str:
    """Write a list item from a term and the Markdown that explains it."""
    return "- " + textwrap.indent(f"{term}: {text}" if text else term, "  ").lstrip()


def prose(text: str, resolve: Resolver) -> str:
    """Render paragraphs. Indented blocks and doctests, such as formulas, keep their layout."""
    blocks = []
    # An indented block goes on across blank lines, to the next line at the margin.
    for block in re.findall(r"^ +\S.*(?:\n+ .*)*|^\S.*(?:\n.+)*", text, re.MULTILINE):
        plain = textwrap.dedent(block)
        if re.match(_BULLET, plain):
            blocks.append(inline(plain, resolve))
        elif block.startswith((" ", ">>>")):
            blocks.append(f"```text\n{plain}\n```")
        else:
            if not re.search(f":\n{_BULLET}", plain):
                # With no colon to announce a list, these are the signs of a wrapped formula.
                plain = re.sub(r"\n(?=[-+*#=] )", " ", plain)
            blocks.append(inline(re.sub("::$", ":", plain), resolve))
    return "\n\n".join(blocks)


def inline(text: str, resolve: Resolver) -> str:
    """Render running text: ``literal`` as code, and `name` as a link where it has an address."""

    def rendered(match: re.Match[str]) -> str:
        literal, name, special = match.groups()
        if special:
            return f"\\{special}"
        return code(literal.replace("\n", " ")) if literal else reference(name, resolve)

    # Markdown would take these for HTML, a link, a formula, a strike or emphasis inside a word.
    specials = r"[<>$~\\]|\](?=\()|(?<=\w)\*(?=\w)|(?<!\w)_"
    return re.sub(rf"``(.+?)``|`([^`]+)`|({specials})", rendered, text, flags=re.DOTALL)


def code(text: str) -> str:
    return f"`{text}`"


def reference(name: str, resolve: Resolver) -> str:
    address = resolve(name)
    return f"[`{name}`]({address})" if address else code(name)


def _has_entries(section: str) -> bool:
    return "\n " in section or not section.endswith(".")


def _term(term: str, resolve: Resolver) -> str:
    """Render the first line of an entry, such as ``a, b``, ``a : int`` or ``int or None``."""
    names, _, kind = term.partition(" : ")
    if "[" in names:  # one type, with commas of its own
        listed = code(names)
    else:
        listed = re.sub(r"(?<![\w*.])(?!or )[\w*.]+", lambda x: reference(x[0], resolve), names)
    return f"{listed} ({code(kind)})" if kind else listed
