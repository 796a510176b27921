"""Mistakes in a command's options and arguments, in both languages.

Typer has no translations and keeps its error classes private, so its sentences are recognised.
One that is not recognised is passed on in English.
"""

from __future__ import annotations

import re

import typer

from hazard.errors import HazardError
from hazard.text import Text, verbatim

_MISTAKES = {
    r"Missing (?:argument|option) '(?P<name>.+?)'": Text("{name} is missing. See --help."),
    r"Missing command": Text("The command is missing. See --help."),
    r"No such command '(?P<name>.*?)'\. Did you mean (?P<near>.+)\?": Text(
        "No such command: {name}. Did you mean {near}?"
    ),
    r"No such command '(?P<name>.*)'": Text("No such command: {name}. See --help."),
    r"No such option: (?P<name>\S+) \(Possible options: (?P<near>.+)\)": Text(
        "No such option: {name}. Did you mean {near}?"
    ),
    r"No such option: (?P<name>\S+)": Text("No such option: {name}. See --help."),
    r"Option '(?P<name>.+?)' requires": Text("{name} needs a value."),
    r"Option '(?P<name>.+?)' does not take": Text("{name} takes no value."),
    r"Got unexpected extra argument\S* \((?P<words>.*)\)": Text(
        "These words were not expected: {words}. Put a name that has spaces between quotes."
    ),
    r"valid integer": Text("It must be a whole number."),
    r"valid number": Text("It must be a number."),
    r"less than or equal to (?P<most>\S+)": Text("It must be at most {most}."),
    r"greater than or equal to (?P<least>\S+)": Text("It must be at least {least}."),
    r"is not one of (?P<choices>.+)\.": Text("It must be one of {choices}."),
    r"is not readable": Text("The file may not be read."),
}


def describe_usage_error(error: typer.TyperException) -> Text:
    said = error.format_message()
    if invalid := re.match(r"Invalid value for '(.+?)'.*?: (.*)", said, re.DOTALL):
        cause = error.__context__
        reason = cause.text if isinstance(cause, HazardError) else _recognised(invalid[2])
        return Text("Invalid value for {name}:").format(name=invalid[1]) + reason
    return _recognised(said)


def _recognised(said: str) -> Text:
    for pattern, text in _MISTAKES.items():
        if found := re.search(pattern, said):
            return text.format(**found.groupdict())
    return verbatim(said)
