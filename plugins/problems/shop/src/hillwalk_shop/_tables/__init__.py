"""Reading a shop from its tables, which are files or Python data."""

from hillwalk_shop._tables.declared import LAYOUTS
from hillwalk_shop._tables.own import Figures
from hillwalk_shop._tables.settings import Settings
from hillwalk_shop._tables.sources import Sources
from hillwalk_shop._tables.stating import statement_of

__all__ = ["LAYOUTS", "Figures", "Settings", "Sources", "statement_of"]
