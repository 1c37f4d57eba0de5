"""The files that are written from the plugins' declarations. Tests check them for drift."""

from collections.abc import Callable

from generated import api, catalog, columns, fit, imports, parts, problems, surface, usage
from hillwalk_author._schema import schema_text

WRITERS: dict[str, Callable[[], str]] = {
    ".importlinter": imports.text,
    "core/src/hillwalk/catalog.toml": catalog.text,
    "core/src/hillwalk/contrib.toml": catalog.contrib_text,
    **api.writers(),
    "docs/columns.md": columns.text,
    "docs/commands.md": usage.text,
    "docs/fit.md": fit.text,
    "docs/parts.md": parts.text,
    "docs/problems.md": problems.text,
    "docs/recipe.schema.json": lambda: schema_text(catalog.entries()),
    "tests/promises/surface.txt": surface.text,
}
