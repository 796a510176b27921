"""What people look at: the viewer, tiles, plots, exports and the report."""
