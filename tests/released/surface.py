"""The public surface as one line for each thing that a program may rely on.

At a release, `python -m tests.released.surface` prints the lines to add to `surface.txt`.
"""

import inspect
import io
import json
import tempfile
from contextlib import chdir, redirect_stdout
from enum import Enum
from functools import cache
from importlib import import_module
from pathlib import Path
from types import FunctionType

import numpy as np
import polars as pl
import typer.main
from fastapi.testclient import TestClient
from pydantic.dataclasses import rebuild_dataclass

import hazard
from hazard_api import cli
from hazard_api.http.app import create_app

CASES = Path(__file__).with_name("cases")
OFFICE, BOREHOLE = CASES / "office.toml", CASES / "borehole.csv"
IN_THE_MANUAL = (
    "hazard_api.http.app.create_app",
    "hazard_maps.digitising_check.write_check_picture",
    "hazard_maps.exports.spectrum_file",
    "hazard_maps.hazard_map.hazard_map",
    "hazard_maps.plots.plot_classes",
    "hazard_maps.plots.plot_editions",
    "hazard_maps.report.report_html",
    "hazard_maps.results_map.results_map",
    "hazard_maps.results_map.write_results_map",
)
# Programs read it, but only the pipeline makes one.
OPAQUE = ("Evaluation",)
SITE = ("--ss", "0.8", "--s1", "0.39", "--site-class", "SD")
JSON_COMMANDS = {
    "lookup": ("lookup", "Bandung"),
    "lookup-2002": ("lookup", "--zone", "3"),
    "compare": ("compare", "Bengkulu"),
    "soil": ("soil", BOREHOLE),
    "shear": ("shear", OFFICE, *SITE),
    "shear-compare": ("shear", OFFICE, "Bengkulu", "--compare"),
    "drift": ("drift", OFFICE, *SITE),
    "systems": ("systems",),
    "maps-list": ("maps", "list"),
    "return-period": ("return-period", "--years", "475"),
    "records-spectrum": ("records", "spectrum", "record.txt", "--unit", "g", "--period", "1"),
    "records-scale": ("records", "scale", "record.txt", "--unit", "g", "--period", "1", *SITE),
}
SHAKING = np.random.default_rng(1).normal(0, 0.05, 400)


def python_names():
    named = {f"hazard.{name}": getattr(hazard, name) for name in hazard.__all__}
    for dotted in IN_THE_MANUAL:
        module, _, name = dotted.rpartition(".")
        named[dotted] = getattr(import_module(module), name)
    for name, thing in named.items():
        yield f"python {name}"
        if not isinstance(thing, type):
            yield from _parameters(name, thing)
            continue
        if issubclass(thing, Exception):
            yield from (f"python {name} is a {base.__name__}" for base in thing.__mro__[1:-2])
        elif thing.__name__ not in OPAQUE:
            yield from _parameters(name, thing)
        yield from _members(name, thing)


def _members(name, kind):
    """Fields, properties and methods, also those that it inherits from a class of ours."""
    for base in kind.__mro__:
        if not base.__module__.startswith("hazard"):
            continue
        for member in (*vars(base), *inspect.get_annotations(base)):
            if member.startswith(("_", "model_")):
                continue
            yield f"python {name}.{member}"
            value = inspect.getattr_static(kind, member, None)
            if isinstance(value, FunctionType | classmethod | staticmethod):
                yield from _parameters(f"{name}.{member}", getattr(kind, member))
    if issubclass(kind, Enum):
        yield from (
            f"python {name}.{key} is {each.value!r}" for key, each in kind.__members__.items()
        )


def _parameters(name, function):
    if hasattr(function, "__is_pydantic_dataclass__"):
        rebuild_dataclass(function)  # until its first use, its signature is (*args, **kwargs)
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        return
    for place, parameter in enumerate(parameters):
        yield f"python {name} takes {parameter.name}"
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            yield f"python {name} takes {parameter.name} in place {place}"
        if parameter.default is not parameter.empty:
            yield f"python {name} does without {parameter.name}"
        elif parameter.kind not in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL):
            yield f"required {name} {parameter.name}"


