"""Reading a colour-banded map from a picture.

In order: `spec`, `georeference` and `pictures` take the input; `sheet` crops it; `legend` finds the
colours; `reading` labels the pixels (with `ink`, `matching`, `context` and `patterns`); `grids`
(with `tracing`) or `zones` makes the layer.
"""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hazard.mapping.digitising.result import Digitised


def digitise(
    picture: str | os.PathLike[str], spec: str | os.PathLike[str], *, page: int | None = None
) -> Digitised:
    """Read a PNG, a JPEG or a PDF page as its TOML spec describes. `.install()` puts it to use."""
    from hazard.mapping.digitising.result import digitise_files

    return digitise_files(Path(picture), Path(spec), page)
