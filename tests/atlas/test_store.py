import hashlib
import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hazard
from hazard.atlas import layer_files
from hazard.atlas.atlas import bundled_packs, installed_atlas
from hazard.atlas.catalogue import list_packs
from hazard.atlas.grid import Grid
from hazard.atlas.pack import Pack, Provenance
from hazard.atlas.store import install_pack, remove_pack
from hazard.errors import InvalidInputError, PackError
from tests.sites.synthetic import PALEMBANG, flat

pytestmark = pytest.mark.usefixtures("home")
FROZEN = Path(__file__).parent / "cases" / "format-1"


def install(value=0.5, name="mine"):
    about = Provenance("2019", name, "test", "none", "made")
    return install_pack(about, {"ss": flat(value), "s1": flat(value / 2)}, {"notes.txt": b"hello"})


def ss():
    return hazard.lookup(*PALEMBANG).hazard["ss"].value


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def edit_manifest(folder, change):
    manifest = json.loads((folder / "manifest.json").read_bytes())
    change(manifest)
    (folder / "manifest.json").write_text(json.dumps(manifest))


def test_packs_of_format_version_1_still_open(home):
    """The files under cases/ are frozen: a change that fails here breaks users' packs."""
    shutil.copytree(FROZEN, home / "packs")
    result = hazard.lookup(-6.25, 106.25)
    found = {name: (v.value, v.low, v.high, v.quality) for name, v in result.hazard.items() if v}
    assert found["ss"] == pytest.approx((0.85, 0.75, 0.95, "digitised"))
    assert found["s1"] == (0.6, 0.6, 0.6, "imported")
    assert hazard.lookup(-6.5, 107).hazard["ss"].quality == "extrapolated"
    assert hazard.lookup(-6.9, 107.6, edition=2002).hazard["zone"].value == 2
    assert Pack(home / "packs" / "2019-frozen").read("notes.txt") == b"Made-up values, for tests.\n"


def test_the_newest_pack_governs_even_if_the_clock_was_put_back():
    first = install(0.5, "b")
    edit_manifest(first.folder, lambda m: m["provenance"].update(created="2999-01-01T00:00+07:00"))
    install(0.7, "a")
    assert ss() == 0.7
    remove_pack("2019-a")
    assert ss() == 0.5


def test_installs_at_the_same_moment_lose_nothing():
    with ThreadPoolExecutor(4) as pool:
        packs = list(pool.map(install, [0.1, 0.2, 0.3, 0.4]))
    assert [Pack(pack.folder).layer("ss").value[0, 0] for pack in packs] == [0.1, 0.2, 0.3, 0.4]


@pytest.mark.parametrize("name", ["../../up", "CON", ".hidden", "地図", "x" * 300])
def test_any_name_gives_a_folder_among_the_packs(home, name):
    assert install(name=name).folder.parent == home / "packs"
    assert ss() == 0.5


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(28, "No space left"), PackError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failed_install_leaves_everything_as_it_was(home, monkeypatch, failure, raised):
    install()
    before, write = contents(home), layer_files.write_grid_layer

    def write_one_layer_only(path, layer):
        if path.name != "ss.tif":
            raise failure
        write(path, layer)

    monkeypatch.setattr(layer_files, "write_grid_layer", write_one_layer_only)
    with pytest.raises(raised):
        install(0.9)
    assert contents(home) == before


def test_a_killed_install_is_ignored_and_swept_up_later(home):
    install()
    script = (
        "import os; from tests.atlas.test_store import install;"
        "os.fsync = lambda _: os._exit(9); install(0.9)"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=FROZEN.parents[3]).returncode == 9
    assert ss() == 0.5
    [left] = (home / "packs").glob(".*")
    os.utime(left, (0, 0))
    install()
    assert not left.exists()


@pytest.mark.parametrize(
    "layers", [{}, {"crs": flat(1.0)}, {"ss": flat(0.5, grid=Grid(106, -6, 1, 1, 3, 1))}]
)
def test_what_could_not_be_sampled_is_not_installed(layers):
    with pytest.raises(InvalidInputError):
        install_pack(Provenance("2019", "n", "s", "l", "m"), layers)


def _replace_layer(content):
    def damage(folder):
        (folder / "ss.tif").write_bytes(content)
        digest = hashlib.sha256(content).hexdigest()
        edit_manifest(folder, lambda m: m["checksums"].update({"ss.tif": digest}))

    return damage


def _edited(change):
    return lambda folder: edit_manifest(folder, change)


