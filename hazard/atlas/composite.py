"""The old home of `Atlas.sample_nodes`."""

from hazard.atlas.atlas import Atlas

sample_nodes = Atlas.sample_nodes
