"""A building at a site: lateral force, drift, checks and load combinations."""
