"""Refusing a value that cannot be what it claims to be."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from enum import StrEnum
from functools import cache
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeVar, cast

from hazard.errors import HazardError, InvalidInputError
from hazard.text import Text, joined, quoted, verbatim

if TYPE_CHECKING:
    from pydantic import TypeAdapter

Choice = TypeVar("Choice", bound=StrEnum)
Model = TypeVar("Model")
PydanticError = Mapping[str, Any]
Steps = Sequence[str | int]

UNKNOWN_KEY_ERRORS = ("extra_forbidden", "unexpected_keyword_argument")
OBJECT_ERRORS = ("dict_type", "model_type", "model_attributes_type", "dataclass_type")
_WORDING = {
    "missing": Text("{field} is required."),
    **dict.fromkeys(UNKNOWN_KEY_ERRORS, Text("{field} is not a known key.")),
    "json_invalid": Text("The body is not valid JSON: {error}."),
    **dict.fromkeys(
        ("float_parsing", "float_type", "finite_number"),
        Text("{field} must be a number, not {typed}."),
    ),
    **dict.fromkeys(
        ("int_parsing", "int_type", "int_from_float", "int_parsing_size"),
        Text("{field} must be a whole number, not {typed}."),
    ),
    **dict.fromkeys(("bool_parsing", "bool_type"), Text("{field} must be true or false.")),
    **dict.fromkeys(
        ("enum", "literal_error"), Text("{field} must be one of {expected}, not {typed}.")
    ),
    **dict.fromkeys(OBJECT_ERRORS, Text("{field} must hold keys with values.")),
    "string_type": Text("{field} must be text."),
    **dict.fromkeys(("list_type", "tuple_type"), Text("{field} must be a list.")),
    "greater_than": Text("{field} must be above {gt}."),
    "greater_than_equal": Text("{field} must be at least {ge}."),
    "less_than": Text("{field} must be below {lt}."),
    "less_than_equal": Text("{field} must be at most {le}."),
    "string_too_long": Text("{field} may have at most {max_length} characters."),
    "too_long": Text("{field} may have at most {max_length} items."),
    "too_short": Text("{field} needs {min_length} or more items."),
}


def check_number(name: str, value: object, low: float, high: float, unit: str = "") -> None:
    number = value if isinstance(value, Real) and not isinstance(value, bool) else None
    if number is not None and number <= high and not number < low:
        return
    shown = quoted(value) if number is None else quoted(value).strip('"')
    message = Text("{name} must be a number from {low} to {high}{unit}, not {value}.").format(
        name=name, low=float(low), high=float(high), unit=f" {unit}".rstrip(), value=shown
    )
    raise InvalidInputError(message, name)


def check_optional(name: str, value: object, low: float, high: float, unit: str = "") -> None:
    if value is not None:
        check_number(name, value, low, high, unit)


def choose(name: str, value: object, choices: type[Choice]) -> Choice:
    try:
        return choices("-".join(str(value).casefold().replace("_", " ").split()))
    except ValueError:
        message = Text("{name} must be one of {choices}, not {value}.").format(
            name=name, choices=", ".join(choices), value=quoted(value)
        )
        raise InvalidInputError(message, name) from None


@contextmanager
def located(where: Text | str, field: str | None = None) -> Iterator[None]:
    """Start an error's message with the file, row or storey that it is about."""
    try:
        yield
    except InvalidInputError as error:
        prefix = Text("{where}:").format(where=where)
        placed = type(error)(prefix + error.text, field or error.field)
        vars(placed).update(vars(error) | vars(placed))
        raise placed from None


