"""Reading tables and vector files as people save them, and never anything that they point at."""
