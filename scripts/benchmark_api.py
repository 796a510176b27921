"""Lookups a second against an empty FastAPI route, and their latency during a large batch.

    python scripts/benchmark_api.py [--seconds 3] [--rounds 3] [--rows 500000]

Both servers are one uvicorn process with the same settings, on loopback. They take turns under the
same client, which keeps every connection busy. No position is asked for twice.
"""

from __future__ import annotations

import argparse
import asyncio
import csv
import io
import re
import socket
import subprocess
import sys
import time
from collections.abc import Awaitable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection
from statistics import median
from typing import cast

import numpy as np

from hazard.positions.places import all_places

HOST = "127.0.0.1"
TARGET = 0.25
CONNECTIONS = (64, 16, 1)
CONNECTIONS_BESIDE_BATCH = 4
CLASSES = ("SC", "SD", "SE")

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
        target = "/v1/lookup?lat={}&lon={}&site_class={}".format(*next(self.sites))
        self.asked = time.perf_counter()
        self.transport.write(f"GET {target} HTTP/1.1\r\nHost: {HOST}\r\n\r\n".encode())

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


def batch_upload(rows: int) -> bytes:
    sites = zip(range(rows), scattered_sites(seed=2), strict=False)
    table = "".join(f"site {n},{lat},{lon},{site_class}\n" for n, (lat, lon, site_class) in sites)
    part = 'Content-Disposition: form-data; name="file"; filename="sites.csv"'
    return f"--part\r\n{part}\r\n\r\nname,lat,lon,site_class\n{table}\r\n--part--\r\n".encode()


def post_batch(port: int, upload: bytes, answer: io.BytesIO) -> None:
    connection = HTTPConnection(HOST, port)
    headers = {"Content-Type": "multipart/form-data; boundary=part"}
    connection.request("POST", "/v1/batch?format=csv", upload, headers)
    response = connection.getresponse()
    if response.status != 200:
        raise RuntimeError(f"The batch failed: {response.read()!r}")
    while chunk := response.read(2**20):
        answer.write(chunk)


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
        print(f"  ratio        {median(ratios):.2f} ({spread}); the target is {TARGET}")


async def time_beside_batch(client: Client, port: int, seconds: float, rows: int) -> None:
    upload, answer = batch_upload(rows), io.BytesIO()
    alone = await client.load(port, CONNECTIONS_BESIDE_BATCH, asyncio.sleep(seconds))
    batch = asyncio.to_thread(post_batch, port, upload, answer)
    beside = await client.load(port, CONNECTIONS_BESIDE_BATCH, batch)
    answer.seek(0)
    statuses = [row["status"] for row in csv.DictReader(io.TextIOWrapper(answer, "utf-8-sig"))]
    if len(statuses) != rows:
        sys.exit(f"{rows} rows went in and {len(statuses)} came back.")
    print(f"Connections: {CONNECTIONS_BESIDE_BATCH}, and a batch of {rows:,} rows")
    print(f"  lookup alone {alone}\n  with a batch {beside}")
    print(f"  p99 ratio    {beside.p99_ms / alone.p99_ms:.1f}")
    sizes = f"{len(upload) / 2**20:.0f} MB up, {statuses.count('ok'):,} rows ok"
    print(f"  the batch    {beside.seconds:.1f} s, {sizes}")


async def benchmark(seconds: float, rounds: int, rows: int) -> None:
    client = Client()
    with (
        started("-m", "hazard_api.cli", "serve", "--port", "0") as ours,
        started(__file__, "--serve-empty-route") as peer,
    ):
        for port in (ours, peer):
            await client.load(port, max(CONNECTIONS), asyncio.sleep(1))  # warm up
        await compare_rates(client, ours, peer, seconds, rounds)
        if rows:
            await time_beside_batch(client, ours, seconds, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=3, help="length of one measurement")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--rows", type=int, default=500_000, help="of the batch; 0 skips it")
    parser.add_argument("--serve-empty-route", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.serve_empty_route:
        serve_empty_route()
    else:
        asyncio.run(benchmark(options.seconds, options.rounds, options.rows))


if __name__ == "__main__":
    main()
