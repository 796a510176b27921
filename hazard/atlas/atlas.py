"""The installed maps: a user's packs laid over the bundled ones."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Sequence
from functools import cache, cached_property, lru_cache
from pathlib import Path

import numpy as np
import platformdirs

import hazard_data
from hazard.arrays import Floats
from hazard.atlas.faults import FAULTS, FaultMap
from hazard.atlas.grid import NATIONAL_GRID, Grid
from hazard.atlas.layer import UNITS, Layer
from hazard.atlas.pack import MANIFEST, Pack
from hazard.atlas.samples import Method, Samples, sample_layers
from hazard.errors import PackError
from hazard.text import Text

Stamps = tuple[tuple[Path, Hashable], ...]


class Atlas:
    """The maps and faults that lookups read.

    It holds arrays, not open files, so threads can share it. A function that takes an `atlas`
    uses `installed_atlas()` if it is given none.

    Args:
        packs: Opened packs. Within an edition, the first that has a value at a site gives it.

    Attributes:
        all_packs: Those packs, in order.
        packs: The ones that hold an edition's map.
        fault_packs: The ones that hold faults.
    """

    def __init__(self, packs: Iterable[Pack]) -> None:
        self.all_packs = tuple(packs)
        self.packs = tuple(pack for pack in self.all_packs if FAULTS not in pack.entries)
        self.fault_packs = tuple(pack for pack in self.all_packs if FAULTS in pack.entries)

    @cached_property
    def faults(self) -> FaultMap | None:
        """The faults of every pack together, or None if none are installed."""
        return FaultMap([pack.faults for pack in self.fault_packs]) if self.fault_packs else None

    def packs_of(self, edition: str) -> tuple[Pack, ...]:
        """The packs of one edition, the governing one first."""
        return tuple(pack for pack in self.packs if pack.provenance.edition == edition)

    def layers_of(self, edition: str, name: str) -> list[Layer]:
        """Every installed map of one quantity, the governing one first."""
        return [pack.layer(name) for pack in self.packs_of(edition) if name in pack.entries]

    def load(self) -> Atlas:
        """Read and check every layer now, as a server does before it takes requests."""
        for pack in self.packs:
            for name in pack.entries:
                pack.layer(name)
        if self.faults is not None:
            self.faults.build_index()
        return self

    def sample(
        self,
        edition: str,
        names: Sequence[str],
        lat: Floats,
        lon: Floats,
        method: Method = Method.BILINEAR,
    ) -> dict[str, Samples]:
        """Each layer from the first pack that has data at each position."""
        found: dict[str, Samples] = {}
        for index, pack in enumerate(self.packs_of(edition)):
            held = [name for name in names if name in pack.entries]
            for name in found.keys() & held:
                gaps = np.flatnonzero(np.isnan(found[name].value) & ~np.isnan(lat))
                if gaps.size:
                    layer = {name: pack.layer(name)}
                    filling = sample_layers(layer, index, lat[gaps], lon[gaps], method)
                    found[name].put(gaps, filling[name])
            fresh = {name: pack.layer(name) for name in held if name not in found}
            found |= sample_layers(fresh, index, lat, lon, method)
        return {name: found.get(name) or Samples.unknown(len(lat)) for name in names}

    def sample_nodes(
        self, edition: str, names: Sequence[str], grid: Grid = NATIONAL_GRID
    ) -> dict[str, Samples]:
        """Each layer at every node, row by row from the north-west, sea and abroad included."""
        lon, lat = np.meshgrid(grid.lons, grid.lats)
        return self.sample(edition, names, lat.ravel(), lon.ravel())


def user_packs_folder() -> Path:
    home = os.environ.get("SNI_HAZARD_HOME") or platformdirs.user_data_dir("sni-hazard", False)
    return Path(home).expanduser() / "packs"


def user_pack_folders(root: Path | None = None) -> list[Path]:
    """Folders whose name starts with a dot are installations in progress, and do not count."""
    root = root or user_packs_folder()
    try:
        # A link whose target is gone, as on an unmounted drive, is a damaged pack.
        return sorted(
            path
            for path in root.iterdir()
            if path.name[0] != "." and (path.is_dir() or (path.is_symlink() and not path.exists()))
        )
    except FileNotFoundError:
        return []
    except OSError as error:
        message = Text("The map folder {root} cannot be read: {why}.")
        raise PackError(message.format(root=root, why=error.strerror)) from error


def is_stray(folder: Path) -> bool:
    """Whether a folder holds no file of a pack. One that has lost only some is a damaged pack."""
    try:
        return not any(
            path.name == MANIFEST
            or (path.stem in (*UNITS, FAULTS) and path.suffix in (".tif", ".geojson"))
            for path in folder.iterdir()
        )
    except OSError:
        return False


@cache
def bundled_packs() -> tuple[Pack, ...]:
    folders = sorted(hazard_data.PACKS.iterdir(), reverse=True)
    return tuple(Pack(folder) for folder in folders if folder.is_dir())


def installed_atlas() -> Atlas:
    """The maps as they are on disk now. Unchanged packs are not read twice.

    Returns:
        The user's packs, the newest first, and then the bundled ones.
    """
    return open_atlas(stamp_packs(user_packs_folder()))


def stamp_packs(root: Path) -> Stamps:
    """The packs in `root`. The stamps differ once one is added, removed or changed."""
    folders = user_pack_folders(root)
    return tuple((folder, _stamp(folder)) for folder in folders if not is_stray(folder))


def newest_first(packs: Iterable[Pack]) -> list[Pack]:
    return sorted(packs, key=lambda pack: pack.created, reverse=True)


@lru_cache(maxsize=2)
def open_atlas(stamps: Stamps) -> Atlas:
    own = newest_first(Pack(folder) for folder, _ in stamps)
    return Atlas([*own, *bundled_packs()])


def _stamp(folder: Path) -> Hashable:
    """Changes whenever a file of the pack does."""
    try:
        with os.scandir(folder) as files:
            return frozenset((f.name, f.stat().st_mtime_ns, f.stat().st_size) for f in files)
    except OSError:
        return None  # opening the pack reports the damage
