"""Turn a verdict into each of its outputs, with the formats that the plugins bring."""

from __future__ import annotations

import json
from typing import Any

import attrs

from hillwalk._contracts.description import Description
from hillwalk._contracts.formats import Format
from hillwalk._contracts.result import Verdict
from hillwalk._errors import InputError
from hillwalk._link.kernel import ENABLED, setting
from hillwalk._plans.completing import completed, own_description
from hillwalk._plans.formats import PLUGIN_FOR, installed_formats, own_csv, own_text, require_format
from hillwalk._plans.picture import figure_of
from hillwalk._registry import registry


@attrs.define
class PlanPresenter:
    """Presents one verdict, and describes it only once, when that is first needed.

    Attributes
    ----------
    is_third_party
        Whether the problem's class is not one of ours.
    may_compile
        Whether the problem has run compiled. If not, describing a solution must not compile it.
    """

    is_third_party: bool
    may_compile: bool = attrs.field(factory=ENABLED.get)
    _description: Description | None = None
    _has_editable_table: bool = False

    def description(self, verdict: Verdict) -> Description:
        if self._description is None:
            with setting(ENABLED, self.may_compile and ENABLED.get()):
                own = own_description(verdict, self.is_third_party)
                self._has_editable_table = any(table.editable for table in own.tables)
                self._description = completed(own, verdict)
        return self._description

    def content(self, verdict: Verdict, suffix: str) -> str | bytes:
        if suffix == ".json":
            return json.dumps(verdict.to_dict(), allow_nan=False) + "\n"
        chosen = self._format_or_text(verdict, suffix)
        return chosen if isinstance(chosen, str) else chosen.write(verdict)

    def check(self, verdict: Verdict, suffix: str) -> None:
        if suffix != ".json":
            self._format_or_text(verdict, suffix)

    def _format_or_text(self, verdict: Verdict, suffix: str) -> Format | str:
        """Return the format that can write a file, or else the problem's own text for it."""
        if suffix in (".xls", ".xlsm", ".ods", ".doc", ".docx", ".odt", ".zip", ".gz"):
            raise InputError(
                f"a plan is written as .xlsx or as text, such as .csv, not as {suffix}"
            )
        if suffix in (".geojson", ".gpx") and not self.description(verdict).layers:
            # A problem gives its own format for a suffix that it does not know.
            text = own_text(verdict, suffix)
            if text.lstrip().startswith("{" if suffix == ".geojson" else "<"):
                return text
            reason = "the instance has no coordinates; use .xlsx, .html, .csv or .json"
            raise InputError(f"{verdict.problem} cannot write {suffix}: {reason}")
        formats = installed_formats()
        if suffix == ".csv":
            self.description(verdict)
            if not self._has_editable_table and (own := own_csv(verdict)) is not None:
                return own
        if suffix not in formats and (suffix == ".csv" or suffix not in PLUGIN_FOR):
            return own_text(verdict, suffix)
        chosen = formats.get(suffix) or require_format(suffix)
        chosen.check(verdict)
        return chosen

    def figure(self, verdict: Verdict) -> Any:
        return figure_of(verdict)

    def notebook(self, verdict: Verdict) -> str | None:
        hooks = (plugin.hooks for plugin in registry().plugins if plugin.hooks)
        return next((page for each in hooks for page in each.hillwalk_html(result=verdict)), None)
