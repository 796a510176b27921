"""What FastAPI cannot tell from the routes' signatures, added to the OpenAPI document."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from fastapi import FastAPI
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from hazard.quantities import Quantity
from hazard.sites.lookup import lookup
from hazard_api.http.answers import answer
from hazard_api.http.batches.query import PointsIn
from hazard_api.http.problems import MEDIA_TYPE, Problem
from hazard_api.http.workers.jobs import Job, job_of

Node = dict[str, Any]

_REFERENCE = "#/components/schemas/{model}"
_ERRORS = {
    "422": "An input is wrong. `field` names it and `detail` says how to correct it.",
    "4XX": "The request is malformed, names nothing that exists, or is past a limit.",
}
_OF_JOBS = {
    "413": "The body, what it holds or the time that it takes is past a limit.",
    "422": _ERRORS["422"],
    "429": "The server is busy. Try again after `Retry-After` seconds.",
}
# Clients are generated from the names of schemas, so a name that was released never goes.
FORMER_NAMES = {
    "Outcome": "CheckResult",
    "BuildingIn": "Building",
    "Factors2002In": "Factors2002",
    "OwnSystemIn": "OwnSystem",
    "StoreyDriftOut": "StoreyDrift",
    "StoreyForceOut": "StoreyForce",
    "StoreyIn": "Storey",
    "hazard_api__http__building_models__CheckOut": "CheckRowOut",
    "hazard_api__http__building_models__ComponentOut": "ComponentForceOut",
    "hazard_api__http__dynamics_models__DesignOut": "DisplacementDesignOut",
    "hazard_api__http__models__DesignOut": "DesignOut",
    "hazard_api__http__record_models__CheckOut": "CheckOut",
    "hazard_api__http__record_models__ComponentOut": "MatchedComponentOut",
}
_A_FILE = {"type": "string", "format": "binary"}
FORM_WITH_FILE = {
    "multipart/form-data": {
        "schema": {"type": "object", "required": ["file"], "properties": {"file": _A_FILE}}
    }
}


def finish_openapi(app: FastAPI) -> None:
    document = app.openapi()  # FastAPI keeps this very object
    schemas = document["components"]["schemas"]
    for never_sent in ("HTTPValidationError", "ValidationError"):
        schemas.pop(never_sent, None)
    jobs = {route.name: job_of(route.endpoint) for route in app.state.routes}
    bodies = [job.body for job in jobs.values() if job and job.body]
    # `QuantityOut` was released, though answers hold only its subclasses.
    unseen: list[type[Any]] = [PointsIn, Problem, answer(Quantity), *bodies]
    _add_models(schemas, [each for each in unseen if issubclass(each, BaseModel)])
    for path in document["paths"].values():
        for operation in path.values():
            if job := jobs.get(operation["operationId"]):
                _describe_job(operation, job)
            _describe_errors(operation)
            for parameter in operation.get("parameters", ()):
                _make_fit_for_a_form(parameter)
    schemas["LookupOut"]["examples"] = [lookup(ss=0.3, s1=0.25, site_class="SD").to_dict()]
    for former, name in FORMER_NAMES.items():
        notice = {"title": former, "description": f"Use `{name}`.", "deprecated": True}
        schemas[former] = schemas[name] | notice


def _add_models(schemas: Node, models: Iterable[type[BaseModel]]) -> None:
    _, found = models_json_schema(
        [(each, "validation") for each in models], ref_template=_REFERENCE
    )
    for name, schema in found["$defs"].items():
        schemas.setdefault(name, schema)


def _reference_to(model: type) -> Node:
    return {"$ref": _REFERENCE.format(model=model.__name__)}


def _describe_job(operation: Node, job: Job) -> None:
    """FastAPI never sees the body of a route that runs in a worker."""
    operation["responses"] |= {status: {"description": text} for status, text in _OF_JOBS.items()}
    if job.body and issubclass(job.body, BaseModel):
        content = {"application/json": {"schema": _reference_to(job.body)}}
        operation["requestBody"] = {"required": True, "content": content}
    elif job.body:
        operation.setdefault("requestBody", {"required": True, "content": FORM_WITH_FILE})


def _describe_errors(operation: Node) -> None:
    responses = operation["responses"]
    if responses.pop("422", None):
        responses |= {status: {"description": text} for status, text in _ERRORS.items()}
    for status, response in responses.items():
        if status.startswith("4"):
            response["content"] = {MEDIA_TYPE: {"schema": _reference_to(Problem)}}


def _make_fit_for_a_form(parameter: Node) -> None:
    """An address has no null, and /docs fills a box only from the parameter's own example."""
    schema = parameter["schema"]
    kinds = [kind for kind in schema.pop("anyOf", ()) if kind != {"type": "null"}]
    if kinds:
        schema |= kinds[0] if len(kinds) == 1 else {"anyOf": kinds}
    if schema.get("examples") and "examples" not in parameter:
        parameter.setdefault("example", schema["examples"][0])
