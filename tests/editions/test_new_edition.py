"""A new edition is one entry and a pack. This adds both to a copy, and runs the product on it."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import hazard_data

ROOT = Path(__file__).parents[2]
ENTRY = """
from dataclasses import replace
SNI_2031 = replace(SNI_2019, year="2031", title="SNI 1726:2031", map_year="2029")
EDITIONS = {"2031": SNI_2031, **EDITIONS}
"""


@pytest.mark.slow
def test_a_made_up_edition_works_everywhere(tmp_path):
    shutil.copytree(ROOT / "hazard", tmp_path / "hazard")
    with (tmp_path / "hazard/standard/editions.py").open("a", encoding="utf-8") as editions:
        editions.write(ENTRY)
    pack = shutil.copytree(hazard_data.PACKS / "sni2019", tmp_path / "home/packs/sni2031")
    manifest = json.loads((pack / "manifest.json").read_bytes())
    manifest["provenance"]["edition"] = "2031"
    (pack / "manifest.json").write_text(json.dumps(manifest))
    shutil.copytree(ROOT / "docs/example", tmp_path, dirs_exist_ok=True)
    shutil.copy(Path(__file__).with_name("with_2031.py"), tmp_path)

    folders = os.pathsep.join([str(tmp_path), *filter(None, sys.path)])
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "with_2031.py"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": folders, "SNI_HAZARD_HOME": str(tmp_path / "home")},
        capture_output=True,
        encoding="utf-8",
    )
    assert run.returncode == 0, run.stdout[-8000:]
