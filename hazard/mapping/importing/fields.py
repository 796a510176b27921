"""Which field of a file holds which layer, and its values in the layer's own unit."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from hazard.arrays import Floats
from hazard.errors import InvalidInputError
from hazard.io.headings import words_of
from hazard.io.headings.layers import (
    VALUE_WORDS,
    is_at_surface,
    is_derived,
    layer_of_field,
    layers_named_in,
)
from hazard.io.refusals import listed
from hazard.mapping.importing.request import IMPORTED_ANYWAY, Field, Request, symbol
from hazard.mapping.importing.return_periods import (
    check_return_period,
    is_telling_key,
    states_own_period,
    telling_tags,
    without_probabilities,
)
from hazard.quantities import PLAUSIBLE, tidy
from hazard.standard.editions import Edition
from hazard.text import Text, joined, quoted
from hazard.units import ACCELERATION, VELOCITY

ACCELERATIONS = ("ss", "s1", "pga")
# `force` stretches the upper limit this far, which is still short of any other unit's numbers.
FORCED_STRETCH = 2.0

# Numbers that programs write for "no data", each with how many times every other value it must
# exceed to be taken so. 999 may well be gal, and 9999 a scaled integer.
_MARKERS = {99: 10, 255: 10, 999: 10, 9999: 1.5, 32767: 1.5, 65535: 1.5, 99999: 1.5, 999999: 1.5}
_ASTRONOMICAL = 1e9
_UNIT_KEYS = ("units", "unit", "satuan")
_LIST = "; "

NO_VALUES = Text("It holds no value of {layer} over Indonesia.")


def parse_layers(typed: str | Iterable[str] | None, edition: Edition) -> dict[str, str]:
    """`ss`, `ss,s1` or `ss=FIELD`, each as layer and field."""
    chosen = {}
    for text in [typed] if isinstance(typed, str) else typed or ():
        for item in re.split(r",(?=\s*[A-Za-z][A-Za-z1]+\s*(?:[=,]|$))", text):
            name, _, field = (part.strip() for part in item.partition("="))
            if name.lower() not in edition.layers:
                known = ", ".join(edition.layers)
                message = Text("The {year} edition has no layer {typed}. Use {known}.").format(
                    year=edition.year, typed=quoted(name), known=known
                )
                raise InvalidInputError(message, "layer")
            chosen[name.lower()] = field
    return chosen


def own_layers_in(name: str, edition: Edition) -> list[str]:
    return [layer for layer in layers_named_in(name) if layer in edition.layers]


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
            if not (held[index] or index in chosen.values() or is_derived(name))
        ]
        plain = [index for index in free if " ".join(words_of(names[index])) in VALUE_WORDS]
        free = plain if len(plain) == len(nameless) else free
        if len(free) != len(nameless):
            raise unclear_field(request, names, nameless)
        chosen |= dict(zip(nameless, free, strict=True))
    return chosen


def layers_by_file_name(request: Request) -> list[str]:
    edition = request.edition
    if len(edition.layers) == 1:
        return list(edition.layers)
    if named := own_layers_in(request.path.stem, edition):
        return named
    cause = Text("Nothing in it says which layer it holds. Give `layer` as one of {known}.")
    raise request.refusal(cause.format(known=", ".join(edition.layers)), "layer")


def _layers_on_offer(request: Request, held: Sequence[str | None]) -> list[str]:
    edition = request.edition
    named = [layer for layer in dict.fromkeys(held) if layer]
    own = [layer for layer in named if layer in edition.layers]
    if foreign := [symbol(layer) for layer in named if layer not in own]:
        cause = Text("It holds {layers}, which the {year} edition does not map.").format(
            layers=joined(foreign), year=edition.year
        )
        if not own and all(held):
            raise request.refusal(cause, "edition")
        request.note("layer_left_out", cause + Text("That is left out."))
    return own or layers_by_file_name(request)


def _field_called(request: Request, names: Sequence[str], typed: str) -> int:
    for index, name in enumerate(names):
        if typed.casefold() in (name.casefold(), name.casefold().removeprefix("band ")):
            return index
    cause = Text("It has no field {typed}, only {names}.")
    raise request.refusal(cause.format(typed=quoted(typed), names=listed(names)), "layer")


def _best_of(request: Request, names: Sequence[str], layer: str, namesakes: list[int]) -> int:
    dated = [index for index in namesakes if request.edition.year in names[index]]
    bare = [index for index in namesakes if words_of(names[index]) in ((layer,), (layer, "g"))]
    timed = [index for index in namesakes if states_own_period(request, names[index])]
    for candidates in (namesakes, timed, dated, bare):
        if len(candidates) == 1:
            return candidates[0]
    raise unclear_field(request, [names[index] for index in namesakes], [layer])


def unclear_field(request: Request, names: Sequence[str], layers: list[str]) -> InvalidInputError:
    if not names:
        return request.refusal(Text("It has no field of values."))
    wanted = joined(map(symbol, layers))
    cause = Text(
        'It is not clear which of {names} holds {layers}. Say so with `layer="{layer}=FIELD"`.'
    ).format(layers=wanted, names=listed(names), layer=layers[0])
    return request.refusal(cause, "layer")


def fields_to_import(request: Request, fields: Sequence[Field]) -> dict[str, Field]:
    """By layer. An empty field is passed over, unless the user asked for it or no other is left."""
    indices = choose_fields(request, [field.name for field in fields])
    chosen = {layer: fields[index] for layer, index in indices.items()}
    if request.layers or len(chosen) == 1:
        return chosen
    filled = {
        layer: field for layer, field in chosen.items() if (field.scaled(field.read()) > 0).any()
    }
    for layer in chosen:
        if layer not in filled:
            note = Text("{layer} is left out, as it has no values.")
            request.note("layer_left_out", note.format(layer=symbol(layer)))
    return filled or chosen


def read_values(request: Request, layer: str, field: Field) -> Floats:
    """A field in the layer's own unit, with NaN wherever it has no data."""
    values = without_markers(request, layer, field)
    if layer == "zone":
        return values
    return values / unit_divisor(request, layer, values, [field.name], field.tags)


