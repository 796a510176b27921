"""Making maps: bands, contours, points and pictures become grids and zones."""
