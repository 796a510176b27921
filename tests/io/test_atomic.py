"""Failed writes. What Windows does is imitated, from Python's documentation of it."""

import errno
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from hazard.batch import FORMATS, evaluate_file
from hazard.io.writers import atomic
from hazard.io.writers.atomic import CannotWriteError, whole_or_nothing


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(atomic, "WINDOWS", True)
    monkeypatch.setattr(atomic.time, "sleep", lambda _: None)


def deny(path, *_):
    raise PermissionError(errno.EACCES, "Access is denied", str(path))


def write(path):
    with whole_or_nothing(path) as draft:
        draft.write_text("new")


def sites(folder, rows):
    lines = (f"{-2 - n / rows},{104 + n / rows}\n" for n in range(rows))
    (folder / "in.csv").write_text("lat,lon\n" + "".join(lines))
    return folder / "in.csv"


def test_a_folder_that_denies_writing_is_refused_at_once(windows, tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "mkdir", deny)
    with pytest.raises(CannotWriteError, match="may not write in its folder"):
        write(tmp_path / "out.csv")


def test_on_windows_the_draft_has_the_permissions_of_its_folder(windows, tmp_path):
    (tmp_path / "plain").mkdir()
    with whole_or_nothing(tmp_path / "out.csv") as draft:
        draft.touch()
        assert draft.parent.stat().st_mode == (tmp_path / "plain").stat().st_mode


def test_a_file_open_in_excel_is_refused_before_the_work(windows, tmp_path, monkeypatch):
    (tmp_path / "out.xlsx").touch()
    monkeypatch.setattr(Path, "open", deny)
    with pytest.raises(CannotWriteError, match="Excel"), whole_or_nothing(tmp_path / "out.xlsx"):
        pytest.fail("the work began")


def test_a_rename_waits_for_a_virus_scanner(windows, tmp_path, monkeypatch):
    attempts = iter([deny, deny, Path.replace])
    monkeypatch.setattr(Path, "replace", lambda *paths: next(attempts)(*paths))
    write(tmp_path / "out.csv")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.csv", "new")]


@pytest.mark.parametrize("ending", FORMATS)
def test_a_full_disk_is_named_and_the_old_file_stays(ending, tmp_path):
    resource = pytest.importorskip("resource")
    source, output = sites(tmp_path, 1000), tmp_path / f"out.{ending}"
    output.write_text("old")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, before[1]))
    try:
        with pytest.raises(CannotWriteError, match="disk"):
            evaluate_file(source, output)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert (sorted(tmp_path.iterdir()), output.read_text()) == ([source, output], "old")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send these to one process")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_stopped_command_leaves_nothing(stop, tmp_path):
    source = sites(tmp_path, 200_000)
    command = [sys.executable, "-m", "hazard_api.cli", "batch", source, "-o", tmp_path / "a.xlsx"]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as process:
        while process.poll() is None and not any(tmp_path.glob(".writing-*/*")):
            time.sleep(0.01)
        process.send_signal(stop)
        assert b"Traceback" not in process.communicate()[1]
    assert list(tmp_path.iterdir()) == [source]
