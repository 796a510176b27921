"""Stand-ins for a batch, which a worker process imports."""

import os
import time


def process_id(atlas):
    print("noise on standard output", flush=True)
    return os.getpid()


def crash(atlas):
    os._exit(1)


def spin(folder, atlas):
    """Keep the interpreter busy until killed."""
    (folder / f"{os.getpid()}.pid").touch()
    deadline = time.monotonic() + 120
    while time.monotonic() < deadline:
        pass


def spinning(folder):
    """Whether a process that `spin` ran in is still there."""
    for mark in folder.glob("*.pid"):
        try:
            os.kill(int(mark.stem), 0)
        except ProcessLookupError:
            continue
        return True
    return False
