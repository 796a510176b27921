"""Who may install and remove maps: the viewer itself, at an address that the settings list.

A page on any site can make a browser send a form to this server, so Origin must be ours. Such a
site can also point its own name at 127.0.0.1 (DNS rebinding), so Host must be a listed one too.
"""

from __future__ import annotations

import socket
from contextlib import suppress
from dataclasses import replace
from ipaddress import ip_address
from urllib.parse import urlsplit

from fastapi import Depends, Request

from hazard.text import Text
from hazard_api.http.problems import RefusalError
from hazard_api.http.settings import Settings

_PROXY_HEADERS = ("forwarded", "via", "x-forwarded-for", "x-forwarded-host", "x-real-ip")

_OFF = Text(
    "Maps cannot be installed or removed here, because that would change the results for everyone "
    "who uses this server. Run sni-hazard on your own computer, or ask the person who runs the "
    "server to set SNI_HAZARD_INSTALL_ORIGINS."
)


def open_on_loopback(settings: Settings, listener: socket.socket) -> Settings:
    """Allow changes if only this machine can reach the server, unless the operator has chosen."""
    host, port = listener.getsockname()[:2]
    if settings.install_origins is not None or not _is_loopback(host):
        return settings
    names = (f"[{host}]" if ":" in host else host, "localhost")
    origins = tuple(f"http://{name}:{port}".removesuffix(":80") for name in names)
    return replace(settings, install_origins=origins)


def why_locked(request: Request) -> Text | None:
    """Why a page at this request's address cannot change the maps, or None if it can."""
    if not request.app.state.settings.install_origins:
        return _OFF
    if not (origins := _origins_of_host(request)):
        return Text(
            "Maps cannot be installed or removed from this address. Open the address that the "
            "server printed when it started, or one that SNI_HAZARD_INSTALL_ORIGINS lists."
        )
    # A proxy on this machine makes everyone look local. nginx, left alone, speaks HTTP/1.0.
    is_proxied = request.scope["http_version"] == "1.0" or any(
        name in request.headers for name in _PROXY_HEADERS
    )
    return _OFF if is_proxied and _is_loopback(urlsplit(origins[0]).hostname or "") else None


async def _check_sender(request: Request) -> None:
    if not is_from_own_viewer(request):
        other_page = Text("Only the viewer of this server may install or remove maps.")
        raise RefusalError(403, why_locked(request) or other_page)


def is_from_own_viewer(request: Request) -> bool:
    origin = request.headers.get("origin", "").lower()
    return why_locked(request) is None and origin in _origins_of_host(request)


def _origins_of_host(request: Request) -> list[str]:
    host = request.headers.get("host", "").lower()
    listed = request.app.state.settings.install_origins
    return [origin for origin in listed if origin.partition("://")[2] == host]


def _is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ip_address(host).is_loopback
    return host == "localhost"


# First among a route's `dependencies`, so that a refused request starts nothing.
FROM_OWN_VIEWER = Depends(_check_sender)
