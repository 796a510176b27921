"""The library's arguments and functions in words, for the viewer and for files that people read."""

from __future__ import annotations

from hazard.quantities import TERMS
from hazard.text import Language, Mention, Text
from hazard_maps.viewer.phrases import phrases

# The viewer's control for an argument, by the key of its label. So the two cannot drift apart.
CONTROLS = {
    "accidental_torsion": "accidental_torsion",
    "base": "base",
    "borehole": "borehole",
    "case_x": "case_x",
    "case_y": "case_y",
    "columns": "columns",
    "conservative": "conservative",
    "continue_last_layer": "continue_last_layer",
    "crs": "crs",
    "details": "details_file",
    "edition": "edition",
    "encoding": "encoding",
    "fix_positions": "fix_positions",
    "gravity_cases": "gravity_cases",
    "header_row": "header_row",
    "ignore": "ignore",
    "layer": "layer",
    "modal_case": "modal_case",
    "rho": "redundancy",
    "risk": "risk",
    "sheet": "sheet",
    "site_class": "site_class",
    "soil_log": "soil_title",
    "system": "system",
    "zone": "zone",
}
_MAPS_TAB = Text("the Maps tab of the viewer", "tab Peta di penampil")
_CHECK = Text("the building check", "pemeriksaan bangunan")
WORDS = {
    "import_map()": _MAPS_TAB,
    "digitise()": _MAPS_TAB,
    "remove_map()": _MAPS_TAB,
    "list_maps()": _MAPS_TAB,
    "list_systems()": Text("The menu of systems", "menu sistem"),
    "force": Text("“Go on anyway”", "“Tetap lanjutkan”"),
    "page": Text("“Page”", "“Halaman”"),
    "spec": Text("correction below", "koreksi di bawah"),  # the sentences say "in a `spec`"
    "unit": Text("“Unit”", "“Satuan”"),
    "direction": _CHECK,  # which shows both directions
}
_SETTING = Text("the setting “{name}”", "pengaturan “{name}”")
_TYPED_IN = Text("{typed} under {control}", "{typed} pada {control}")


def in_words(mention: Mention, language: Language) -> str:
    """An argument as the label of its control, or else as a symbol or in plain words."""
    name = mention.name
    if name in CONTROLS:
        words = f"“{phrases()[CONTROLS[name]].say(language)}”"
    elif name in WORDS:
        words = WORDS[name].say(language)
    elif name in TERMS:
        words = TERMS[name].symbol
    else:
        words = _SETTING.format(name=name.removesuffix("()").replace("_", " ")).say(language)
    if not mention.typed:
        return words
    typed = "“{}”".format(mention.typed.strip('"'))
    return _TYPED_IN.format(typed=typed, control=words).say(language)
