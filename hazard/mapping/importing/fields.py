"""Which field of a file holds which layer, and its values in the layer's own unit."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

import numpy as np

from hazard.arrays import Floats
from hazard.errors import InvalidInputError
from hazard.io.refusals import listed
from hazard.mapping.importing.request import Field, Request, symbol
from hazard.quantities import PLAUSIBLE
from hazard.standard.editions import Edition
from hazard.text import quoted

_SPELLINGS = {
    "ss": r"s ?s|sa ?0 ?20?(?!\d)s?",
    "s1": r"s ?1(?!\d)|sa ?1(?: ?0+)?(?! ?\d(?!\d{3}))s?",
    "pga": r"pga|mce ?g",
    "tl": r"t ?l",
    "crs": r"c ?rs",
    "cr1": r"c ?r ?1(?!\d)",
    "zone": r"zon[ae]s?|zonasi|wilayah|wg",
}
_LAYER = re.compile(
    "(?<![a-z])(?:{})(?![a-z])".format("|".join(f"(?P<{k}>{v})" for k, v in _SPELLINGS.items()))
)
# With one of these words, a field is about a layer without being it: ss_low, F_PGA, PGA_M.
_DERIVED = re.compile(
    r"\b(low|high|min|max|quality|flags|std|stdev|sigma|err|error|ratio|[fo]?id|objectid|no"
    r"|f|m(?! s))\b"
)
_VALUE_WORDS = ("value", "nilai", "val", "z")

ACCELERATIONS = ("ss", "s1", "pga")
PER_G = {"g": 1.0, "%g": 100.0, "gal": 980.665, "m/s2": 9.80665}

_SPELLINGS = {"%": "%g", "percentg": "%g", "percent": "%g", "cm/s2": "gal"}
_STATED_UNITS = {
    "%g": re.compile(r"% ?g\b|^%$|\(%\)|percent ?g|persen ?g"),
    "gal": re.compile(r"(?<![a-z])(gals?(?![a-z])|cm ?/ ?(s|det)|cm s-2)"),
    "m/s2": re.compile(r"(?<![a-z])(m ?/ ?(s|det)|m s-2)"),
}
# --force stretches the upper limit this far, which is still short of any other unit's numbers.
FORCED_STRETCH = 2.0

# Numbers that programs write for "no data", each with how many times every other value it must
# exceed to be taken so. 999 may well be gal, and 9999 a scaled integer.
_MARKERS = {99: 10, 255: 10, 999: 10, 9999: 1.5, 32767: 1.5, 65535: 1.5, 99999: 1.5, 999999: 1.5}
_ASTRONOMICAL = 1e9


def parse_layers(typed: str | Iterable[str] | None, edition: Edition) -> dict[str, str]:
    """`ss`, `ss,s1` or `ss=FIELD`, each as layer and field."""
    chosen = {}
    for text in [typed] if isinstance(typed, str) else typed or ():
        for item in re.split(r",(?=\s*[A-Za-z][A-Za-z1]+\s*(?:[=,]|$))", text):
            name, _, field = (part.strip() for part in item.partition("="))
            if name.lower() not in edition.layers:
                raise InvalidInputError(
                    f"The {edition.year} edition has no layer {quoted(name)}. "
                    f"Use {', '.join(edition.layers)}.",
                    "layer",
                )
            chosen[name.lower()] = field
    return chosen


def words_of(name: str) -> str:
    """Lower case, with one space at each change of case and for all punctuation."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name[:200])
    return " ".join(re.findall(r"[a-z0-9]+", spaced.lower()))


def layers_named_in(name: str, edition: Edition | None = None) -> list[str]:
    """In the order in which the name has them, and only the edition's if one is given."""
    found = dict.fromkeys(str(match.lastgroup) for match in _LAYER.finditer(words_of(name)))
    return [layer for layer in found if edition is None or layer in edition.layers]


def layer_of_field(name: str) -> str | None:
    named = layers_named_in(name)
    return named[0] if len(named) == 1 and not _DERIVED.search(words_of(name)) else None


