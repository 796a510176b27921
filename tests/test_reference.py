"""The public interface explains itself, since the reference is made from its docstrings."""

import dataclasses
import inspect
import re
import sys
from pathlib import Path

import griffe
import pytest

import hazard
from hazard.quantities import TERMS

PUBLIC = {name: getattr(hazard, name) for name in hazard.__all__}
FUNCTIONS = [name for name, thing in PUBLIC.items() if not isinstance(thing, type)]


def sections_of(thing):
    docstring = griffe.Docstring(inspect.cleandoc(thing.__doc__ or ""))
    return docstring.parse("google", warnings=False, returns_named_value=False)


def fields_of(kind):
    if dataclasses.is_dataclass(kind):
        names = [field.name for field in dataclasses.fields(kind)]
    else:
        names = getattr(kind, "_fields", None) or getattr(kind, "model_fields", ())
    # The fields of an Evaluation hold the pipeline's codes; its columns are the interface.
    return [name for name in names if name[0] != "_" and kind is not hazard.Evaluation]


def described(thing, kinds=("parameters", "attributes")):
    owners = thing.__mro__ if isinstance(thing, type) else [thing]
    sections = [s for owner in owners for s in sections_of(owner) if s.kind.value in kinds]
    return {item.name.lstrip("*") for section in sections for item in section.value}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_describes_its_arguments_and_result(name):
    function = PUBLIC[name]
    signature = inspect.signature(function)
    assert set(signature.parameters) - described(function) == set()
    if signature.return_annotation not in (None, "None"):
        assert described(function, ["returns"])


@pytest.mark.parametrize("name", sorted(PUBLIC.keys() - FUNCTIONS))
def test_a_type_describes_its_fields(name):
    kind = PUBLIC[name]
    assert kind.__doc__
    assert set(fields_of(kind)) - described(kind) == set()


@pytest.mark.parametrize("name", sorted(PUBLIC.keys() - {"Draft"}))  # a draft is read as a dict
def test_every_type_that_is_taken_or_returned_is_exported(name):
    thing = PUBLIC[name]
    annotations = inspect.get_annotations(thing)
    if isinstance(thing, type):
        annotations = {key: annotations.get(key) for key in fields_of(thing)}
    scope = vars(sys.modules[thing.__module__])
    named = [scope.get(word) for word in re.findall(r"\w+", str([*annotations.values()]))]
    ours = {kind for kind in named if isinstance(kind, type) and kind.__module__[:7] == "hazard."}
    assert ours - set(PUBLIC.values()) == set()


def test_the_table_of_symbols_is_current():
    page = (Path(__file__).parents[1] / "docs/reference.md").read_text("utf-8")
    for name, term in TERMS.items():
        assert (
            f"| `{name}` | {term.symbol} | {term.unit} | {term.name.en} | {term.name.id} |" in page
        )
