"""Every pack on disk, whether or not it can be opened."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from hazard.atlas.atlas import bundled_packs, is_stray, newest_first, user_pack_folders
from hazard.atlas.pack import Pack
from hazard.errors import PackError
from hazard.text import Text


@dataclass(frozen=True, slots=True)
class Listing:
    """`pack` is None if the manifest cannot be used. `damage` is None if all is well."""

    folder: Path
    pack: Pack | None
    bundled: bool
    damage: Text | None

    @property
    def edition(self) -> str | None:
        return self.pack.provenance.edition if self.pack else None


def list_packs(*, check: bool = True) -> list[Listing]:
    """Packs that cannot be opened, then the rest in order of precedence.

    Without `check`, only damage to a manifest shows, and stray folders are left out.
    """
    unopened, own = [], []
    for folder in user_pack_folders():
        if is_stray(folder):
            stray = Text("The folder {folder} is not a map pack, so it is not used.")
            unopened += [Listing(folder, None, False, stray.format(folder=folder))] if check else []
            continue
        try:
            own.append(Pack(folder))
        except PackError as error:
            unopened.append(Listing(folder, None, False, error.text))
    return unopened + [
        Listing(pack.folder, pack, pack not in own, _damage(pack) if check else None)
        for pack in (*newest_first(own), *bundled_packs())
    ]


def _damage(pack: Pack) -> Text | None:
    try:
        Pack(pack.folder).check()  # a copy, so that the layers do not stay in memory
    except PackError as error:
        return error.text
    return None
