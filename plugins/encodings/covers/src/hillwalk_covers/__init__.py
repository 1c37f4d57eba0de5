"""The covers encoding. Subclass `Cover` to choose columns that cover all rows."""

from hillwalk_covers._matrix import Matrix
from hillwalk_covers._orlibrary import format_orlibrary, is_orlibrary, read_orlibrary
from hillwalk_covers._problem import Cover

__all__ = ["Cover", "Matrix", "format_orlibrary", "is_orlibrary", "read_orlibrary"]
