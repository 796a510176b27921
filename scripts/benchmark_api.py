"""Lookups a second against an empty FastAPI route, and their latency beside other routes.

    python scripts/benchmark_api.py [--seconds 3] [--rounds 3] [--rows 500000] [--only WORD]

Both servers are one uvicorn process with the same settings, on loopback. They take turns under the
same client, which keeps every connection busy. No position is asked for twice.

Then a second client keeps one other route busy at a time. Lookups are timed alone just before each,
so that a slow spell of the machine touches both figures.
"""

from __future__ import annotations

import argparse
import asyncio
import json
import re
import socket
import subprocess
import sys
import time
from collections.abc import Awaitable, Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from http.client import HTTPConnection
from itertools import count, cycle, repeat
from statistics import median
from typing import NamedTuple, cast
from urllib.parse import quote, urlencode

import numpy as np

from hazard.positions.places import all_places
from scripts.loopback import keep_to_loopback

HOST = "127.0.0.1"
CONNECTIONS = (64, 16, 1)
CONNECTIONS_BESIDE = 4
ABANDONED_SUITES = 42
CLASSES = ("SC", "SD", "SE")
SITE = {"lat": -2.99, "lon": 104.76, "site_class": "SD"}
TOWER = {"system": "SRPMK", "storeys": [{"height_m": 3.6, "weight_kn": 6500, "count": 40}]}

_LENGTH = re.compile(rb"content-length: (\d+)")


def serve_empty_route() -> None:
    from fastapi import FastAPI, Response

    from hazard_api.cli.serve import run_server

    app = FastAPI()

    @app.get("/v1/lookup")
    async def empty() -> Response:
        return Response()

    run_server(app, socket.create_server((HOST, 0)))


@contextmanager
def started(*arguments: str) -> Iterator[int]:
    """Run a server, and yield the port that it announces."""
    with subprocess.Popen([sys.executable, *arguments], stdout=subprocess.PIPE) as server:
        try:
            assert server.stdout
            yield int(server.stdout.readline().rpartition(b":")[2].strip(b"/\r\n"))
        finally:
            server.terminate()


def scattered_sites(seed: int) -> Iterator[tuple[float, float, str]]:
    """Endless sites, each a few kilometres from a random town or village."""
    random = np.random.default_rng(seed)
    places = np.array([(place.lat, place.lon) for place in all_places()])
    while True:
        spots = random.choice(places, 500) + random.normal(0, 0.02, (500, 2))
        for index, (lat, lon) in enumerate(spots.round(6).tolist()):
            yield lat, lon, CLASSES[index % len(CLASSES)]


class Connection(asyncio.Protocol):
    """Asks again as soon as an answer is whole. An HTTP library would be slower than the peer."""

    def __init__(self, sites: Iterator[tuple[float, float, str]], latencies: list[float]) -> None:
        self.sites, self.latencies = sites, latencies
        self.received = b""
        self.fault: bytes | None = None

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.Transport, transport)
        self.ask()

    def ask(self) -> None:
        address = "/v1/lookup?lat={}&lon={}&site_class={}".format(*next(self.sites))
        self.asked = time.perf_counter()
        self.transport.write(f"GET {address} HTTP/1.1\r\nHost: {HOST}\r\n\r\n".encode())

    def data_received(self, data: bytes) -> None:
        self.received += data
        head, whole_head, body = self.received.partition(b"\r\n\r\n")
        if whole_head and (length := _LENGTH.search(head)) and len(body) >= int(length[1]):
            self.latencies.append(time.perf_counter() - self.asked)
            if not head.startswith(b"HTTP/1.1 200"):
                self.fault = self.received
            self.received = b""
            self.ask()


@dataclass(frozen=True)
class Load:
    seconds: float
    rate: float
    p50_ms: float
    p99_ms: float
    client_cpu: float

    def __str__(self) -> str:
        return (
            f"{self.rate:7,.0f}/s   p50 {self.p50_ms:6.2f} ms   p99 {self.p99_ms:6.2f} ms   "
            f"client CPU {self.client_cpu:4.0%}"
        )


class Client:
    def __init__(self) -> None:
        self.sites = scattered_sites(seed=1)

    async def load(self, port: int, connections: int, until: Awaitable[object]) -> Load:
        latencies: list[float] = []
        opened = [Connection(self.sites, latencies) for _ in range(connections)]
        began, began_cpu = time.perf_counter(), time.process_time()
        for connection in opened:
            await asyncio.get_running_loop().create_connection(lambda c=connection: c, HOST, port)  # type: ignore[misc]
        await until
        seconds, cpu = time.perf_counter() - began, time.process_time() - began_cpu
        for connection in opened:
            connection.transport.close()
            if connection.fault:
                sys.exit(f"A lookup failed: {connection.fault!r}")
        p50, p99 = np.percentile(latencies, (50, 99)) * 1000
        return Load(seconds, len(latencies) / seconds, p50, p99, cpu / seconds)


class Ask(NamedTuple):
    """One request. It is a POST if it has a body."""

    address: str
    body: bytes | None = None
    content_type: str = "application/json"

    def send(self, port: int) -> HTTPConnection:
        connection = HTTPConnection(HOST, port)
        method = "GET" if self.body is None else "POST"
        connection.request(method, self.address, self.body, {"Content-Type": self.content_type})
        return connection

    def complete(self, port: int) -> None:
        with closing(self.send(port)) as connection:
            response = connection.getresponse()
            if response.status != 200 and "where=" not in self.address:
                sys.exit(f"{self.address} failed: {response.read()!r}")
            while response.read(2**20):
                pass


def posting(address: str, document: object) -> Ask:
    return Ask(address, json.dumps(document).encode())


