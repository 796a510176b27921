"""Assertions that the tests of several routes share."""

import re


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


def unworded(document):
    """`document` without the sentences that name an argument, which each front end does its way."""
    if isinstance(document, dict):
        return {key: unworded(value) for key, value in document.items()}
    if isinstance(document, list):
        return [unworded(item) for item in document]
    return None if isinstance(document, str) and re.search(r"`|--[a-z]", document) else document
