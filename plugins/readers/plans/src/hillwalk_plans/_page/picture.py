"""A matplotlib figure as an image, or as inline SVG in which a script can find each owner."""

from __future__ import annotations

import base64
import io
import re
import warnings
from typing import Any

from hillwalk import show_cell
from hillwalk_pictures import owner_of
from hillwalk_plans._page.markup import escaped, printable

# Beyond these sizes in bytes, a browser shows pixels much sooner than it does shapes.
_LARGEST_IMAGE = 1_000_000
_LARGEST_INLINE = 8_000_000
_OWNED = "hillwalk-owned-"
_TAG = re.compile("<(?:path|text) [^>]*>")
_SIZE = re.compile(r"(stroke-width|font-size): ([\d.]+)(?:px)?")


def render_figure(figure: Any, kind: str) -> bytes:
    """Return the content of a figure's file, which is the same each time.

    Parameters
    ----------
    figure
        A matplotlib figure.
    kind
        ``"png"``, or ``"svg"``, in which text stays text.
    """
    import matplotlib as mpl
    from matplotlib.text import Text

    for text in figure.findobj(Text):
        _make_drawable(text)
    picture = io.BytesIO()
    undated = dict.fromkeys(("Date", "Creator", "Format", "Type")) if kind == "svg" else {}
    with (
        mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "hillwalk"}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not|constrained_layout")
        # With a layout engine, saving would draw every artist twice.
        if engine := figure.get_layout_engine():
            engine.execute(figure)
            figure.set_layout_engine(None)
        figure.savefig(picture, format=kind, dpi=150, metadata=undated)
        figure.set_layout_engine(engine)
    return picture.getvalue()


def _make_drawable(text: Any) -> None:
    """Mend a text that a third party's picture took from a user as it was."""
    from matplotlib.cbook import is_math_text
    from matplotlib.mathtext import MathTextParser

    text.set_text(printable(text.get_text()))
    if text.get_parse_math() and is_math_text(text.get_text()):
        try:
            MathTextParser("path").parse(text.get_text())
        except ValueError:
            text.set_parse_math(False)


def image(figure: Any, name: str) -> str:
    """Write a figure as an image, whose styles cannot reach the page around it."""
    drawing = _svg(figure).encode()
    if len(drawing) > _LARGEST_IMAGE:
        return _image(render_figure(figure, "png"), "png", name)
    return _image(drawing, "svg+xml", name)


def inline(figure: Any, name: str) -> str:
    """Write a figure in a frame, with ``data-kind`` and ``data-owner`` on each owner's artists."""
    owners: list[tuple[str, Any]] = []
    for artist in figure.findobj(owner_of):
        artist.set_gid(f"{_OWNED}{len(owners)}")
        owners.append(owner_of(artist) or ("", ""))

    def mark(match: re.Match[str]) -> str:
        kind, owner = owners[int(match[1])]
        return f'<g data-kind="{escaped(kind)}" data-owner="{escaped(show_cell(owner))}"'

    is_map = any(axes.get_aspect() != "auto" and not axes.images for axes in figure.axes)
    drawing = _svg(figure)
    if len(drawing) > _LARGEST_INLINE:
        drawing = _image(render_figure(figure, "png"), "png", name)
    else:
        # The figure's style sheet would apply to the whole page, so plan.css stands in for it.
        drawing = re.sub("<style.*?</style>", "", drawing, count=1, flags=re.DOTALL)
        drawing = re.sub(f'<g id="{_OWNED}(\\d+)"', mark, drawing)
        drawing = _TAG.sub(_with_ink_scale, drawing) if is_map else drawing
        drawing = f'<svg role="img" aria-label="{escaped(name)}"{drawing.partition("<svg")[2]}'
    width, height = figure.get_size_inches()
    style = f'style="--inches:{width:.2f};--aspect:{width / height:.3f}"'
    frame = f'class="picture{" map" * is_map}" tabindex="0" role="region" aria-label="Picture"'
    return f"<div {frame} {style}>{drawing}</div>"


def _with_ink_scale(tag: re.Match[str]) -> str:
    """Let the page change the width of a line, or the size of a text, as it zooms."""
    return _SIZE.sub(r"\1: calc(\2px * var(--ink-scale, 1))", tag[0])


def _svg(figure: Any) -> str:
    # A tick's label is only made while drawing, and so may still hold anything.
    return printable(render_figure(figure, "svg").decode(errors="replace"))


def _image(content: bytes, kind: str, name: str) -> str:
    source = f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
    return f'<img alt="{escaped(name)}" src="{source}" style="max-width:100%">'
