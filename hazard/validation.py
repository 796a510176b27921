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

_OUT_OF_RANGE = Text(
    "{name} must be a number from {low} to {high}{unit}, not {value}.",
    "{name} harus berupa angka dari {low} sampai {high}{unit}, bukan {value}.",
)
_NOT_A_CHOICE = Text(
    "{name} must be one of {choices}, not {value}.",
    "{name} harus salah satu dari {choices}, bukan {value}.",
)
_NUMBER = Text("{field} must be a number, not {typed}.", "{field} harus angka, bukan {typed}.")
_WHOLE = Text(
    "{field} must be a whole number, not {typed}.", "{field} harus bilangan bulat, bukan {typed}."
)
_BOOLEAN = Text("{field} must be true or false.", "{field} harus true atau false.")
_CHOICE = Text(
    "{field} must be one of {expected}, not {typed}.",
    "{field} harus salah satu dari {expected}, bukan {typed}.",
)
_OBJECT = Text("{field} must hold keys with values.", "{field} harus berisi kunci dan nilainya.")
_LIST = Text("{field} must be a list.", "{field} harus berupa daftar.")
_UNKNOWN_KEY = Text("{field} is not a known key.", "{field} bukan kunci yang dikenal.")
UNKNOWN_KEY_ERRORS = ("extra_forbidden", "unexpected_keyword_argument")
OBJECT_ERRORS = ("dict_type", "model_type", "model_attributes_type", "dataclass_type")
_WORDING = {
    "missing": Text("{field} is required.", "{field} wajib diisi."),
    **dict.fromkeys(UNKNOWN_KEY_ERRORS, _UNKNOWN_KEY),
    "json_invalid": Text("The body is not valid JSON: {error}.", "Isi bukan JSON sah: {error}."),
    **dict.fromkeys(("float_parsing", "float_type", "finite_number"), _NUMBER),
    **dict.fromkeys(("int_parsing", "int_type", "int_from_float", "int_parsing_size"), _WHOLE),
    **dict.fromkeys(("bool_parsing", "bool_type"), _BOOLEAN),
    **dict.fromkeys(("enum", "literal_error"), _CHOICE),
    **dict.fromkeys(OBJECT_ERRORS, _OBJECT),
    "string_type": Text("{field} must be text.", "{field} harus berupa teks."),
    **dict.fromkeys(("list_type", "tuple_type"), _LIST),
    "greater_than": Text("{field} must be above {gt}.", "{field} harus lebih dari {gt}."),
    "greater_than_equal": Text("{field} must be at least {ge}.", "{field} paling kecil {ge}."),
    "less_than": Text("{field} must be below {lt}.", "{field} harus kurang dari {lt}."),
    "less_than_equal": Text("{field} must be at most {le}.", "{field} paling besar {le}."),
    "string_too_long": Text(
        "{field} may have at most {max_length} characters.",
        "{field} paling banyak {max_length} karakter.",
    ),
    "too_long": Text(
        "{field} may have at most {max_length} items.", "{field} paling banyak {max_length} butir."
    ),
    "too_short": Text(
        "{field} needs {min_length} or more items.", "{field} paling sedikit {min_length} butir."
    ),
}
_OTHER = Text("{field} is not valid: {message}.", "{field} tidak sah: {message}.")
_ENTRY = Text("entry {number}", "isian ke-{number}")
_THE_FILE = Text("The file", "Berkas")
_NEAREST_KEY = Text("Did you mean {key}?", "Mungkin maksudnya {key}?")
_KNOWN_KEYS = Text("Use {keys}.", "Gunakan {keys}.")
_MISPLACED_KEY = Text(
    "Move it to the top, above the first line in [brackets].",
    "Pindahkan ke atas, sebelum baris pertama yang [berkurung].",
)
_DOUBLE_BRACKETS = Text(
    "In TOML, write [[{key}]] above each entry.", "Dalam TOML, tulis [[{key}]] di atas tiap isian."
)


def check_number(name: str, value: object, low: float, high: float, unit: str = "") -> None:
    number = value if isinstance(value, Real) and not isinstance(value, bool) else None
    if number is not None and number <= high and not number < low:
        return
    shown = quoted(value) if number is None else quoted(value).strip('"')
    message = _OUT_OF_RANGE.format(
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
        message = _NOT_A_CHOICE.format(name=name, choices=", ".join(choices), value=quoted(value))
        raise InvalidInputError(message, name) from None


@contextmanager
def located(where: Text | str, field: str | None = None) -> Iterator[None]:
    """Start an error's message with the file, row or storey that it is about."""
    try:
        yield
    except InvalidInputError as error:
        prefix = Text("{where}:", "{where}:").format(where=where)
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
    named = _describe(steps[-1]) if steps else _THE_FILE
    message, own = explain(error, named), (error.get("ctx") or {}).get("error")
    if error["type"] in UNKNOWN_KEY_ERRORS:
        message += _suggest_key(adapter.json_schema(), steps)
    elif error["type"] in ("list_type", "tuple_type") and isinstance(error["input"], dict):
        message += _DOUBLE_BRACKETS.format(key=key)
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
    return _WORDING.get(error["type"], _OTHER).format(**details)


def _describe(step: str | int) -> Text:
    return _ENTRY.format(number=step + 1) if isinstance(step, int) else verbatim(quoted(step)[1:-1])


def _suggest_key(schema: Mapping[str, Any], steps: Steps) -> Text:
    known, key = _keys_at(schema, schema, steps[:-1]), str(steps[-1])[:100]
    # In TOML, a key below a [table] line belongs to that table.
    if key in _keys_at(schema, schema, ()):
        return _MISPLACED_KEY
    near = get_close_matches(key.casefold(), known, n=1, cutoff=0.7)
    return _NEAREST_KEY.format(key=near[0]) if near else _KNOWN_KEYS.format(keys=", ".join(known))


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
