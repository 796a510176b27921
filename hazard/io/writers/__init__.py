"""Writing tables, a part at a time."""
