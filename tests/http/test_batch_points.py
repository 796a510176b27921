"""Points that are sent as JSON."""

import pytest


@pytest.mark.slow
def test_nested_values_come_back_as_they_went_in(client):
    points = [
        {"lat": -2.99, "lon": 104.76, "tags": {"a": [1, None]}, "text": "[1]"},
        {"lat": -6.91, "lon": 107.61, "tags": "none", "text": "{"},
    ]
    rows = client.post("/v1/batch", json={"points": points}).json()["rows"]
    assert [{name: row[name] for name in points[0]} for row in rows] == points
