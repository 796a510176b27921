"""Plain words in `--help`, where Typer shows Python's types, such as <bool> and <list[str]>."""

from __future__ import annotations

import re
from typing import Any

import typer

_PLAIN = {"str": "TEXT", "int": "NUMBER", "float": "NUMBER", "int range": "NUMBER", "path": "FILE"}
_LONGEST_CHOICE = 16


def tidy_help(command: Any) -> None:
    """Reword the types of a command's options and arguments, and of the commands below it."""
    context = typer.Context(command)
    for parameter in command.get_params(context):
        if parameter.param_type_name == "argument":
            # Its name says enough, and Typer would bracket an optional one twice.
            parameter.metavar = (parameter.metavar or parameter.name.upper()).strip("[].")
            parameter.display_type_rich = lambda ctx: None
        elif parameter.is_flag:
            parameter.metavar = ""
        elif parameter.metavar is None:
            shown = re.sub(r"^<(?:list\[)?|\]?>$", "", parameter.display_type(context))
            if "|" in shown and len(shown) > _LONGEST_CHOICE:
                parameter.help = f"{parameter.help or ''} Choices: {shown.replace('|', ', ')}."
                shown = "CHOICE"
            parameter.metavar = shown if "|" in shown else _PLAIN.get(shown, shown.upper())
    for child in getattr(command, "commands", {}).values():
        tidy_help(child)