def tags_in(columns: Mapping[str, Iterable[object]]) -> dict[str, str]:
    """Columns that give the unit or the return period of every row, as a field's metadata."""
    tags = {}
    for name, cells in columns.items():
        is_unit = name.casefold() in _UNIT_KEYS
        if is_unit or is_telling_key(name):
            said = [str(cell) for cell in dict.fromkeys(cells) if cell]
            if is_unit:
                tags["units"] = _LIST.join(said)
            elif len(said) == 1:
                tags[name] = said[0]
    return tags


def per_g(unit: str | None) -> float:
    return tidy(1 / ACCELERATION.sizes[unit or "g"])


def unit_divisor(
    request: Request, layer: str, values: Floats, described: Sequence[str], tags: Mapping[str, str]
) -> float:
    """What to divide by for the layer's own unit, once the values prove plausible in it.

    `described` is the field's name and labels, and `tags` its metadata.
    """
    known = values[np.isfinite(values)]
    if not known.size:
        raise request.refusal(NO_VALUES.format(layer=symbol(layer)))
    unit = None
    if layer in ACCELERATIONS:
        check_return_period(request, layer, [*described, *telling_tags(tags)])
        for text in filter(is_at_surface, [*described, request.path.stem]):
            cause = Text(
                "By {words}, {layer} is for the ground surface. A map must give bedrock values, "
                "since the site factors are applied to them."
            ).format(words=quoted(text), layer=symbol(layer))
            request.refuse_unless_forced("surface_values", cause, IMPORTED_ANYWAY)
        declared = next((tags[key] for key in _UNIT_KEYS if key in tags), "")
        unit = request.units[layer] = _unit_of(request, layer, described, declared)
    divisor = per_g(unit)
    least, most = PLAUSIBLE[layer]
    lowest, highest = float(known.min()), float(known.max())
    span = Text("{layer} runs from {lowest:.4g} to {highest:.4g}.").format(
        layer=symbol(layer), lowest=lowest, highest=highest
    )
    if highest / divisor > most * (FORCED_STRETCH if request.force else 1):
        raise request.refusal(span + _too_large(unit, highest, most), "unit")
    if (highest if unit else lowest) / divisor < least:
        cause = Text("That is too small: it is never below {least:g}{unit}.").format(
            least=least * divisor, unit=f" {unit}" if unit else ""
        )
        raise request.refusal(span + cause, "unit")
    if layer != "tl" and divisor == 1 and (known % 1 == 0).all() and len(np.unique(known)) > 2:
        request.refuse_unless_forced(
            "whole_numbers",
            span
            + Text(
                "All are whole numbers, like the classes of a legend. If they are in another unit, "
                "give `unit`."
            ),
            Text("they are taken as values"),
        )
    return divisor


