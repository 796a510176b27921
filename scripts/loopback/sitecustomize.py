"""Stops this Python process from looking up, or sending to, any host but loopback.

Python runs a module of this name at start-up, so a child process that has this folder on its
PYTHONPATH is guarded too. It imports next to nothing, to leave timings of a cold start alone.
"""

import sys

_LOOKUPS = {"socket.getaddrinfo", "socket.gethostbyname", "socket.gethostbyaddr"}
_SENDS = {"socket.connect", "socket.sendto", "socket.sendmsg"}
_WATCHED = {*_LOOKUPS, *_SENDS, "socket.getnameinfo"}


class OutsideHostError(RuntimeError):
    """Not an OSError, so that no code takes it for a network that is down and carries on."""


def is_loopback(host: object) -> bool:
    from ipaddress import ip_address

    name = host.decode("latin-1") if isinstance(host, bytes) else str(host)
    try:
        return name.lower() == "localhost" or ip_address(name).is_loopback
    except ValueError:
        return False


def refuse_other_hosts(event: str, arguments: tuple[object, ...]) -> None:
    """An audit hook: Python calls it before the operating system hears of the request."""
    if event not in _WATCHED:
        return
    if event in _LOOKUPS:
        host = arguments[0]
    else:
        address = arguments[-1]
        host = address[0] if isinstance(address, tuple) else None  # else a local socket's path
    if host is not None and not is_loopback(host):
        raise OutsideHostError(f"Tests and scripts may only use loopback, not {host!r}.")


if __name__ == "sitecustomize":
    sys.addaudithook(refuse_other_hosts)
