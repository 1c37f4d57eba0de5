"""Write matplotlib figures, with fallback fonts for the characters in users' names."""

from __future__ import annotations

import contextlib
import importlib.util
import io
import os
import warnings
from pathlib import Path
from typing import Any

from hillwalk._errors import InputError, quote
from hillwalk._installing import library_command
from hillwalk._io.files import check_writable, write_file
from hillwalk._io.inputs import warn

_PICTURES = (".png", ".svg", ".pdf")
_OTHER_PICTURES = (".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff", ".webp", ".eps")


def is_picture(path: str | os.PathLike[str]) -> bool:
    """Say whether a file's name asks for a picture, even of a kind that `check_picture` refuses."""
    return Path(path).suffix.lower() in (*_PICTURES, *_OTHER_PICTURES)


def check_picture(path: str | os.PathLike[str]) -> None:
    """Check that a picture can be written to ``path``, before the work that produces it.

    Raises InputError if the suffix is not .png, .svg or .pdf, if matplotlib is not installed, or if
    the file cannot be written.
    """
    if Path(path).suffix.lower() not in _PICTURES:
        raise InputError(f"expected a picture's name, ending in {', '.join(_PICTURES)}", path)
    if not importlib.util.find_spec("matplotlib"):
        command = library_command("matplotlib")
        raise InputError(f"cannot be drawn: install matplotlib with: {command}", path)
    check_writable(path)


def write_picture(path: str | os.PathLike[str], figure: Any) -> None:
    """Write a matplotlib figure atomically. Raises InputError if the file cannot be written.

    The user is warned about characters that no installed font has.

    Parameters
    ----------
    path
        The file. Its suffix selects PNG, SVG or PDF.
    figure
        The matplotlib ``Figure``.
    """
    picture = io.BytesIO()
    lacking = _add_fonts(figure)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not")
        figure.savefig(picture, format=Path(path).suffix[1:].lower(), dpi=150)
    write_file(path, picture.getvalue())
    if lacking:
        characters = quote("".join(sorted(lacking)))
        warn(f"no installed font has {characters}, so the picture shows boxes for them", path)


def _add_fonts(figure: Any) -> set[str]:
    """Add fallback fonts to a figure's texts, and return the characters that no font has."""
    from matplotlib import font_manager
    from matplotlib.text import Text

    texts = [text for text in figure.findobj(Text) if not text.get_text().isascii()]
    lacking = {each for text in texts for each in text.get_text() if each.isprintable()}
    lacking -= _covered_by(font_manager.findfont(font_manager.FontProperties()), lacking)
    families = []
    for font in font_manager.fontManager.ttflist if lacking else ():
        # "Last Resort" claims every character, but only draws placeholder boxes.
        if font.name.startswith("Last Resort") or font.style != "normal":
            continue
        if found := _covered_by(font.fname, lacking):
            families.append(font.name)
            lacking -= found
    for text in texts:
        text.set_fontfamily([*text.get_fontfamily(), *families])
    return lacking


def _covered_by(font: str, characters: set[str]) -> set[str]:
    """Return those of ``characters`` that a font file has."""
    from matplotlib.ft2font import FT2Font

    with contextlib.suppress(OSError, RuntimeError):  # it may be gone since matplotlib listed it
        if characters:
            face = FT2Font(font)
            return {each for each in characters if face.get_char_index(ord(each))}
    return set()
