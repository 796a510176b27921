"""Take the Dockerfile's steps without Docker, then install from git, and query both.

    python scripts/check_install.py [--lowest]

The files to copy, the command and the health check are read from the Dockerfile itself. Everything
happens in a temporary folder. The git installation is of the last commit.

With --lowest, every dependency is installed at the lowest version that pyproject.toml allows.
"""

from __future__ import annotations

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import tomllib
import venv
from collections.abc import Iterator
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urljoin

from scripts.loopback import guarded, keep_to_loopback

ROOT = Path(__file__).resolve().parents[1]
DOCKERFILE = (ROOT / "Dockerfile").read_text(encoding="utf-8").replace("\\\n", " ")
HOST = "127.0.0.1"
SECONDS_TO_SERVE = 300
# As it was before the guard. Only pip gets this, since it needs the package index.
UNGUARDED = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "SNI_HAZARD_"))}

SITE = "lat=-2.99&lon=104.76&site_class=SD"
# What each answer must contain. Between them they read every kind of data file in the wheel.
EXPECTED = {
    f"/v1/lookup?{SITE}": b'"status":"ok"',
    f"/v1/compare?{SITE}": b'"2019/2012"',
    "/v1/places?q=Palembang": b"Sumatera Selatan",
    "/v1/maps/2019/ss/tiles/4/12/8.png": b"\x89PNG",
    f"/v1/export/png?{SITE}": b"\x89PNG",
    f"/v1/report?{SITE}": b"SNI 1726",
    "/v1/lookup?where=Palembang&lang=id": b"perkiraan",
    "/v1/wmts/WMTSCapabilities.xml": b"sds_2019_SD",
    "/help/panduan/index.md": b'lang="id"',
    "/help/images/viewer.png": b"\x89PNG",
    "/openapi.json": b'"/v1/batch"',
}
PAGES = {"/": b"leaflet", "/docs": b"swagger"}
# Between them they use every dependency. Later ones read what earlier ones wrote.
COMMANDS = """
--help
lookup Palembang
lookup 473000 9669000 --crs EPSG:32748
compare Palembang
batch example/sites.csv -o sites.xlsx
batch sites.xlsx -o sites.csv
batch example/sites.csv -o sites.gpkg
batch sites.gpkg -o sites.parquet
batch sites.parquet -o sites.geojson
batch sites.geojson -o sites.html
export Palembang -o spectrum.xlsx
export Palembang -o spectrum.svg
soil example/borehole.csv
shear example/office.toml Palembang
report Palembang --building example/office.toml -o report.html
report Palembang --lang id -o report.docx
check example/model.xlsx --details example/details.toml --ss 0.3 --s1 0.25 --site-class SD
batch example/schools.csv --existing -o ranking.xlsx
official list
records spectrum record.csv
maps export --edition 2012 --layer ss -o ss.geojson
maps export --edition 2012 --layer ss -o ss.tif
maps export --edition 2012 --layer ss -o ss.nc
maps export --layer sds --site-class SD --province Bali -o sds.pdf
maps import ss.tif --edition 2012 --layer ss
maps import ss.nc --edition 2012 --layer ss
maps digitise page.pdf --spec spec.toml --starter ss
"""
RECORD = "time,acc (g)\n0,0\n0.02,0.1\n0.04,-0.1\n0.06,0\n"
MAKE_PDF = "from matplotlib.figure import Figure; Figure().savefig('page.pdf')"


class Installation:
    """An empty virtual environment, and a folder of the user's packs beside it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        venv.create(folder / "venv", with_pip=True)
        self.programs = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
        self.environment = guarded(UNGUARDED) | {"SNI_HAZARD_HOME": str(folder / "volume")}

    def start(self, program: str, *arguments: str | Path) -> subprocess.Popen[bytes]:
        command = [self.programs / program, *arguments]
        return subprocess.Popen(
            command, cwd=self.folder, env=self.environment, stdout=subprocess.PIPE
        )

    def run(self, program: str, *arguments: str | Path) -> bytes:
        with self.start(program, *arguments) as process:
            output, _ = process.communicate()
        require(process.returncode == 0, f"{program} {arguments} failed: {output.decode()}")
        return output

    def pip(self, *arguments: str | Path) -> None:
        pip = [self.programs / "python", "-m", "pip", "--quiet", "--disable-pip-version-check"]
        subprocess.run([*map(str, pip), *arguments], cwd=self.folder, env=UNGUARDED, check=True)


def require(condition: object, complaint: str) -> None:
    if not condition:
        sys.exit(f"FAILED: {complaint}")


def docker_command(instruction: str) -> list[str]:
    [listed] = re.findall(rf"^{instruction} [^\[\n]*(\[.*\])$", DOCKERFILE, re.MULTILINE)
    return list(json.loads(listed))


def copy_sources(destination: Path) -> None:
    admitted = (ROOT / ".dockerignore").read_text(encoding="utf-8").split()
    destination.mkdir()
    for line in re.findall(r"^COPY (?!--from)(.*)$", DOCKERFILE, re.MULTILINE):
        *sources, target = line.split()
        for source in sources:
            require(f"!{source}" in admitted, f".dockerignore keeps {source} from the build")
            if (ROOT / source).is_dir():
                shutil.copytree(ROOT / source, destination / target)
            else:
                shutil.copy(ROOT / source, destination / target)


@contextmanager
def serving(installation: Installation) -> Iterator[int]:
    """Run the image's command, but on loopback and a free port."""
    command = docker_command("ENTRYPOINT") + docker_command("CMD")
    for option, value in (("--host", HOST), ("--port", "0")):
        command[command.index(option) + 1] = value
    with installation.start(*command) as server:
        watchdog = threading.Timer(SECONDS_TO_SERVE, server.kill)
        watchdog.start()
        try:
            assert server.stdout
            announced = server.stdout.readline()
            require(HOST.encode() in announced, "the server did not start")
            yield int(announced.rpartition(b":")[2].strip(b"/\r\n"))
        finally:
            watchdog.cancel()
            server.terminate()


