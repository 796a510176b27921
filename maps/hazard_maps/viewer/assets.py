"""The files that a browser needs, to serve or to carry inside a page."""

from __future__ import annotations

import re
from base64 import b64encode
from functools import cache
from pathlib import Path

from xstatic.pkg import leaflet

# Stated here because Windows' registry often calls .js plain text, which browsers refuse to run.
MEDIA_TYPES = {
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
    ".woff2": "font/woff2",
    ".png": "image/png",
}

_STATIC = Path(__file__).parent / "static"
_IMPORT = re.compile(r'(?<=from ")\./([\w-]+\.js)(?=")')
_FILE_IN_CSS = re.compile(r"url\(([\w./-]+)\)")
_SOURCE_MAP = re.compile(rb"//# sourceMappingURL=.*")


@cache
def files() -> dict[str, Path]:
    """Every asset, by the name that it is served under."""
    roots = {"": _STATIC, "leaflet/": Path(leaflet.BASE_DIR)}
    return {
        prefix + path.relative_to(root).as_posix(): path
        for prefix, root in roots.items()
        for path in root.rglob("*")
        if path.suffix in MEDIA_TYPES
    }


def content(name: str) -> bytes:
    return _SOURCE_MAP.sub(b"", files()[name].read_bytes())


def data_url(data: bytes, suffix: str) -> str:
    return f"data:{MEDIA_TYPES[suffix]};base64,{b64encode(data).decode()}"


def inline_style(name: str) -> str:
    """A style sheet with its fonts and pictures inside it."""

    def embed(reference: re.Match[str]) -> str:
        path = files()[name].parent / reference[1]
        return f"url({data_url(path.read_bytes(), path.suffix)})"

    return _FILE_IN_CSS.sub(embed, content(name).decode())


def inline_modules(entry: str) -> dict[str, str]:
    """An import map of a module and all that it imports, so that a page needs no other file.

    A data URL has no folder to be relative to, so `./dom.js` becomes the bare name `dom.js`.
    """
    modules: dict[str, str] = {}
    wanted = [entry]
    while wanted:
        if (name := wanted.pop()) not in modules:
            source = content(f"js/{name}").decode()
            wanted += _IMPORT.findall(source)
            modules[name] = data_url(_IMPORT.sub(r"\1", source).encode(), ".js")
    return modules
