"""The click-a-location map, and the parts that it shares with the self-contained maps."""
