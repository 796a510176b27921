"""Moved to `storeys`."""

from hazard.building.storeys import Floor

__all__ = ["Floor"]
