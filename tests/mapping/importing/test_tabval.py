"""No real TABVAL.BIN is at hand. The bundled map stands in, as it fits the official points."""

import numpy as np
import pytest

import hazard
from hazard.atlas.atlas import Atlas, bundled_packs
from hazard.atlas.coverage import Ground, ground_at
from hazard.errors import InvalidInputError
from hazard.mapping.importing.importer import import_map
from tests.mapping.importing.fields import PLANE, geotiff, installed, qualities, sample

pytestmark = pytest.mark.usefixtures("home")


@pytest.fixture(scope="module")
def nodes():
    """Indexed by longitude, latitude from the south, and PGA, Ss, S1, 0, 0, TL."""
    lon, lat = np.meshgrid(np.arange(940, 1421) / 10, np.arange(-120, 81) / 10, indexing="ij")
    found = Atlas(bundled_packs()).sample("2019", ["pga", "ss", "s1"], lat.ravel(), lon.ravel())
    nodes = np.zeros((481, 201, 6))
    for column, name in enumerate(["pga", "ss", "s1"]):
        nodes[..., column] = found[name].value.reshape(lon.shape)
    nodes[..., 5] = np.where(lat < -4, 20, 12)
    return nodes


def saved(folder, nodes, name="TABVAL.BIN"):
    (folder / name).write_bytes(nodes.astype("<f8").tobytes())
    return folder / name


def test_a_genuine_file_is_official_node_for_node(tmp_path, nodes):
    imported = import_map(saved(tmp_path, nodes, "copy.dat"), 2019)
    assert [each.layer for each in imported.agreement] == ["ss", "s1", "pga"]
    assert imported.agreement[0].points > 800
    for name, column in {"pga": 0, "ss": 1, "s1": 2, "tl": 5}.items():
        found = sample(name, [94, 142, 106.8], [-12, 8, -6.2]).value
        assert found == pytest.approx(nodes[[0, 480, 128], [0, 200, 58], column], abs=1e-6)
    result = hazard.lookup(-6.2, 106.8)
    assert {value.quality for value in result.hazard.values()} == {"official"}
    assert not result.is_estimate


def test_a_few_points_that_disagree_do_not_matter(tmp_path, nodes):
    spoilt = np.where(np.random.default_rng(0).random((481, 201, 1)) < 0.015, 0.4, 1)
    import_map(saved(tmp_path, nodes * spoilt), 2019)
    assert qualities("ss", 107, -7) == {"official"}


def test_gaps_leave_a_grid_official_and_pull_no_value_down(tmp_path, nodes):
    lon, lat = np.meshgrid(np.arange(940, 1421) / 10, np.arange(-120, 81) / 10, indexing="ij")
    gappy = nodes.copy()
    gappy[ground_at(lat, lon) != Ground.LAND, 1] = 0  # the sea, though its S1 and PGA stay
    gappy[lon > 109, 5] = 0
    import_map(saved(tmp_path, gappy), 2019)

    inland = hazard.lookup(-7.5, 110.5)
    assert (inland.quality, inland.hazard["tl"]) == ("official", None)
    assert "tl_unknown" in [notice.code for notice in inland.notices]
    # TL steps from 20 to 12 s between 4.1° and 4° S.
    assert sample("tl", [104, 104], [-4.06, -4.04]).value.tolist() == [20, 12]

    ss = gappy[..., 1]
    column, row = np.nonzero((ss[:, :-1] > 0) & (ss[:, 1:] == 0))
    off_coast = lon[column, row], lat[column, row] + 0.04
    for name, at in {"ss": 1, "s1": 2}.items():
        assert sample(name, *off_coast).value == pytest.approx(nodes[column, row, at], abs=1e-5)


def test_a_grid_with_no_tl_at_all_is_official(tmp_path, nodes):
    import_map(saved(tmp_path, nodes * [1, 1, 1, 1, 1, 0]), 2019)
    assert qualities("ss", 107, -7) == {"official"}


def _halved_in_papua(nodes):
    return np.concatenate([nodes[:400], nodes[400:] / 2])


FAULTS = {
    "transposed": (lambda n: n.transpose(1, 0, 2), "transposed"),
    "north first": (lambda n: n[:, ::-1], "flipped north to south"),
    "east first": (lambda n: n[::-1], "flipped east to west"),
    "Ss for S1": (lambda n: n[..., [0, 2, 1, 3, 4, 5]], "columns seem to be in another order"),
    "PGA for S1": (lambda n: n[..., [2, 1, 0, 3, 4, 5]], "S1 at"),
    "TL elsewhere": (lambda n: n[..., [0, 1, 2, 5, 4, 3]], "TL is missing"),
    "5% high": (lambda n: n * 1.05, r"1\.0[456]\d* times"),
    "%g": (lambda n: n * 100, "times the official ones"),
    "PGA alone high": (lambda n: n * [1.15, 1, 1, 1, 1, 1], "PGA at"),
    "one node north": (lambda n: np.roll(n, 1, axis=1), "official points"),
    "one node east": (lambda n: np.roll(n, 1, axis=0), "official points"),
    "big-endian": (lambda n: n.byteswap(), "big-endian"),
    "wrong in the east": (_halved_in_papua, "one part of the country"),
    "zeros": (np.zeros_like, "missing or out of range on 100%"),
    "NaN": (lambda n: n * np.nan, "missing or out of range on 100%"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_file_that_disagrees_is_refused_with_the_reason(tmp_path, nodes, fault):
    spoil, cause = FAULTS[fault]
    with pytest.raises(InvalidInputError, match=cause):
        import_map(saved(tmp_path, spoil(nodes)), 2019)
    assert installed() == []


def test_force_installs_it_as_imported(tmp_path, nodes):
    imported = import_map(saved(tmp_path, nodes[:, ::-1]), 2019, force=True)
    assert {entry.quality for entry in imported.pack.entries.values()} == {"imported"}
    assert "flipped" in imported.notes[0]


def test_the_size_and_the_edition_must_be_right(tmp_path, nodes):
    with pytest.raises(InvalidInputError, match="4,640,688"):
        import_map(saved(tmp_path, nodes[1:]), 2019, force=True)
    with pytest.raises(InvalidInputError, match="2019 edition"):
        import_map(saved(tmp_path, nodes), 2012, force=True)


def test_overruling_the_official_grid_is_pointed_out(tmp_path, nodes):
    import_map(saved(tmp_path, nodes), 2019)
    notes = import_map(geotiff(tmp_path / "ss.tif", PLANE), 2019).notes
    assert any("overrules the official 2019-tabval" in note for note in notes)
