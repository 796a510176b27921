"""The 2019 map, estimated from official values at points with the 2012 map as a guide."""