def _unit_of(request: Request, layer: str, described: Sequence[str], declared: str) -> str:
    """The user's unit, else the one that the file states, else g."""
    if VELOCITY.named(declared):
        cause = Text("It gives {layer} in {unit}, which is a velocity.")
        raise request.refusal(cause.format(layer=symbol(layer), unit=quoted(declared)))
    stated = _units_in([*declared.split(_LIST), *described])
    # A title or a file's name may be about another field, so nothing is converted on its word.
    hinted = stated or _units_in([*request.titles, request.path.stem])
    facts = {"layer": symbol(layer), "stated": ", ".join(hinted), "unit": request.unit}
    if request.unit:
        if set(hinted) - {request.unit, "g"} or stated == ["g"] != [request.unit]:
            cause, outcome = (
                Text("It gives {layer} in {stated}, not in {unit}.").format(**facts),
                Text("it is read as {unit}").format(**facts),
            )
            request.refuse_unless_forced("other_unit", cause, outcome)
        return request.unit
    if len(stated) > 1:
        cause = Text("It gives {layer} in more than one unit: {stated}. Correct the file.")
        raise request.refusal(cause.format(**facts), "unit")
    if not stated and (others := [unit for unit in hinted if unit != "g"]):
        cause = Text(
            "Its name or title speaks of {unit}. If the values are in that unit, give "
            '`unit="{unit}"`.'
        )
        raise request.refusal(cause.format(unit=others[0]), "unit")
    if not stated and declared.strip(" -1"):
        note = Text(
            "The unit of {layer} is given as {typed}, which is no unit of acceleration. It is "
            "read as g."
        )
        request.note("unit_unknown", note.format(typed=quoted(declared), **facts))
    return stated[0] if stated else "g"


def _units_in(texts: Iterable[str]) -> list[str]:
    units = (ACCELERATION.stated_in(without_probabilities(text)) for text in texts)
    return list(dict.fromkeys(filter(None, units)))


def _too_large(unit: str | None, highest: float, most: float) -> Text:
    if unit is None:
        return Text("It is never above {most:g}.").format(most=most)
    fitting = [f'`unit="{each}"`' for each in ("%g", "gal") if highest / per_g(each) <= most]
    if not fitting:
        return Text(
            "That is too large for any unit. If {highest:g} means no data, declare it so in the "
            "file."
        ).format(highest=highest)
    others = Text("{one} or {other}").format(one=fitting[0], other=fitting[-1])
    advice = Text("That is too large for {unit}. If it is in another unit, give {others}.")
    return advice.format(unit=unit, others=others if fitting[1:] else fitting[0])


def without_markers(request: Request, layer: str, field: Field) -> Floats:
    """Undeclared markers become NaN. So does 0, which is never a hazard value."""
    stored = field.read()
    stored = np.where(np.isinf(stored), np.nan, stored)
    values = field.scaled(stored)
    below = np.unique(values[(values < 0) & (values > -_ASTRONOMICAL)])
    if len(below) > 2:
        cause = Text("{layer} has negative values, down to {lowest:.4g}.")
        raise request.refusal(cause.format(layer=symbol(layer), lowest=below[0]))
    missing = (values <= 0) | (values > _ASTRONOMICAL)
    suspect = np.isin(np.floor(stored), list(_MARKERS)) & ~missing
    others = np.nanmax(values[~(missing | suspect)], initial=0)
    for marker in np.unique(stored[suspect]):
        if field.scaled(marker) > _MARKERS[int(marker)] * others > 0:
            missing |= stored == marker
    if missing.any():
        markers = ", ".join(f"{marker:g}" for marker in np.unique(stored[missing])[:3])
        text = Text("{layer}: {count} × {markers} taken as no data.").format(
            layer=symbol(layer), count=missing.sum(), markers=markers
        )
        request.note("no_data_markers", text)
    return np.where(missing, np.nan, values)
