"""The response of a storey model: one sideways freedom a floor, in one direction."""
