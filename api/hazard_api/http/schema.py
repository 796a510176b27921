"""Finishing the OpenAPI document: every operation's errors are problems."""

from __future__ import annotations

from typing import Any

from fastapi import FastAPI
from pydantic import BaseModel

from hazard_api.http.problems import MEDIA_TYPE, Problem

_REFERENCE = "#/components/schemas/{model}"
_ERRORS = {
    "422": "An input is wrong. `field` names it and `detail` says how to mend it.",
    "4XX": "The request is malformed, names nothing that exists, or is past a limit.",
}


def describe_errors(app: FastAPI) -> None:
    """FastAPI documents its own error shape, which this service never sends."""
    document = app.openapi()  # FastAPI keeps this very object
    schemas = document["components"]["schemas"]
    for unused in ("HTTPValidationError", "ValidationError"):
        schemas.pop(unused, None)
    content = {MEDIA_TYPE: {"schema": _add_model(schemas, Problem)}}
    for path in document["paths"].values():
        for operation in path.values():
            responses = operation["responses"]
            if responses.pop("422", None) or "requestBody" in operation:
                responses |= {status: {"description": text} for status, text in _ERRORS.items()}
            for status, response in responses.items():
                if status.startswith("4"):
                    response["content"] = content


def _add_model(schemas: dict[str, Any], model: type[BaseModel]) -> dict[str, str]:
    schema = model.model_json_schema(ref_template=_REFERENCE)
    for name, part in {**schema.pop("$defs", {}), model.__name__: schema}.items():
        schemas.setdefault(name, part)
    return {"$ref": _REFERENCE.format(model=model.__name__)}
