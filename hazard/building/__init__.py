"""From the site to the building: soil logs, lateral force, drift and records."""
