"""The library's arguments and functions in words, for pages and files that people read."""

from __future__ import annotations

from hazard.quantities import TERMS
from hazard.text import Language, Mention, Text

_MAPS_TAB = Text("the Maps tab of the viewer", "tab Peta di penampil")
WORDS = {
    "import_map()": _MAPS_TAB,
    "digitise()": _MAPS_TAB,
    "remove_map()": _MAPS_TAB,
    "list_maps()": _MAPS_TAB,
    "zone": Text("the zone setting", "pilihan wilayah gempa"),
}
_SETTING = Text('the setting "{name}"', 'pengaturan "{name}"')


def in_words(mention: Mention, language: Language) -> str:
    name = mention.name
    if name in WORDS:
        words = WORDS[name].say(language)
    elif name in TERMS and name != "crs":  # the argument `crs` is not the coefficient CRS
        words = TERMS[name].symbol
    else:
        words = _SETTING.format(name=name.removesuffix("()").replace("_", " ")).say(language)
    return f"{words} = {mention.typed}" if mention.typed else words
