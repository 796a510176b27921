"""The library's arguments and functions in words, for the viewer and for files that people read."""

from __future__ import annotations

from hazard.quantities import TERMS
from hazard.text import Language, Mention, Text

# The label of the viewer's control for each argument. A test finds each one in the viewer.
CONTROLS = {
    "accidental_torsion": Text("The cases include accidental torsion"),
    "base": Text("Storey below the seismic base"),
    "borehole": Text("Borehole"),
    "case_x": Text("Earthquake case in X"),
    "case_y": Text("Earthquake case in Y"),
    "code_scheme": Text("Place codes"),
    "columns": Text("Columns"),
    "conservative": Text("Design for the worst case in the 90% range"),
    "continue_last_layer": Text("Continue the last layer"),
    "crs": Text("Coordinate system"),
    "details": Text("Details file"),
    "edition": Text("Edition"),
    "encoding": Text("Text encoding"),
    "existing": Text("Rank existing buildings"),
    "fix_positions": Text("Correct mistyped positions"),
    "gravity_cases": Text("Gravity cases"),
    "header_row": Text("Header row"),
    "ignore": Text("Columns to ignore"),
    "layer": Text("Layer"),
    "modal_case": Text("Modal case"),
    "rho": Text("Redundancy factor ρ"),
    "risk": Text("Risk category"),
    "sheet": Text("Excel sheet"),
    "site_class": Text("Site class"),
    "soil_log": Text("Soil log"),
    "system": Text("Seismic force-resisting system"),
    "units": Text("Units, where a table states none"),
    "zone": Text("Zone"),
}
_MAPS_TAB = Text("the Maps tab of the viewer")
WORDS = {
    "import_map()": _MAPS_TAB,
    "digitise()": _MAPS_TAB,
    "remove_map()": _MAPS_TAB,
    "list_maps()": _MAPS_TAB,
    "list_systems()": Text("The menu of systems"),
    "official": Text("“Get official values” in the viewer"),
    "year": Text("the year of construction"),
    "design_year": Text("the year of design"),
    "design_edition": Text("the edition of its design"),
    "force": Text("“Go on anyway”"),
    "limits": Text("“Limits”"),
    "page": Text("“Page”"),
    "spec": Text("correction below"),  # the sentences say "in a `spec`"
    "unit": Text("“Unit”"),
    "direction": Text("the building check"),  # which shows both directions
}


def in_words(mention: Mention, language: Language) -> str:
    """An argument as the label of its control, or else as a symbol or in plain words."""
    name = mention.name
    if name in CONTROLS:
        words = f"“{CONTROLS[name].say(language)}”"
    elif name in WORDS:
        words = WORDS[name].say(language)
    elif name in TERMS:
        words = TERMS[name].symbol
    else:
        words = (
            Text("the setting “{name}”")
            .format(name=name.removesuffix("()").replace("_", " "))
            .say(language)
        )
    if not mention.typed:
        return words
    typed = "“{}”".format(mention.typed.strip('"'))
    return Text("{typed} under {control}").format(typed=typed, control=words).say(language)
