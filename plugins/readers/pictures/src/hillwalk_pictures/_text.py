"""Users' text in a picture: made safe, measured, and shown to the search for fallback fonts."""

from __future__ import annotations

import functools
import unicodedata
import warnings
from collections.abc import Iterable
from typing import Any

LINE_HEIGHT = 1.3  # in font sizes
_LONGEST = 32
_UNPRINTABLE = ("Cc", "Cs", "Cn")
_HINTING = 1.06  # Fitting letters to pixels can widen a text by this factor.


def plain(text: object, longest: int = _LONGEST) -> str:
    """Return a text as one short line that matplotlib does not read as math.

    The middle of a longer text is left out, since names often differ only at their ends.
    The result is for matplotlib's default, ``parse_math=True``.

    Parameters
    ----------
    text, longest
        The text, and the most characters to show of it.
    """
    return shortened(text, longest)


def shortened(text: object, longest: int) -> str:
    """Do as `plain` does, to a length of ``longest``. A text that is plain already stays so."""
    line = str(text).replace(r"\$", "$")
    if not line.isprintable():
        line = "".join(" " if unicodedata.category(x) in _UNPRINTABLE else x for x in line)
    line = " ".join(line.split())
    if len(line) > longest:
        tail = longest // 3
        line = f"{line[: longest - tail - 1]}…{line[-tail:]}"
    return line.replace("$", r"\$")


def specimen(texts: Iterable[object]) -> Any:
    """Return a hidden ``Text`` that stands for texts which are only made while drawing.

    Fallback fonts are added to the texts that a figure has before it is drawn.
    The later ones take their fonts from this one.
    """
    from matplotlib.text import Text

    return Text(text="\n".join(map(str, texts)), visible=False, parse_math=False)


def extent(text: str, fonts: Iterable[str]) -> tuple[float, float]:
    """Return the width and the height of a text in font sizes, erring on the large side.

    This adds up its letters, which is a hundred times faster than laying the text out.
    """
    families = tuple(fonts)
    lines = text.split("\n")
    width = max(sum(_advance(letter, families) for letter in line) for line in lines)
    return _HINTING * width + 0.15, LINE_HEIGHT * len(lines)


@functools.cache
def _advance(letter: str, families: tuple[str, ...]) -> float:
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    font = FontProperties(family=list(families), size=1)
    with warnings.catch_warnings(action="ignore"):  # Drawing warns of a missing letter.
        between, without = (
            text_to_path.get_text_width_height_descent(each, font, ismath=False)[0]
            for each in (f"|{letter}|", "||")
        )
    return between - without
