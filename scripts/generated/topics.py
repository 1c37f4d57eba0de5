"""The core's exports by topic, in the order in which the reference presents them."""

from collections.abc import Collection

_CORE = {
    "Solving": "solve resume verify generate Result Verdict Run Event",
    "Recipes": "Recipe resolve requirements parse_setting TomlFile",
    "Plugins": "hookimpl Parts installed Entry",
    "Declaring a part": "Part Operator parameter slot Parameter REQUIRED checked",
    "Problems": "Problem MultiObjective",
    "Describing a solution": "Description KeyFigure PlanTable Rule Cell",
    "Searches and their parts": """
        Search Construction Neighborhood Wrapper Acceptance Recombination Termination Observer
    """,
    "Solutions, scores and moves": """
        Solution Array copy_values Score better after difference no_worse Move new_move NO_MOVE
    """,
    "Random numbers and time": "Random Clock time_left",
    "Compiled code": "compiled uncompiled Record nonnegative tuple_at",
    "Several workers": "executor Executor Cooperation Offer",
    "Reading files": """
        Numbers as_numbers read_text read_bytes parse_json note_unread warn account_of keep_columns
        note_breach
    """,
    "Writing files": """
        write_file writing check_writable write_picture check_picture Format show_cell show_figure
    """,
    "Errors": "HillwalkError InputError PluginError HillwalkWarning quote suggest",
}


def of_core(exported: Collection[str]) -> dict[str, list[str]]:
    """Group the core's exports. Fail unless the table above has each exactly once, and no other."""
    topics = {topic: names.split() for topic, names in _CORE.items()}
    placed = [name for names in topics.values() for name in names]
    wrong = {x for x in (*exported, *placed) if placed.count(x) != 1 or x not in exported}
    if wrong:
        raise SystemExit(
            f"{__file__}: expected each export of the core under one topic, and no other name; "
            f"check {', '.join(sorted(wrong))}"
        )
    return topics
