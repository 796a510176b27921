"""A picture held against what is known of its map."""

from types import SimpleNamespace

import numpy as np

from hazard.mapping.digitising.reference import agreement_with, references_of


def test_the_cities_that_a_picture_disagrees_with_are_named():
    """All of this picture is zone 3, which is published for Jakarta and Medan only."""
    place = SimpleNamespace(pixel=lambda lon, lat: np.array([lon - 94, 8 - lat]))
    found = agreement_with(
        references_of("2002")["zone"],
        SimpleNamespace(georeference=place),
        np.zeros((20, 48), np.intp),
        [SimpleNamespace(ends=(3, 3))],
    )
    assert found.text.en.endswith("Check the picture at Bengkulu, Mataram, Padang.")