DAMAGE = {
    "no manifest": lambda folder: (folder / "manifest.json").unlink(),
    "empty manifest": lambda folder: (folder / "manifest.json").write_bytes(b""),
    "endless nesting": lambda folder: (folder / "manifest.json").write_bytes(b"[" * 100_000),
    "no layer file": lambda folder: (folder / "ss.tif").unlink(),
    "altered layer": lambda folder: (folder / "ss.tif").write_bytes(b"II*\0"),
    "no GeoTIFF": _replace_layer(b"II*\0 and no more"),
    "empty layer": _replace_layer(b""),
    "mistyped edition": _edited(lambda m: m["provenance"].update(edition="2O19")),
    "edition as a number": _edited(lambda m: m["provenance"].update(edition=2019)),
    "no time": _edited(lambda m: m["provenance"].update(created="yesterday")),
    "entry lost": _edited(lambda m: m["layers"].pop("ss")),
    "entry renamed": _edited(lambda m: m["layers"].update(SS=m["layers"].pop("ss"))),
    "another layer's file": _edited(lambda m: m["layers"]["ss"].update(file="s1.tif")),
    "a file elsewhere": _edited(lambda m: m["layers"]["ss"].update(file="../ss.tif")),
    "another unit": _edited(lambda m: m["layers"]["ss"].update(unit="gal")),
    "version 0": _edited(lambda m: m.update(format_version=0)),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_is_an_error_that_can_be_listed_and_removed(damage):
    folder = install().folder
    assert ss() == 0.5
    DAMAGE[damage](folder)
    with pytest.raises(PackError, match=r'is damaged.*Remove "2019-mine" with `remove_map'):
        ss()
    assert [each.folder for each in list_packs() if each.damage] == [folder]
    remove_pack("2019-mine")
    assert installed_atlas().packs == bundled_packs()


@pytest.mark.parametrize("inside", ["", "notes.txt", "2019-old/manifest.json"])
def test_a_stray_folder_is_listed_and_not_used(home, inside):
    install()
    path = home / "packs" / "backup" / inside
    (path.parent if inside else path).mkdir(parents=True)
    path.touch()
    assert ss() == 0.5
    [stray] = [each for each in list_packs() if each.damage]
    assert "backup is not a map pack" in stray.damage.en


def test_a_later_format_asks_for_an_upgrade():
    edit_manifest(install().folder, lambda m: m.update(format_version=3, layers="new"))
    with pytest.raises(PackError, match=r"format version 3.*Upgrade"):
        ss()


def _places(document):
    for key, inner in document.items() if isinstance(document, dict) else enumerate(document):
        yield document, key
        if isinstance(inner, dict | list):
            yield from _places(inner)


JUNK = [None, True, -1, 1e400, "", "x\0", [], [[]], {}, {"type": "Point"}]


@pytest.mark.parametrize("file", ["2019-frozen/manifest.json", "2002-frozen/zone.geojson"])
@given(st.data())
def test_no_edit_gives_anything_but_a_pack_or_a_pack_error(tmp_path_factory, file, data):
    path = shutil.copytree(FROZEN, tmp_path_factory.mktemp("edit") / "packs") / file
    document = json.loads(path.read_bytes())
    places = list(_places(document))
    holder, key = places[data.draw(st.integers(0, len(places) - 1))]
    holder[key] = data.draw(st.sampled_from(JUNK))
    path.write_text(json.dumps(document))
    if path.name != "manifest.json":
        digest = hashlib.sha256(path.read_bytes()).hexdigest()
        edit_manifest(path.parent, lambda m: m["checksums"].update({path.name: digest}))
    try:
        pack = Pack(path.parent)
        pack.check()
    except PackError:
        return
    assert pack.entries.keys() == Pack(FROZEN / path.parent.name).entries.keys()


@pytest.mark.parametrize("name", ["sni2019", "", ".", "..", "../keep", "2019-mine/..", "2019-*"])
def test_only_a_users_own_pack_can_be_removed(home, name):
    install()
    (home / "keep").mkdir()
    before = contents(home)
    for typed in (name, str(home / "keep")):
        with pytest.raises(InvalidInputError, match=r"bundled|No pack is named"):
            remove_pack(typed)
    assert contents(home) == before


@pytest.mark.skipif(os.name == "nt", reason="links need a privilege there")
def test_a_linked_pack_is_unlinked_and_a_dangling_link_is_damage(home, tmp_path):
    shared = install().folder.rename(tmp_path / "shared")
    for name in ("one", "two"):
        (home / "packs" / name).symlink_to(shared)
    remove_pack("one")
    assert ss() == 0.5
    shutil.rmtree(shared)
    with pytest.raises(PackError, match='Remove "two"'):
        ss()
