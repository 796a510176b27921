"""Maps on disk and in memory: packs, grids, zones, sampling and coverage."""