def validated(model: type[Model], document: object) -> Model:
    """The keys of a user's file as a Pydantic model or dataclass.

    Raises:
        InvalidInputError: One sentence on the first fault, such as "storeys, entry 2: height is
            not a known key. Did you mean height_m?". A validator's own error keeps its class.
    """
    from pydantic import ValidationError

    adapter: TypeAdapter[Model] = adapter_of(cast(type, model))
    try:
        return adapter.validate_python(document)
    except ValidationError as errors:
        error = first_error(errors.errors())
    steps = [step for step in error["loc"] if step != "[key]"]
    key = next((step for step in reversed(steps) if isinstance(step, str)), None)
    named = _describe(steps[-1]) if steps else Text("The file")
    message, own = explain(error, named), (error.get("ctx") or {}).get("error")
    if error["type"] in UNKNOWN_KEY_ERRORS:
        message += _suggest_key(adapter.json_schema(), steps)
    elif error["type"] in ("list_type", "tuple_type") and isinstance(error["input"], dict):
        message += Text("In TOML, write [[{key}]] above each entry.").format(key=key)
    if not isinstance(own, InvalidInputError):
        own = InvalidInputError(message, key)
    if message.en.startswith(f"{named.en} "):
        steps = steps[:-1]
    if not steps:
        raise own
    with located(joined(map(_describe, steps)), own.field or key):
        raise own


@cache
def adapter_of(model: type) -> TypeAdapter[Any]:
    from pydantic import TypeAdapter  # a lookup has no use for Pydantic

    return TypeAdapter(model)


def first_error(errors: Sequence[PydanticError]) -> PydanticError:
    """The one of Pydantic's errors to report. A misspelt key explains a missing one."""
    return min(errors, key=lambda error: error["type"] not in UNKNOWN_KEY_ERRORS)


def explain(error: PydanticError, field: Text | str) -> Text:
    """One of Pydantic's errors as a plain sentence, in which the input is called `field`."""
    context = dict(error.get("ctx") or {})
    if isinstance(own := context.get("error"), HazardError):
        return own.text
    if "expected" in context:
        context["expected"] = str(context["expected"]).replace("'", "").replace(" or ", ", ")
    typed = error.get("input")
    shown = {dict: "{…}", list: "[…]", type(None): "null"}.get(type(typed)) or quoted(typed)
    message = error["msg"].removeprefix("Value error, ").rstrip(".")
    details = {**context, "field": field, "typed": shown, "message": message}
    return _WORDING.get(error["type"], Text("{field} is not valid: {message}.")).format(**details)


def _describe(step: str | int) -> Text:
    return (
        Text("entry {number}").format(number=step + 1)
        if isinstance(step, int)
        else verbatim(quoted(step)[1:-1])
    )


def _suggest_key(schema: Mapping[str, Any], steps: Steps) -> Text:
    known, key = _keys_at(schema, schema, steps[:-1]), str(steps[-1])[:100]
    # In TOML, a key below a [table] line belongs to that table.
    if key in _keys_at(schema, schema, ()):
        return Text("Move it to the top, above the first line in [brackets].")
    near = get_close_matches(key.casefold(), known, n=1, cutoff=0.7)
    return (
        Text("Did you mean {key}?").format(key=near[0])
        if near
        else Text("Use {keys}.").format(keys=", ".join(known))
    )


def _keys_at(schema: Mapping[str, Any], node: Mapping[str, Any], steps: Steps) -> list[str]:
    """The keys that a JSON schema allows, `steps` below one of its nodes."""
    if "$ref" in node:
        return _keys_at(schema, schema["$defs"][node["$ref"].rpartition("/")[2]], steps)
    if kinds := node.get("anyOf") or node.get("oneOf"):
        return list(dict.fromkeys(key for kind in kinds for key in _keys_at(schema, kind, steps)))
    if not steps:
        return list(node.get("properties", ()))
    inner = node.get("properties", {}).get(steps[0]) or node.get("items")
    inner = inner or node.get("additionalProperties")
    # A step that names nothing is the tag of a union.
    return _keys_at(schema, inner if isinstance(inner, dict) else node, steps[1:])


def without_blanks(given: Any) -> Any:
    """A form sends its empty boxes too. What is no mapping is left for Pydantic to refuse."""
    if not isinstance(given, Mapping):
        return given
    return {key: value for key, value in given.items() if value is not None and value != ""}
