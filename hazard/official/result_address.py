"""The address of the ministry's result page, which holds a site's values but not its position.

It is read as text, and never opened.
"""

from __future__ import annotations

import re
from urllib.parse import parse_qsl

from hazard.errors import InvalidInputError
from hazard.official.values import LAYERS, read_values
from hazard.text import Text

_QUERY = re.compile(r"[?&](?:amp;)?(?:pga|ss|s1)=", re.IGNORECASE)


def split_result_address(typed: str) -> tuple[str, dict[str, float]]:
    """What else `typed` says, such as a place, and the values of the address within it."""
    if "=" not in typed:
        return typed, {}
    words = typed.split()
    addresses = [word for word in words if _QUERY.search(word) and _is_result_page(word)]
    if not addresses:
        return typed, {}
    cells: dict[str, str] = {}
    for address in addresses:
        query = address.strip("\"'<>()").partition("?")[2].partition("#")[0]
        for name, cell in parse_qsl(query.replace("&amp;", "&").lower()):
            if name in LAYERS and cells.setdefault(name, cell) != cell:
                message = Text("The address gives two different values for {name}.")
                raise InvalidInputError(message.format(name=name), "where")
    try:
        values = read_values(cells)
    except InvalidInputError as error:
        cause = Text("The address of the result page cannot be used.") + error.text
        raise InvalidInputError(cause, "where") from None
    if not {"ss", "s1"} <= values.keys():
        message = Text(
            "The address of the result page lacks Ss or S1. Copy all of it. In a terminal, put "
            "it between quotation marks."
        )
        raise InvalidInputError(message, "where")
    return " ".join(word for word in words if word not in addresses), values


def _is_result_page(word: str) -> bool:
    page = word.partition("?")[0].lower()
    return page.endswith("index.php") or "ciptakarya" in page
