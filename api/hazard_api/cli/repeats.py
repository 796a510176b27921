"""Typer keeps only the last value of a repeated option, so the words are read once before it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from hazard_api.repeats import refuse_repeats


def refuse_repeated_options(command: Any, words: Sequence[str]) -> None:
    rest = list(words)
    while rest and rest[0] in getattr(command, "commands", ()):
        command = command.commands[rest.pop(0)]
    options = [each for each in command.params if each.param_type_name == "option"]
    by_spelling = {name: each for each in options for name in (*each.opts, *each.secondary_opts)}
    given: list[tuple[str, object]] = []
    while rest and (word := rest.pop(0)) != "--":
        name, sign, value = word.partition("=") if word[:2] == "--" else (word[:2], "", word[2:])
        if option := by_spelling.get(name):
            if option.is_flag:
                value = str(name in option.opts)
            elif rest and not (sign or value):
                value = rest.pop(0)
            given.append((option.opts[0], value))
    refuse_repeats(given, [each.opts[0] for each in options if each.multiple])
