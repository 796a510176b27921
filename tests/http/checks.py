"""Assertions that the tests of several routes share."""


def problem(response, status, field=..., code=None):
    """The detail of an RFC 9457 answer, once its shape is checked."""
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    body = response.json()
    assert {"type", "title", "status", "code", "detail", "field"} <= body.keys()
    assert body["status"] == status
    assert "\n" not in body["detail"]
    assert field is ... or body["field"] == field, body
    assert code is None or body["code"] == code, body
    return body["detail"]
