"""The reference of the Python API shows all that is public, and reads as Markdown."""

import functools
import importlib
import re
import sys

import pytest
from generated import api, docstrings, exports, public, topics
from support import ROOT

SAMPLE = '''
import abc
import dataclasses
import math
from typing import Literal, NamedTuple, TypeAlias

from hillwalk import Array, Neighborhood, Search, compiled, parameter, slot

Side: TypeAlias = Literal[
    "left",
    "right",
]
"""Which way to turn."""


def scale(values: Array, /, by: float = math.inf, *, unit: str = "°C", **rest: int) -> Array:
    """Multiply, as `Problem.signed` does."""


class Pair(NamedTuple):
    first: Array
    second: int = 2


@dataclasses.dataclass
class Box:
    __public__ = "__init__"

    width: int
    _: dataclasses.KW_ONLY
    label: str = ""


class _Base(Search):
    """The basics.

    Attributes
    ----------
    low, high
        The limits.
    secret
        It is documented, but not public.
    """

    __public__ = "low high size depth"

    size: int = 3
    """How many there are."""

    @property
    def depth(self) -> int:
        """How deep it goes."""


class _Files(_Base):
    """Reading files.

    A walker reads with `read`.
    """

    __public__ = "read"

    @abc.abstractmethod
    @compiled(inline=False)
    def read(self, path: str) -> None:
        """Read ``path``, before the first `step`."""

    def helper(self) -> None:
        """This is documented, but not public."""


class _Noise(_Base):
    """Noise."""

    __public__ = "reread"

    reread = _Files.read


class Walker(_Files, _Noise):
    """Walk about."""

    rate: float = parameter(0.5, "The share |x| of moves.", above=0)
    moves: Neighborhood = slot("neighborhood", "The moves.", needs=("scan",))
'''


