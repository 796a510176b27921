"""A list of existing buildings, ranked by how far today's demand exceeds that of their design."""
