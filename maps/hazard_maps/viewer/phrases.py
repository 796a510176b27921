"""Everything that the viewer and the self-contained maps say, from the files in `words/`."""

from __future__ import annotations

import tomllib
from functools import cache
from pathlib import Path

from hazard.sites import labels
from hazard.text import Text


@cache
def phrases() -> dict[str, Text]:
    """Every phrase by its key. The files are read as one, so a key written twice is an error."""
    files = sorted(Path(__file__).with_name("words").glob("*.toml"))
    written = tomllib.loads("\n".join(file.read_text(encoding="utf-8") for file in files))
    return {key: Text(**both) for key, both in written.items()} | {
        "estimate_mark": labels.ESTIMATE_MARK,
        "zone": labels.ZONE,
        "bedrock": labels.BEDROCK,
        "category": labels.DESIGN_CATEGORY,
        "notices": labels.NOTICES,
    }
