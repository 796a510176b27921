"""A stand-in for the ministry's service, on loopback. ITS VALUES ARE MADE UP.

    python -m scripts.stand_in

It prints its address, for SNI_HAZARD_OFFICIAL_URL. Set SNI_HAZARD_HOME to a scratch folder too,
or its answers will be stored beside real ones. In Python, `with standing_in():` does both.
"""

from __future__ import annotations

import json
import os
import secrets
import ssl
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from unittest import mock
from urllib.parse import parse_qsl

import hazard
from scripts.loopback import keep_to_loopback

KNOWN_POINT = (-6.6, 106.2)


class Reply(NamedTuple):
    """A body that is not text is sent piece by piece, with no length."""

    body: str | Iterable[bytes] = ""
    status: int = 200
    headers: Mapping[str, str] = {}


@dataclass
class Visit:
    """One request, as the stand-in saw it."""

    path: str
    headers: dict[str, str]
    position: tuple[float, float] | None
    began: float = field(default_factory=time.time)


def made_up_values(lat: float, lon: float) -> dict[str, str | None]:
    """The published values at the known point. Elsewhere, 2% above the bundled estimate."""
    if (lat, lon) == KNOWN_POINT:
        return {"pga": "0.5320", "ss": "1.1750", "s1": "0.5380", "tl": "20"}
    found = hazard.lookup(lat, lon, atlas=_bundled_maps()).hazard
    known = {name: found[name] for name in ("pga", "ss", "s1")}
    values = {name: f"{1.02 * each.value if each else 0:.4f}" for name, each in known.items()}
    return {**values, "tl": "20"}


def _bundled_maps() -> hazard.Atlas:
    from hazard.atlas.atlas import bundled_packs

    return hazard.Atlas(bundled_packs())


class StandIn(ThreadingHTTPServer):
    """Behaves as the real service is reported to, until a test says otherwise.

    Attributes:
        token: What a question must send. None if the page has no token.
        pages: Replies in place of the usual ones, by path.
        answer: Gives the reply for a position, or None for the usual one.
        visits: Every request so far.
    """

    def __init__(self, tls: ssl.SSLContext | None = None) -> None:
        super().__init__(("127.0.0.1", 0), _Handler)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.address = f"{'https' if tls else 'http'}://127.0.0.1:{self.server_port}/2021/"
        self.token: str | None = secrets.token_hex(8)
        self.pages: dict[str, Reply] = {}
        self.answer: Callable[[float, float], Reply | None] = lambda lat, lon: None
        self.visits: list[Visit] = []

    @property
    def asked(self) -> list[tuple[float, float]]:
        """The positions that were asked for, without the known point."""
        return [v.position for v in self.visits if v.position and v.position != KNOWN_POINT]

    @contextmanager
    def running(self) -> Iterator[StandIn]:
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield self
        finally:
            self.shutdown()
            self.server_close()

    def reply_to(self, visit: Visit) -> Reply:
        if visit.path in self.pages:
            return self.pages[visit.path]
        if visit.path == "/2021/":
            tag = f'<meta name="csrf-token" content="{self.token}">' if self.token else ""
            page = f'<html><head>{tag}</head><body><input name="lintang"></body></html>'
            return Reply(page, headers={"Set-Cookie": "PHPSESSID=stand-in; path=/"})
        if visit.path != "/2021/process.php" or not visit.position:
            return Reply("Not found", 404)
        wanted = {"x-csrf-token": self.token, "cookie": "PHPSESSID=stand-in"}
        if self.token and not wanted.items() <= visit.headers.items():
            return Reply('{"error": "Invalid CSRF token"}', 403)
        return self.answer(*visit.position) or Reply(json.dumps(made_up_values(*visit.position)))


class _Handler(BaseHTTPRequestHandler):
    server: StandIn

    def do_GET(self) -> None:
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"] or 0)).decode()))
        position = (float(form["lintang"]), float(form["bujur"])) if form else None
        visit = Visit(self.path, {k.lower(): v for k, v in self.headers.items()}, position)
        self.server.visits.append(visit)
        reply = self.server.reply_to(visit)
        with suppress(OSError):  # the client may have left
            self.send_response(reply.status)
            for header in reply.headers.items():
                self.send_header(*header)
            self.end_headers()
            for piece in [reply.body.encode()] if isinstance(reply.body, str) else reply.body:
                self.wfile.write(piece)

    def do_POST(self) -> None:
        self.do_GET()

    def log_message(self, format: str, *arguments: object) -> None:
        pass


@contextmanager
def standing_in(tls: ssl.SSLContext | None = None) -> Iterator[StandIn]:
    """Within this block, this process and those that it starts ask a stand-in, in a new home."""
    with StandIn(tls).running() as service, tempfile.TemporaryDirectory() as home:
        variables = {"SNI_HAZARD_OFFICIAL_URL": service.address, "SNI_HAZARD_HOME": home}
        with mock.patch.dict(os.environ, variables):
            yield service


if __name__ == "__main__":
    keep_to_loopback()
    with StandIn() as server, suppress(KeyboardInterrupt):
        print(server.address, flush=True)
        server.serve_forever()
