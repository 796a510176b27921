"""`sni-hazard serve`."""

import errno
import gc
import os
import socket
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated

import typer

from hazard.errors import InvalidInputError
from hazard.text import quoted

if TYPE_CHECKING:
    from fastapi import FastAPI

app = typer.Typer()

_BACKLOG = 2048
_SECONDS_TO_FINISH = 5


@app.command()
def serve(
    host: Annotated[
        str, typer.Option(help="Address to listen on; 0.0.0.0 opens it to the network.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
    access_log: Annotated[bool, typer.Option("--access-log", help="Log every request.")] = False,
) -> None:
    """Serve the map viewer and the API. Needs no network."""
    with _listen(host, port) as listener:
        from hazard_api.http.app import create_app

        run_server(create_app(), listener, access_log)


def run_server(service: "FastAPI", listener: socket.socket, access_log: bool = False) -> None:
    import uvicorn

    config = uvicorn.Config(
        service,
        log_level="info" if access_log else "warning",
        access_log=access_log,
        backlog=_BACKLOG,
        timeout_graceful_shutdown=_SECONDS_TO_FINISH,
        ws="none",
    )
    # What is loaded by now lives for ever. Searching it for garbage would pause requests.
    gc.collect()
    gc.freeze()
    address = _address(listener)
    print(f"Viewer: {address}/\nAPI:    {address}/docs\nPress Ctrl+C to stop.", flush=True)
    with suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])


def _listen(host: str, port: int) -> socket.socket:
    """Take the port before the slow start, so that a clash shows at once."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host.strip("[]"), port), family=family, backlog=_BACKLOG)
    except (TypeError, OSError) as error:
        code = getattr(error, "errno", None) or 0
        if code == errno.EADDRINUSE:
            message = f"Port {port} on {host} is already in use. Choose another with --port."
        elif code > 0 and code != errno.EADDRNOTAVAIL:
            message = f"Cannot listen on port {port} of {host}: {os.strerror(code)}."
        else:
            message = f"{quoted(host)} is not an address of this machine. Try 127.0.0.1."
        raise InvalidInputError(message) from None


def _address(listener: socket.socket) -> str:
    """An address that a browser on this machine can open."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
