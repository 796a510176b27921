"""Positions as people type them: coordinates, reference systems, map links and place names."""
