"""The plan that a stored result holds, for a report that has no instance."""

from __future__ import annotations

from pathlib import Path

from hillwalk import Description, InputError, KeyFigure, PlanTable, PluginError, Rule
from hillwalk_report._blocks import number
from hillwalk_report._stored import Document


def described(result: Document, path: Path) -> Description:
    """Undo `Description.to_dict`. A result without a plan gives its score alone."""
    plan = result.get("plan")
    if not plan:
        figures = {"objective": number(result["objective"]), "feasible": result["feasible"]}
        violations = result.get("violations")
        return Description(
            key_figures=[KeyFigure(*each) for each in figures.items()],
            rules=[Rule("constraints", None, violations)] if violations else [],
        )
    try:
        return Description(
            key_figures=[
                KeyFigure(x["name"], x.get("value"), x["unit"]) for x in plan["key_figures"]
            ],
            rules=[Rule(x["name"], x.get("cost"), x["breaches"]) for x in plan["rules"]],
            left_out=plan["left_out"],
            tables=[
                PlanTable(
                    x["name"],
                    x["columns"],
                    x["rows"],
                    units=x["units"],
                    by=x["by"],
                    colors=x.get("colors", {}),
                )
                for x in plan["tables"]
            ],
        )
    except PluginError as error:
        raise InputError(f"its plan is damaged: {error}", path) from None
