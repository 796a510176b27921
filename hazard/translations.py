"""The Indonesian of every message, from the gettext catalogue in `locale/`.

The catalogue is read as it stands. A compiled copy would go stale in a checkout, and Babel's own
reader would double the time of a lookup. A test holds this reading against Babel's.
"""

from __future__ import annotations

import json
import re
from functools import cache
from pathlib import Path

CATALOGUE = Path(__file__).with_name("locale") / "id.po"
_ENTRY = re.compile(r'\nmsgid "(.+)"\nmsgstr "(.+)"')


@cache
def indonesian() -> dict[str, str]:
    """Each translation, by its English."""
    unwrapped = CATALOGUE.read_text("utf-8").replace('"\n"', "")  # editors wrap long strings
    entries = _ENTRY.findall(unwrapped)
    return {_unescaped(english): _unescaped(translation) for english, translation in entries}


def _unescaped(written: str) -> str:
    return str(json.loads(f'"{written}"')) if "\\" in written else written
