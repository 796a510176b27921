"""Where map links keep their position. A link is read as text and never opened."""

from __future__ import annotations

import re
from collections.abc import Iterator
from urllib.parse import parse_qsl, unquote, unquote_plus

from hazard.errors import InvalidPositionError
from hazard.text import Text, quoted

MAX_LINK_LENGTH = 4000


_LINK = re.compile(
    r"(?<![\w.-])(?:https?://|geo:|(?:[a-z0-9-]{1,63}\.){1,4}[a-z]{2,6}[/?])", re.IGNORECASE
)
_PARTS = re.compile(r"(?:https?://)?(geo:|[^/?#]*)([^?#]*)\??([^#]*)#?(.*)", re.I | re.DOTALL)
_SHORTENERS = ("goo.gl", "g.co", "g.page", "share.google", "bit.ly", "s.id", "tinyurl.com", "t.co")
_SHORT_PATHS = ("osm.org/go/", "openstreetmap.org/go/", "maps.apple/p/", "waze.com/ul/h")
# Others, such as Yandex, put longitude first, so an unlabelled pair from them cannot be trusted.
_LATITUDE_FIRST = {"geo:", "google", "openstreetmap", "osm", "apple", "bing", "waze", "here"}

_NUMBER = r"[-+]?\d{1,3}(?:\.\d{1,20})?"
_LEADING_PAIR = re.compile(rf"(?:loc:|ll\.|point\.)? ?({_NUMBER})[,~_] *({_NUMBER})(?:$|[,;_ (])")
_ROUTE = re.compile(r"(?:/maps)?(?:/u/\d+)?/dir(?:ections)?(?:/|$)")
_GOOGLE_PIN = re.compile(rf"!3d({_NUMBER})!4d({_NUMBER})")
_PATH_SEARCH = re.compile(r"/(?:place|search)/([^/]+)")
_VIEW_CENTRE = re.compile(rf"(?:@|map=(?:[\d.]{{1,8}}/)?)({_NUMBER})[,/]({_NUMBER})")
_LABELLED_KEYS = (("mlat", "mlon"), ("lat", "lon"), ("lat", "lng"), ("latitude", "longitude"))
_MARKER_KEYS = ("q", "query", "destination", "daddr", "coordinate", "marker", "to", "sp")
_CENTRE_KEYS = ("ll", "center", "cp", "viewpoint")


def find_link(typed: str) -> str | None:
    """The link in `typed`, which a phone's share button may have put after a name."""
    start = _LINK.search(typed)
    return typed[start.start() :].strip() if start else None


def pairs_in_link(link: str, field: str) -> Iterator[str]:
    """Pieces of a link that may be a latitude and a longitude: markers, then the view's centre."""
    parts = _PARTS.fullmatch(link)
    assert parts is not None  # every part of the pattern is optional
    host, path, query, fragment = parts[1].lower(), unquote_plus(parts[2]), parts[3], parts[4]
    if f".{host}".endswith(tuple(f".{name}" for name in _SHORTENERS)) or (
        (host + path).removeprefix("www.").startswith(_SHORT_PATHS)
    ):
        raise InvalidPositionError(
            Text(
                "{typed} is a short link, which holds no position; open it in a browser and copy "
                "the full address or the coordinates."
            ).format(typed=quoted(link)),
            field,
        )
    values = dict(parse_qsl(f"{fragment}&{query}".replace("&amp;", "&")))
    yield from (f"{values[a]};{values[b]}" for a, b in _LABELLED_KEYS if {a, b} <= values.keys())
    if _LATITUDE_FIRST.isdisjoint(host.split(".")):
        return
    is_route = _ROUTE.match(path) is not None
    if not is_route:
        # Google keeps places viewed earlier in the link too; the open one comes last.
        yield from map(";".join, _GOOGLE_PIN.findall(unquote(link))[-1:])
    yield from (_pair(values[key]) for key in _MARKER_KEYS if key in values)
    yield from map(_pair, _PATH_SEARCH.findall(path))
    if host == "geo:":
        if not ("q" in values and re.fullmatch(r"[0.]+,[0.]+", path)):  # 0,0 stands for "search"
            yield _pair(path)
    elif not is_route:  # the middle of a route is neither of its ends
        yield from (_pair(values[key]) for key in _CENTRE_KEYS if key in values)
        yield from map(";".join, _VIEW_CENTRE.findall(unquote(link)))


def _pair(value: str) -> str:
    """In a link a comma is never a decimal mark, and a zoom or a caption may follow the pair."""
    match = _LEADING_PAIR.match(value.strip())
    return f"{match[1]};{match[2]}" if match else value