def batch_of(rows: int, ending: str) -> Ask:
    sites = zip(range(rows), scattered_sites(seed=2), strict=False)
    table = "".join(f"site {n},{lat},{lon},{site_class}\n" for n, (lat, lon, site_class) in sites)
    part = 'Content-Disposition: form-data; name="file"; filename="sites.csv"'
    form = f"--part\r\n{part}\r\n\r\nname,lat,lon,site_class\n{table}\r\n--part--\r\n"
    return Ask(f"/v1/batch?format={ending}", form.encode(), "multipart/form-data; boundary=part")


def record_suite() -> Ask:
    """Eleven pairs of 40 s of noise."""
    pairs = np.random.default_rng(3).normal(0, 0.1, (11, 2, 8000)).round(5)
    motions = [
        [{"text": "\n".join(map(str, each)), "unit": "g", "dt": 0.005} for each in pair]
        for pair in pairs
    ]
    return posting("/v1/records/scale", {"site": SITE, "motions": motions, "period": 1})


def other_routes(rows: int) -> dict[str, Iterable[Ask]]:
    """Endless requests of each kind."""
    site, building = urlencode(SITE), {"site": SITE, "building": TOWER}
    tiles = (f"/v1/maps/2019/ss/tiles/9/{400 + n % 60}/{250 + n // 60 % 20}.png" for n in count())
    layers = [f"{year}/{name}" for year in ("2019", "2012") for name in ("ss", "s1", "pga")]
    names = [place.name for place in all_places()]
    return {
        f"batch, {rows:,} rows to CSV": repeat(batch_of(rows, "csv")),
        f"batch, {rows // 5:,} rows to XLSX": repeat(batch_of(rows // 5, "xlsx")),
        "records, scaling 11 pairs": repeat(record_suite()),
        "report with a building": repeat(posting("/v1/report", building)),
        "plot": repeat(Ask(f"/v1/export/png?{site}")),
        "shear, 40 storeys": repeat(posting("/v1/shear", building)),
        "compare": repeat(Ask(f"/v1/compare?{site}")),
        "tiles": map(Ask, tiles),
        "contours": cycle(Ask(f"/v1/maps/{layer}/contours") for layer in layers),
        "place search, misspelt": cycle(Ask(f"/v1/places?q=x{quote(name)}") for name in names),
        "lookup, misspelt name": cycle(Ask(f"/v1/lookup?where=x{quote(name)}") for name in names),
        "viewer page": repeat(Ask("/")),
    }


def keep_asking(port: int, requests: Iterable[Ask], seconds: float) -> int:
    """One request after another, at least one. Returns how many."""
    deadline, answered = time.perf_counter() + seconds, 0
    for request in requests:
        request.complete(port)
        answered += 1
        if time.perf_counter() > deadline:
            break
    return answered


def abandon_suites(port: int, suite: Ask) -> int:
    for _ in range(ABANDONED_SUITES):
        with suppress(ConnectionError), closing(suite.send(port)):  # a full queue refuses it
            time.sleep(0.1)
    return ABANDONED_SUITES


async def compare_rates(client: Client, ours: int, peer: int, seconds: float, rounds: int) -> None:
    for connections in CONNECTIONS:
        print(f"Connections: {connections} (the middle round of {rounds})")
        pairs = [
            [await client.load(port, connections, asyncio.sleep(seconds)) for port in (peer, ours)]
            for _ in range(rounds)
        ]
        pairs.sort(key=lambda pair: pair[1].rate / pair[0].rate)
        ratios = [lookups.rate / empty.rate for empty, lookups in pairs]
        print("  empty route  {}\n  lookup       {}".format(*pairs[len(pairs) // 2]))
        spread = f"{ratios[0]:.2f} to {ratios[-1]:.2f}"
        print(f"  ratio        {median(ratios):.2f} ({spread})")


async def time_beside_routes(
    client: Client, port: int, seconds: float, rows: int, only: str
) -> None:
    async def measure(name: str, work: Callable[[], int]) -> None:
        alone = await client.load(port, CONNECTIONS_BESIDE, asyncio.sleep(seconds))
        working = asyncio.ensure_future(asyncio.to_thread(work))
        beside = await client.load(port, CONNECTIONS_BESIDE, working)
        print(
            f"  {name:<32}{alone.p99_ms:7.1f} ms {beside.p99_ms:7.1f} ms "
            f"{beside.p99_ms / alone.p99_ms:6.1f} x {beside.seconds / working.result():9.3f} s"
        )

    print(f"Lookup p99 on {CONNECTIONS_BESIDE} connections: alone, beside a route, and the ratio;")
    print("then the time that one request to that route took")
    for name, requests in other_routes(rows).items():
        if only in name:
            await measure(name, partial(keep_asking, port, requests, seconds))
    if only in (name := f"records, {ABANDONED_SUITES} abandoned"):
        await measure(name, partial(abandon_suites, port, record_suite()))


async def benchmark(seconds: float, rounds: int, rows: int, only: str) -> None:
    client = Client()
    with (
        started("-m", "hazard_api.cli", "serve", "--port", "0") as ours,
        started(__file__, "--serve-empty-route") as peer,
    ):
        for port in (ours, peer):
            await client.load(port, max(CONNECTIONS), asyncio.sleep(1))  # warm up
        if not only:
            await compare_rates(client, ours, peer, seconds, rounds)
        await time_beside_routes(client, ours, seconds, rows, only)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=3, help="length of one measurement")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--rows", type=int, default=500_000, help="of the batch")
    parser.add_argument("--only", default="", help="time only the routes with this in their name")
    parser.add_argument("--serve-empty-route", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.serve_empty_route:
        serve_empty_route()
    else:
        asyncio.run(benchmark(options.seconds, options.rounds, options.rows, options.only))


if __name__ == "__main__":
    keep_to_loopback()
    main()
