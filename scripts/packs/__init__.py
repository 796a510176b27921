"""What only builds and validates the bundled packs. None of it is needed at run time."""
