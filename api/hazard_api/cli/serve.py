"""`sni-hazard serve`."""

import errno
import gc
import socket
import sys
import threading
import webbrowser
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated

import typer

from hazard.errors import InvalidInputError
from hazard.text import Text, quoted

if TYPE_CHECKING:
    from fastapi import FastAPI

app = typer.Typer()

_BACKLOG = 2048
_SECONDS_TO_FINISH = 5
_USUAL_PORT = 8000


@app.command()
def serve(
    host: Annotated[
        str, typer.Option(help="Address to listen on; 0.0.0.0 opens it to the network.")
    ] = "127.0.0.1",
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, help=f"{_USUAL_PORT} by default; 0 takes any free port."),
    ] = None,
    open_viewer: Annotated[
        bool, typer.Option("--open", help="Open the viewer in your browser.")
    ] = False,
    access_log: Annotated[bool, typer.Option("--access-log", help="Log every request.")] = False,
) -> None:
    """Serve the map viewer and the API. Needs no network."""
    try:
        listener = _listen(host, _USUAL_PORT if port is None else port)
    except InvalidInputError:
        if port is not None or not open_viewer:
            raise
        listener = _listen(host, 0)  # the browser is sent to whichever port it is
    with listener:
        from hazard_api.http.app import create_app
        from hazard_api.http.install_guard import open_on_loopback
        from hazard_api.http.settings import Settings

        service = create_app(open_on_loopback(Settings.from_environment(), listener))
        if open_viewer:
            # The port already takes connections. Some browsers return only when they are closed.
            viewer = f"{_address(listener)}/"
            threading.Thread(target=webbrowser.open, args=(viewer,), daemon=True).start()
        run_server(service, listener, access_log)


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
    # While a thread works, lookups wait this long after each read or write.
    sys.setswitchinterval(0.0005)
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
            message = Text(
                "Port {port} on {host} is already in use. Choose another with `port`."
            ).format(port=port, host=host)
        elif code > 0 and code != errno.EADDRNOTAVAIL:
            cause = str(getattr(error, "strerror", "")).partition(" (while")[0]
            message = Text(
                "Cannot listen on port {port} of {host}: {cause}. Choose another with `port`."
            ).format(port=port, host=host, cause=cause)
        else:
            message = Text("{host} is not an address of this machine. Try 127.0.0.1.").format(
                host=quoted(host)
            )
        raise InvalidInputError(message) from None


def _address(listener: socket.socket) -> str:
    """An address that a browser on this machine can open."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