def choose_fields(request: Request, names: Sequence[str]) -> dict[str, int]:
    """The index in `names` of each layer to import.

    The user's choice comes first, then the fields' own names, then the file's name.
    """
    held = [layer_of_field(name) for name in names]
    chosen, nameless = {}, []
    for layer in request.layers or _layers_on_offer(request, held):
        if field := request.layers.get(layer):
            chosen[layer] = _field_called(request, names, field)
        elif layer in held:
            namesakes = [index for index, each in enumerate(held) if each == layer]
            chosen[layer] = _best_of(request, names, layer, namesakes)
        else:
            nameless.append(layer)
    if nameless:
        free = [
            index
            for index, name in enumerate(names)
            if not (held[index] or index in chosen.values() or _DERIVED.search(words_of(name)))
        ]
        plain = [index for index in free if words_of(names[index]) in _VALUE_WORDS]
        free = plain if len(plain) == len(nameless) else free
        if len(free) != len(nameless):
            raise _unclear(request, names, nameless)
        chosen |= dict(zip(nameless, free, strict=True))
    return chosen


def layers_by_file_name(request: Request) -> list[str]:
    edition = request.edition
    if len(edition.layers) == 1:
        return list(edition.layers)
    if named := layers_named_in(request.path.stem, edition):
        return named
    raise request.refusal(
        f"nothing in it says which layer it holds. Add --layer with {_either(edition.layers)}.",
        "layer",
    )


def _layers_on_offer(request: Request, held: Sequence[str | None]) -> list[str]:
    edition = request.edition
    named = [layer for layer in dict.fromkeys(held) if layer]
    own = [layer for layer in named if layer in edition.layers]
    foreign = ", ".join(symbol(layer) for layer in named if layer not in own)
    if foreign and not own and all(held):
        cause = f"it holds {foreign}, which the {edition.year} edition does not map."
        raise request.refusal(cause, "edition")
    if foreign:
        request.note(f"Left out, as the {edition.year} edition does not map it: {foreign}.")
    return own or layers_by_file_name(request)


def _field_called(request: Request, names: Sequence[str], typed: str) -> int:
    for index, name in enumerate(names):
        if typed.casefold() in (name.casefold(), name.casefold().removeprefix("band ")):
            return index
    raise request.refusal(f"it has no field {quoted(typed)}, only {listed(names)}.", "layer")


def _best_of(request: Request, names: Sequence[str], layer: str, namesakes: list[int]) -> int:
    dated = [index for index in namesakes if request.edition.year in names[index]]
    bare = [index for index in namesakes if words_of(names[index]) in (layer, f"{layer} g")]
    for candidates in (namesakes, dated, bare):
        if len(candidates) == 1:
            return candidates[0]
    raise _unclear(request, [names[index] for index in namesakes], [layer])


def _unclear(request: Request, names: Sequence[str], layers: list[str]) -> InvalidInputError:
    if not names:
        return request.refusal("it has no field of values.")
    return request.refusal(
        f"it is not clear which field holds {', '.join(map(symbol, layers))}: it has "
        f"{listed(names)}. Say so with --layer {layers[0]}=FIELD.",
        "layer",
    )


def _either(choices: Sequence[str]) -> str:
    return f"{', '.join(choices[:-1])} or {choices[-1]}"


def parse_unit(typed: str | None) -> str | None:
    if typed is None:
        return None
    key = re.sub(r"[\s^_-]", "", typed.lower().replace("²", "2"))
    unit = _SPELLINGS.get(key, key)
    if unit not in PER_G:
        raise InvalidInputError(f"{quoted(typed)} is not a unit. Use g, %g, gal or m/s2.", "unit")
    return unit


def fields_to_import(request: Request, fields: Sequence[Field]) -> dict[str, Field]:
    """By layer. An empty field is passed over, unless the user asked for it or no other is left."""
    indices = choose_fields(request, [field.name for field in fields])
    chosen = {layer: fields[index] for layer, index in indices.items()}
    if request.layers or len(chosen) == 1:
        return chosen
    filled = {
        layer: field
        for layer, field in chosen.items()
        if (field.read() * field.scale + field.offset > 0).any()
    }
    for layer in chosen:
        if layer not in filled:
            request.note(f"{symbol(layer)} is left out, as it has no values.")
    return filled or chosen