def fetch(port: int, target: str, expected: bytes = b"", document: object = None) -> bytes:
    connection = HTTPConnection(HOST, port)
    if document is None:
        connection.request("GET", target)
    else:
        headers = {"Content-Type": "application/json"}
        connection.request("POST", target, json.dumps(document), headers)
    response = connection.getresponse()
    body = response.read()
    connection.close()
    require(response.status == 200, f"{target} gave {response.status}: {body[:300]!r}")
    require(body and expected in body, f"{target} lacks {expected!r}")
    return body


def check_page(port: int, page: str, expected: bytes) -> None:
    """The page's scripts and styles must all come from the server."""
    html = fetch(port, page, expected).decode()
    for link in re.findall(r"<(?:script|link)\b[^>]*\b(?:src|href)=\"(?!data:)([^\"]+)", html):
        require("//" not in link, f"{page} needs the network for {link}")
        fetch(port, urljoin(page, link))


def check_service(installation: Installation) -> None:
    with serving(installation) as port:
        health_check = docker_command("HEALTHCHECK")
        installation.run(*(word.replace("8000", str(port)) for word in health_check))
        for target, expected in EXPECTED.items():
            fetch(port, target, expected)
        for page, expected in PAGES.items():
            check_page(port, page, expected)
        points = {"points": [{"lat": -2.99, "lon": 104.76}]}
        fetch(port, "/v1/batch", b'"status":"ok"', points)
        fetch(port, "/v1/batch?format=xlsx", b"xl/workbook.xml", points)
        served = json.loads(fetch(port, "/v1/lookup?where=Palembang"))
    printed = json.loads(installation.run("sni-hazard", "lookup", "Palembang", "--json"))
    require(served["design"] == printed["design"], "the command line and the service disagree")


def check_commands(installation: Installation) -> None:
    shutil.copytree(ROOT / "docs" / "example", installation.folder / "example", dirs_exist_ok=True)
    (installation.folder / "record.csv").write_text(RECORD, encoding="utf-8")
    installation.run("python", "-c", MAKE_PDF)
    for command in COMMANDS.strip().splitlines():
        installation.run("sni-hazard", *command.split())


def lowest_versions() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for requirement in project["dependencies"]:
        require(">=" in requirement, f"{requirement} has no lower bound")
    return [requirement.replace(">=", "==") for requirement in project["dependencies"]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--lowest", action="store_true", help="test the lower bounds")
    pins = lowest_versions() if parser.parse_args().lowest else []
    with tempfile.TemporaryDirectory(prefix="sni-hazard-install-") as name:
        folder = Path(name)
        installation = Installation(folder)
        copy_sources(folder / "source")
        installation.pip("wheel", "--no-deps", "--wheel-dir", "wheels", folder / "source")
        shutil.rmtree(folder / "source")
        [wheel] = (folder / "wheels").glob("*.whl")
        installation.pip("install", "--no-compile", wheel, *pins)
        check_service(installation)
        check_commands(installation)
        print(f"ok: {wheel.name} ({wheel.stat().st_size / 1e6:.1f} MB) installs, serves and runs")
        if pins:
            return

        # The dependencies stay, to save installing them twice.
        installation.pip("uninstall", "--yes", "sni-hazard")
        installation.pip("install", f"git+{ROOT.as_uri()}")
        check_service(installation)
        print("ok: pip install git+file://... installs and serves")


if __name__ == "__main__":
    keep_to_loopback()
    main()
