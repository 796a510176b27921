"""The library's arguments and functions, as the command line's flags and commands."""

from __future__ import annotations

from hazard.text import Language, Mention

COMMANDS = {
    "lookup()": "lookup",
    "evaluate()": "batch",
    "evaluate_file()": "batch",
    "import_map()": "maps import",
    "digitise()": "maps digitise",
    "remove_map()": "maps remove",
    "list_maps()": "maps list",
    "list_systems()": "systems",
    "read_boreholes()": "soil",
    "classify_soil()": "soil",
    "lateral_force()": "shear",
    "check_drift()": "drift",
    "check_building()": "check",
    "read_etabs()": "check",
    "component_force()": "component",
    "scale_records()": "records scale",
    "match_records()": "records match",
    "modal_analysis()": "modal",
    "response_history()": "history",
    "performance_matrix()": "history",
    "displacement_design()": "ddbd",
}
# Every other argument is its flag, with hyphens for underscores.
FLAGS = {"columns": "column", "ignore": "ignore-column", "language": "lang"}


def as_flag(mention: Mention, language: Language) -> str:
    name = mention.name
    if name.endswith("()"):
        return f"`sni-hazard {COMMANDS.get(name, name)}`"
    flag = "--" + FLAGS.get(name, name.replace("_", "-"))
    return f"{flag} {mention.typed}" if mention.typed else flag
