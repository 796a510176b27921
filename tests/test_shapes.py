from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import orjson
import pytest

from hazard.arrays import Floats
from hazard.shapes import Key, Shape, Shaped
from hazard.text import Text
from hazard_api.http.answers import answer
from hazard_api.http.responses import json_in


class Face(StrEnum):
    TOP = "top"


@dataclass
class Member(Shaped):
    """A member.

    Attributes:
        label: What it is called. None if it has
            no name.
    """

    label: Text | None
    face: Face

    _shape = Shape("name face", name="label")


@dataclass
class Beam(Member):
    moments: Floats
    camber: float | None = None

    _shape = Shape("moments spans camber", moments=Key(decimals=1), camber=Key(optional=True))

    @property
    def spans(self) -> int:
        """How many there are."""
        return len(self.moments) - 1


BEAM = Beam(Text("beam", "balok"), Face.TOP, np.array([-0.01, 12.34]))


def test_a_shape_gives_plain_values_in_one_language():
    expected = '{"name":"balok","face":"top","moments":[0.0,12.3],"spans":1}'
    assert repr(BEAM.to_dict("id")) == repr(orjson.loads(expected))
    assert json_in("id", BEAM).body.decode() == expected


def test_the_schema_follows_the_annotations_and_the_docstrings():
    schema = answer(Beam).model_json_schema()
    keys = schema["properties"]
    assert (schema["title"], schema["required"]) == ("BeamOut", [*BEAM.to_dict()])
    assert keys["name"]["description"] == "What it is called. Null if it has no name."
    assert keys["name"]["anyOf"] == [{"type": "string"}, {"type": "null"}]
    assert (keys["spans"]["type"], keys["spans"]["description"]) == (
        "integer",
        "How many there are.",
    )
    assert keys["moments"]["items"] == {"type": "number"}


def test_a_source_for_a_key_that_is_not_listed_is_refused():
    with pytest.raises(TypeError, match="nmae"):
        Shape("name", nmae="label")
