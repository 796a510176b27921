"""The manual, as the viewer's Help link shows it: from the installed files, with no network."""

from __future__ import annotations

import re
from functools import cache
from pathlib import Path

import markdown

from hazard.text import Language
from hazard_maps.viewer.rendering import templates

_PACKAGE = Path(__file__).parents[1]
# A wheel holds a copy of docs/. A checkout has only the original.
FOLDER = _PACKAGE / "manual" if (_PACKAGE / "manual").is_dir() else _PACKAGE.parents[1] / "docs"
_INDONESIAN = "panduan/"


@cache
def files() -> dict[str, Path]:
    """Pages, pictures and examples by their address. Nothing else can be asked for."""
    found = (path for path in FOLDER.rglob("*") if path.is_file())
    return {path.relative_to(FOLDER).as_posix(): path for path in found}


def page(name: str) -> str:
    """A page as HTML. It keeps its address, .md and all, so that its links need no change."""
    language: Language = "id" if name.startswith(_INDONESIAN) else "en"
    source = files()[name].read_text("utf-8")
    # Only the built site fills in the Python reference. Here its entries are plain names.
    source = re.sub(r"^::: (\S+)\n    options.*", r"`\1`", source, flags=re.MULTILINE)
    return (
        templates(language)
        .get_template("manual.html")
        .render(
            language=language,
            title=source.partition("\n")[0].lstrip("# "),
            root="../" * (name.count("/") + 1),
            body=markdown.markdown(source, extensions=["tables", "fenced_code", "toc"]),
        )
    )
