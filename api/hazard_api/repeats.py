"""An option that is given twice is used twice or refused. It is never dropped."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from hazard.errors import InvalidInputError
from hazard.text import Text, quoted

# Lists of ROLE=NAME, in which a role may stand once.
_BY_ROLE = ("column", "layer")


def repeated(name: str) -> InvalidInputError:
    message = Text("{name} is given twice, with different values. Give it once.")
    return InvalidInputError(message.format(name=quoted(name)[1:-1]), name.lstrip("-")[:60])


def refuse_repeats(given: Iterable[tuple[str, object]], lists: Collection[str]) -> None:
    """Only the options in `lists` take several values. To say the same twice does no harm."""
    seen: dict[str, object] = {}
    for name, value in given:
        if name in lists:
            role, sign, value = str(value).partition("=")
            if not sign or name.lstrip("-") not in _BY_ROLE:
                continue
            name = f"{name} {role.strip().lower().replace('-', '_')}"
        if seen.setdefault(name, value) != value:
            raise repeated(name)
