"""The installed maps: a user's packs laid over the bundled ones."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Sequence
from functools import cache, lru_cache
from pathlib import Path

import numpy as np
import platformdirs

import hazard_data
from hazard.arrays import Floats
from hazard.atlas.layer import Layer
from hazard.atlas.pack import Pack
from hazard.atlas.samples import Method, Samples, sample_layers
from hazard.errors import PackError


class Atlas:
    """Packs in order of precedence. It holds arrays, not open files, so threads can share it."""

    def __init__(self, packs: Iterable[Pack]) -> None:
        self.packs = tuple(packs)

    def packs_of(self, edition: str) -> tuple[Pack, ...]:
        return tuple(pack for pack in self.packs if pack.provenance.edition == edition)

    def layers_of(self, edition: str, name: str) -> list[Layer]:
        """Every installed map of one quantity, the governing one first."""
        return [pack.layer(name) for pack in self.packs_of(edition) if name in pack.entries]

    def load(self) -> Atlas:
        """Read and check every layer now, as a server does before it takes requests."""
        for pack in self.packs:
            for name in pack.entries:
                pack.layer(name)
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


def user_packs_folder() -> Path:
    home = os.environ.get("SNI_HAZARD_HOME") or platformdirs.user_data_dir("sni-hazard", False)
    return Path(home).expanduser() / "packs"


def user_pack_folders() -> list[Path]:
    """Folders whose name starts with a dot are installations in progress, and do not count."""
    root = user_packs_folder()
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
        raise PackError(f"The map folder {root} cannot be read: {error.strerror}.") from error


@cache
def bundled_packs() -> tuple[Pack, ...]:
    folders = sorted(hazard_data.PACKS.iterdir(), reverse=True)
    return tuple(Pack(folder) for folder in folders if folder.is_dir())


def installed_atlas() -> Atlas:
    """The maps as they are on disk now. Unchanged packs are not read twice."""
    return _open_atlas(tuple((folder, _stamp(folder)) for folder in user_pack_folders()))


def newest_first(packs: Iterable[Pack]) -> list[Pack]:
    return sorted(packs, key=lambda pack: pack.created, reverse=True)


@lru_cache(maxsize=2)
def _open_atlas(stamped_folders: tuple[tuple[Path, Hashable], ...]) -> Atlas:
    own = newest_first(Pack(folder) for folder, _ in stamped_folders)
    return Atlas([*own, *bundled_packs()])


def _stamp(folder: Path) -> Hashable:
    """Changes whenever a file of the pack does."""
    try:
        with os.scandir(folder) as files:
            return frozenset((f.name, f.stat().st_mtime_ns, f.stat().st_size) for f in files)
    except OSError:
        return object()  # never cached, so that opening the pack reports any damage
