"""Telling from names which field of a file holds which layer."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from hazard.errors import InvalidInputError
from hazard.io.refusals import listed
from hazard.mapping.importing.request import Request, symbol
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