def result_fields():
    site, office = hazard.lookup("Bandung", site_class="SD"), hazard.read_building(OFFICE)
    record, log = hazard.Record("noise", 0.02, SHAKING), hazard.read_soil_log(BOREHOLE)
    force, drift = hazard.lateral_force(office, site), hazard.check_drift(office, site)
    results = {
        "lookup()": site,
        "lookup().design": site.design,
        "lookup().hazard[]": site.hazard["ss"],
        "lookup().notices[]": site.notices[0],
        "lookup().spectrum()": site.spectrum(),
        "compare()": hazard.compare("Bengkulu"),
        "read_building()": office,
        "read_building().storeys[]": office.storeys[0],
        "parse_system()": hazard.parse_system("SRPMK"),
        "read_soil_log()": log,
        "read_soil_log().layers[]": log.layers[0],
        "classify_soil()": hazard.classify_soil(log),
        "lateral_force()": force,
        "lateral_force().figures[]": force.figures["v"],
        "lateral_force().storeys[]": force.storeys[0],
        "check_drift()": drift,
        "check_drift().storeys[]": drift.storeys[0],
        "compare_base_shear()": hazard.compare_base_shear(office, hazard.compare("Bengkulu")),
        "Record()": record,
        "response_spectrum()": hazard.response_spectrum(record, [1.0]),
        "scale_records()": hazard.scale_records([record], site, period=1.0),
        "equivalent_return_period()": hazard.equivalent_return_period(site, {50: 0.05, 2500: 0.9}),
    }
    for call, result in results.items():
        names = (name for name in dir(result) if name[0] != "_" and not name.startswith("model_"))
        yield from (f"field {call}.{name}" for name in names)


def flags(command=None, path="sni-hazard"):
    command = command or typer.main.get_command(cli._app_of(cli._MODULE_OF.values()))
    yield f"command {path}"
    for parameter in command.params:
        if parameter.param_type_name == "option":
            yield from (f"flag {path} {flag}" for flag in parameter.opts + parameter.secondary_opts)
            if parameter.required:
                yield f"required {path.replace(' ', '.')} {parameter.name}"
    for name, child in getattr(command, "commands", {}).items():
        yield from flags(child, f"{path} {name}")


@cache
def _openapi():
    return TestClient(create_app()).get("/openapi.json").json()


def schemas():
    """A generated client names its classes after the schemas, and its methods after operations."""
    for name, schema in _openapi()["components"]["schemas"].items():
        yield f"schema {name}"
        yield from (f"schema {name}.{key}" for key in schema.get("properties", ()))
        yield from (f"schema {name} may be {value}" for value in schema.get("enum", ()))
    for url, operations in _openapi()["paths"].items():
        for method, operation in operations.items():
            yield f"route {method.upper()} {url} is {operation['operationId']}"


def routes():
    document = _openapi()
    models = document["components"]["schemas"]

    def keys(schema, path, within=()):
        if (model := schema.get("$ref", "").rpartition("/")[2]) and model not in within:
            yield from keys(models[model], path, (*within, model))
        for name, field in schema.get("properties", {}).items():
            yield f"{path}.{name}"
            # An answer's `site` is a whole lookup, which has its own lines.
            if "LookupOut" not in json.dumps(field):
                yield from keys(field, f"{path}.{name}", within)
        inner = [schema.get("items"), schema.get("additionalProperties")]
        for part in (*inner, *schema.get("anyOf", ()), *schema.get("oneOf", ())):
            if isinstance(part, dict):
                yield from keys(part, path, within)

    for url, operations in document["paths"].items():
        for method, operation in operations.items():
            route = f"route {method.upper()} {url}"
            yield route
            yield from (f"{route} ?{each['name']}" for each in operation.get("parameters", ()))
            bodies = operation.get("requestBody", {}), operation["responses"].get("200", {})
            for side, body in zip(("body", "answer"), bodies, strict=True):
                for media, content in body.get("content", {}).items():
                    yield f"{route} {side} {media}"
                    yield from keys(content.get("schema", {}), f"{route} {side}")


def json_keys():
    def keys(value, path):
        if isinstance(value, dict):
            for name, inner in value.items():
                yield f"{path}.{name}"
                if name != "site":
                    yield from keys(inner, f"{path}.{name}")
        elif isinstance(value, list):
            for inner in value:
                yield from keys(inner, path)

    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        np.savetxt("record.txt", np.c_[0.02 * np.arange(len(SHAKING)), SHAKING])
        for name, arguments in JSON_COMMANDS.items():
            with redirect_stdout(io.StringIO()) as printed:
                cli.main([*map(str, arguments), "--json"])
            yield from keys(json.loads(printed.getvalue()), f"json {name} ")


def columns():
    sites = pl.DataFrame({"lat": [-3.8], "lon": [102.27], "system": ["SRPMK"], "height": [20]})
    for edition in ("2019", "2012", "2002"):
        batch = hazard.evaluate_table(sites, edition=edition)
        yield from (f"column batch {edition} {name}" for name in batch.columns)
        names = hazard.evaluate(-3.8, 102.27, edition=edition).keys()
        yield from (f"column evaluate {edition} {name}" for name in names)


PARTS = (python_names, result_fields, flags, routes, schemas, json_keys, columns)


def surface():
    return {line for part in PARTS for line in part()}


if __name__ == "__main__":
    print("\n".join(sorted(surface())))
