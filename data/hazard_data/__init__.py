"""The built map packs, coastline and place names that ship in the wheel."""

from pathlib import Path

FOLDER = Path(__file__).parent
PACKS = FOLDER / "packs"
