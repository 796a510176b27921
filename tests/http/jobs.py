"""Routes for testing the pool, which a worker process imports. They end at once or never."""

import errno
import os
import shutil
import time
from pathlib import Path

import psutil
from fastapi import APIRouter, Response

import hazard_data
from hazard.errors import InvalidInputError
from hazard.text import Text
from hazard_api.http.dependencies import RELOADS_MAPS, Maps
from hazard_api.http.queries import LookupQuery
from hazard_api.http.responses import Json
from hazard_api.http.workers.bodies import Upload
from hazard_api.http.workers.jobs import Progress, long_job, short_job

router = APIRouter()


@router.post("/long")
@long_job
def process_id(size: int = 0):
    print("noise on standard output", flush=True)
    return Response(b"x" * size, headers={"X-Process": str(os.getpid())})


@router.post("/short")
@short_job
def count_packs(site: LookupQuery, atlas: Maps):
    return Json({"ss": site.ss, "packs": len(atlas.packs)})


@router.post("/files")
@long_job
def list_files(upload: Upload):
    sent = {
        field: [(path.name, path.read_text()) for path in paths]
        for field, paths in upload.files.items()
    }
    return Json({**sent, **upload.fields})


@router.post("/install", dependencies=[RELOADS_MAPS])
@long_job
def install(home: Path):
    shutil.copytree(hazard_data.PACKS / "sni2012", home / "packs" / "mine")
    return Response()


@router.post("/fail")
@long_job
def fail(how: str):
    if how == "crash":
        os._exit(1)
    if how == "disk":
        raise OSError(errno.ENOSPC, "No space left on device", "/secret/folder")
    raise InvalidInputError(Text('Give `ss`, or `unit="gal"`.', 'Isi `ss`, atau `unit="gal"`.'))


@router.post("/spin")
@long_job
def spin(folder: Path, progress: Progress):
    """Keep the interpreter busy until killed."""
    progress(0.25, Text("Turning", "Berputar"))
    (folder / f"{os.getpid()}.pid").touch()
    deadline = time.monotonic() + 120
    while time.monotonic() < deadline:
        pass


def spinning(folder):
    """How many processes that `spin` ran in are still running."""

    def is_running(pid):
        try:
            return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return sum(is_running(int(mark.stem)) for mark in folder.glob("*.pid"))
