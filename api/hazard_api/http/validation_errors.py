"""Pydantic's validation errors, reworded as one sentence in both languages."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from pydantic import ValidationError

from hazard.errors import HazardError
from hazard.text import Text, quoted

_NUMBER = Text("{field} must be a number, not {typed}.", "{field} harus angka, bukan {typed}.")
_WHOLE = Text(
    "{field} must be a whole number, not {typed}.", "{field} harus bilangan bulat, bukan {typed}."
)
_BOOLEAN = Text("{field} must be true or false.", "{field} harus true atau false.")
_CHOICE = Text(
    "{field} must be one of {expected}, not {typed}.",
    "{field} harus salah satu dari {expected}, bukan {typed}.",
)
_OBJECT = Text(
    "{field} must be a JSON object, sent as application/json.",
    "{field} harus berupa objek JSON, dikirim sebagai application/json.",
)
_WORDING = {
    "missing": Text("{field} is required.", "{field} wajib diisi."),
    "extra_forbidden": Text(
        "{field} is not a known field. /docs lists them.",
        "{field} bukan isian yang dikenal. Daftarnya ada di /docs.",
    ),
    "json_invalid": Text("The body is not valid JSON: {error}.", "Isi bukan JSON sah: {error}."),
    **dict.fromkeys(("float_parsing", "float_type", "finite_number"), _NUMBER),
    **dict.fromkeys(("int_parsing", "int_type", "int_from_float", "int_parsing_size"), _WHOLE),
    **dict.fromkeys(("bool_parsing", "bool_type"), _BOOLEAN),
    **dict.fromkeys(("enum", "literal_error"), _CHOICE),
    **dict.fromkeys(("dict_type", "model_type", "model_attributes_type"), _OBJECT),
    "string_type": Text("{field} must be text.", "{field} harus berupa teks."),
    "list_type": Text("{field} must be a list.", "{field} harus berupa daftar."),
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


def explain(errors: Sequence[Mapping[str, Any]]) -> tuple[Text, str]:
    """The sentence and the field. A misspelt name comes first, as it explains what is missing."""
    error = min(errors, key=lambda error: error["type"] != "extra_forbidden")
    kind, context = error["type"], dict(error.get("ctx") or {})
    field = "body" if kind == "json_invalid" else _path(error["loc"])
    if isinstance(own := context.get("error"), HazardError):
        return own.text, field
    if "expected" in context:
        context["expected"] = str(context["expected"]).replace("'", "").replace(" or ", ", ")
    typed = error.get("input")
    shown = {dict: "{…}", list: "[…]", type(None): "null"}.get(type(typed)) or quoted(typed)
    message = error["msg"].removeprefix("Value error, ").rstrip(".")
    details = {**context, "field": field, "typed": shown, "message": message}
    return _WORDING.get(kind, _OTHER).format(**details), field


def located(error: ValidationError, source: str) -> list[dict[str, Any]]:
    """The errors of a model that was validated by hand, as FastAPI would have listed them."""
    return [{**each, "loc": (source, *each["loc"])} for each in error.errors()]


def _path(location: Sequence[str | int]) -> str:
    """("body", "storeys", 2, "height_m") is storeys[2].height_m."""
    source, *steps = location or ("body",)
    path = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in steps)
    return quoted(path.removeprefix(".") or source, 120)[1:-1]