def read_values(request: Request, layer: str, field: Field) -> Floats:
    """A field in the layer's own unit, with NaN wherever it has no data."""
    values = without_markers(request, layer, field)
    if layer == "zone":
        return values
    described = [field.name, field.tags.get("units", "")]
    return values / unit_divisor(request, layer, values, described)


def unit_divisor(request: Request, layer: str, values: Floats, described: list[str]) -> float:
    """What to divide by for the layer's own unit, once the values prove plausible in it."""
    known = values[np.isfinite(values)]
    if not known.size:
        raise request.refusal(f"it holds no value of {symbol(layer)} over Indonesia.")
    divisor = 1.0
    if layer in ACCELERATIONS:
        _check_stated_unit(request, layer, described)
        divisor = PER_G[request.unit or "g"]
    least, most = PLAUSIBLE[layer]
    lowest, highest = float(known.min()), float(known.max())
    span = f"{symbol(layer)} runs from {lowest:.4g} to {highest:.4g}"
    if highest / divisor > most * (FORCED_STRETCH if request.force else 1):
        raise request.refusal(f"{span}, {_too_large(request, layer, highest)}", "unit")
    if (highest if layer in ACCELERATIONS else lowest) / divisor < least:
        unit = f" in {request.unit or 'g'}" if layer in ACCELERATIONS else ""
        raise request.refusal(f"{span}, which is too small to be {symbol(layer)}{unit}.", "unit")
    if layer != "tl" and divisor == 1 and (known % 1 == 0).all() and len(np.unique(known)) > 2:
        request.doubt(f"{span} in whole numbers, like the classes of a legend.", "they are values")
    return divisor


def _check_stated_unit(request: Request, layer: str, described: list[str]) -> None:
    texts = [text.lower().strip() for text in (*described, request.path.stem)]
    stated = next((u for t in texts for u, form in _STATED_UNITS.items() if form.search(t)), None)
    if stated is None or stated == request.unit:
        return
    cause = f"it gives {symbol(layer)} in {stated}"
    if request.unit is None:
        raise request.refusal(f"{cause}. Add --unit {stated} to convert it to g.", "unit")
    request.doubt(f"{cause}, not in {request.unit}.", f"it is read as {request.unit}")


def _too_large(request: Request, layer: str, highest: float) -> str:
    most = PLAUSIBLE[layer][1]
    if layer not in ACCELERATIONS:
        return f"and it is never above {most:g}."
    fitting = [unit for unit in ("%g", "gal") if highest / PER_G[unit] <= most]
    cause = f"which is too large for {request.unit or 'g'}"
    if not fitting:
        return f"{cause} or any other unit. If {highest:g} means no data, declare it so."
    flags = " or ".join(f"--unit {unit}" for unit in fitting)
    return f"{cause} and looks like {' or '.join(fitting)}. If so, add {flags}."


def without_markers(request: Request, layer: str, field: Field) -> Floats:
    """Undeclared markers become NaN. So does 0, which is never a hazard value."""
    stored = field.read()
    stored = np.where(np.isinf(stored), np.nan, stored)
    values = stored * field.scale + field.offset
    below = np.unique(values[(values < 0) & (values > -_ASTRONOMICAL)])
    if len(below) > 2:
        raise request.refusal(f"{symbol(layer)} has negative values, down to {below[0]:.4g}.")
    missing = (values <= 0) | (values > _ASTRONOMICAL)
    suspect = np.isin(np.floor(stored), list(_MARKERS)) & ~missing
    others = np.nanmax(values[~(missing | suspect)], initial=0)
    for marker in np.unique(stored[suspect]):
        if marker * field.scale + field.offset > _MARKERS[int(marker)] * others > 0:
            missing |= stored == marker
    if missing.any():
        markers = ", ".join(f"{marker:g}" for marker in np.unique(stored[missing])[:3])
        request.note(f"{symbol(layer)}: {missing.sum():,} × {markers} taken as no data.")
    return np.where(missing, np.nan, values)