@pytest.fixture(scope="module")
def render(tmp_path_factory):
    """Render a name of the sample, as if a plugin exported it."""
    folder = tmp_path_factory.mktemp("sample")
    (folder / "reference_sample.py").write_text(SAMPLE, "utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        module = importlib.import_module("reference_sample")
    yield lambda x: api.render(exports.Export("toolkit", module.__name__, x, getattr(module, x)))
    del sys.modules[module.__name__]


@functools.cache
def pages():
    return {ROOT / name: write() for name, write in api.writers().items()}


def headings(text):
    return re.findall(r"^#+ (.*)", re.sub(r"(?ms)^```.*?^```", "", text), re.MULTILINE)


def test_a_signature_is_quoted_from_the_source(render):
    """The repr of ``Array`` depends on NumPy's version, and that of ``math.inf`` is ``inf``."""
    line = 'def scale(values: Array, /, by: float = math.inf, *, unit: str = "°C", **rest: int) -> Array'
    assert f"```python\n{line}\n```" in render("scale")


def test_a_type_has_its_value_and_its_docstring(render):
    assert render("Side") == (
        "### type `reference_sample.Side`\n\n"
        '```python\nSide: TypeAlias = Literal["left", "right"]\n```\n\nWhich way to turn.'
    )


def test_a_generated_constructor_follows_the_fields(render):
    assert "\nPair(first: Array, second: int = 2)\n" in render("Pair")
    assert '\nBox(width: int, *, label: str = "")\n' in render("Box")


def test_members_are_grouped_by_private_base_with_the_common_one_first(render):
    text = render("Walker")
    assert headings(text)[1:] == [
        "The basics",
        "Reading files",
        "`Walker.read`",
        "Noise",
        "`Walker.reread`",
    ]
    assert "#### Reading files\n\nA walker reads with [`read`](#walkerread).\n" in text
    assert "@abstractmethod\n@compiled\ndef read(self, path: str) -> None\n" in text


def test_what_is_private_is_not_shown(render):
    assert re.findall(r"_Base|_Files|_Noise|secret|helper", render("Walker")) == []


def test_fields_have_their_docstrings(render):
    assert (
        "- `low`, `high`: The limits.\n"
        "- `size: int = 3`: How many there are.\n"
        "- `depth: int` (property): How deep it goes.\n"
    ) in render("Walker")


def test_a_part_lists_the_parameters_that_it_adds(render):
    text = render("Walker")
    assert "| `rate` | A number, above 0 | `0.5` | The share \\|x\\| of moves. |" in text
    assert "| `moves` | One neighborhood part, with scan | The problem's | The moves. |" in text
    assert "`termination`" not in text


def test_bases_and_names_link_to_other_pages(render):
    assert "Bases: [`Search`](core.md#class-hillwalksearch).\n" in render("Walker")
    assert "[`step`](core.md#searchstep)" in render("Walker")
    assert "[`Problem.signed`](core.md#problemsigned)" in render("scale")


@pytest.mark.parametrize(
    ("doc", "expected"),
    [
        (
            "Call ``a < b`` or `known`, not `other`.",
            "Call `a < b` or [`known`](#here), not `other`.",
        ),
        ("If a<b, *stop* at 2*n*m for $5.", "If a\\<b, *stop* at 2\\*n\\*m for \\$5."),
        ("It is a\n+ b.", "It is a + b."),
        ("Two cases:\n- one\n- two", "Two cases:\n- one\n- two"),
        ("So::\n\n    a < b\n\n      c\n\nEnd.", "So:\n\n```text\na < b\n\n  c\n```\n\nEnd."),
        (">>> 1 + 1\n2", "```text\n>>> 1 + 1\n2\n```"),
        (
            "Do.\n\nParameters\n----------\nknown, *rest\n    One.\n\n    Two.\nsize : int\n    Three.",
            "Do.\n\n**Parameters**\n\n- `known`, `*rest`: One.\n\n  Two.\n- `size` (`int`): Three.",
        ),
        ("Raises\n------\nknown\n    If so.", "**Raises**\n\n- [`known`](#here): If so."),
        ("Returns\n-------\ntuple[int, int]", "**Returns**\n\n- `tuple[int, int]`"),
        (
            "Returns\n-------\nint, known or None",
            "**Returns**\n\n- `int`, [`known`](#here) or `None`",
        ),
        ("Returns\n-------\nThe sum.", "**Returns**\n\nThe sum."),
        ("Notes\n-----\nIt is\nfast.", "**Notes**\n\nIt is\nfast."),
    ],
)
def test_a_docstring_becomes_markdown(doc, expected):
    assert docstrings.markdown(doc, {"known": "#here"}.get) == expected


def test_every_export_and_public_member_is_on_its_page():
    for export in exports.all_exports():
        page = pages()[ROOT / f"docs/api/{export.layer}.md"]
        section = re.split(r"\n###? ", page.split(f"\n### {export.heading}\n")[1])[0]
        members = public.members(export.thing) if public.is_own_class(export.thing) else ()
        names = {member.name for member in members} - {"__init__"}
        assert {x for x in names if not re.search(rf"`(\w+\.)?{x}\b", section)} == set()


def test_every_link_leads_to_one_heading():
    """GitHub numbers a repeated anchor, so a link to it could lead to the wrong section."""
    anchors = functools.cache(
        lambda path: list(
            map(exports.anchor, headings(pages().get(path) or path.read_text("utf-8")))
        )
    )
    for page, text in pages().items():
        for target, anchor in re.findall(r"`?\]\(([\w./-]*)(?:#([\w-]+))?\)", text):
            linked = (page.parent / target).resolve() if target else page
            assert linked in pages() or linked.exists(), target
            assert not anchor or anchors(linked).count(anchor) == 1, (page.name, anchor)


def test_no_page_is_left_over():
    assert set(ROOT.glob("docs/api/*")) <= set(pages())


@pytest.mark.parametrize(("added", "removed"), [({"novel"}, set()), (set(), {"solve"})])
def test_the_topics_of_the_core_cannot_go_stale(added, removed):
    names = {each.name for each in exports.all_exports() if each.plugin == "core"}
    with pytest.raises(SystemExit, match=f"check {min(added | removed)}$"):
        topics.of_core((names | added) - removed)
