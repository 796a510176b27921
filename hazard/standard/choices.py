"""Site class, risk category, edition and method, by code or by name."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TypeVar

from hazard.errors import InvalidInputError
from hazard.standard.category import Risk
from hazard.standard.editions import EDITIONS, SpectralEdition, ZonedEdition
from hazard.standard.soil import Soil
from hazard.text import Text, joined, quoted

Choice = TypeVar("Choice")

SOIL_NAMES = {
    Soil.SA: Text("hard rock"),
    Soil.SB: Text("rock"),
    Soil.SB_UNMEASURED: Text("rock, Vs not measured"),
    Soil.SC: Text("hard soil"),
    Soil.SD: Text("medium soil"),
    Soil.SE: Text("soft soil"),
    Soil.SF: Text("special soil"),
    Soil.UNKNOWN: Text("soil not known"),
}
RISK_NAMES = {
    Risk.I: Text("farms, stores, temporary"),
    Risk.II: Text("houses, offices, shops, factories"),
    Risk.III: Text("halls, stadiums, care homes, power and water plants"),
    Risk.IV: Text("schools, places of worship, hospitals, emergency services, monuments"),
}

SOIL_FORMS = Text("Use SA to SF, a name such as tanah sedang, SB-unmeasured or unknown.")
EDITION_FORMS = Text("Use one of {editions}.").format(
    editions=joined(
        Text("{year} (the {map} map)").format(year=e.year, map=e.map_year)
        for e in EDITIONS.values()
    )
)
RISK_FORMS = Text("Use I, II, III or IV.")

_LABEL = re.compile(r"^(siteclass|kelassitus|kelas|class|riskcategory|kategoririsiko|kategori|kr)")


def _squash(typed: object) -> str:
    """Letters and digits only, so that case, spacing and punctuation do not matter."""
    if isinstance(typed, float) and typed.is_integer():
        typed = int(typed)
    return "".join(filter(str.isalnum, str(typed)[:100].casefold()))


def _soil_spellings() -> dict[str, Soil]:
    spellings = {"tidakdiketahui": Soil.UNKNOWN}
    for soil, name in SOIL_NAMES.items():
        codes = [soil.code, soil.code[1]] if len(soil.code) == 2 else [soil.code]
        words = [name.en, name.id, name.en.removesuffix(" soil"), name.id.removeprefix("tanah ")]
        paired = [form for c in codes for word in words for form in (c + word, word + c)]
        spellings |= {_squash(form): soil for form in (*codes, *words, *paired)}
    return spellings


_SOILS = _soil_spellings()
_RISKS = {form: risk for risk in Risk for form in (risk.name.lower(), str(risk + 1))}
_EDITIONS = {
    _squash(form): edition
    for edition in EDITIONS.values()
    for form in (edition.year, edition.title, f"SNI {edition.year}")
}


def _is_blank(typed: object) -> bool:
    return typed is None or typed != typed or str(typed).strip() in ("", "-")


def choose_spelling(
    typed: object, spellings: Mapping[str, Choice], field: str, kind: Text, forms: Text
) -> Choice:
    try:
        if isinstance(typed, str) and (plain := typed.lower()) in spellings:
            return spellings[plain]
        return spellings[_LABEL.sub("", _squash(typed))]
    except KeyError:
        message = Text("{typed} is not {kind}. {forms}").format(
            typed=quoted(typed), kind=kind, forms=forms
        )
        raise InvalidInputError(message, field) from None


def parse_soil(typed: object) -> Soil:
    """`SD`, `D`, `tanah sedang`, `medium soil`, `SD (tanah sedang)`; blank is unknown soil."""
    if isinstance(typed, Soil):
        return typed
    if _is_blank(typed):
        return Soil.UNKNOWN
    return choose_spelling(typed, _SOILS, "site_class", Text("a site class"), SOIL_FORMS)


def parse_risk(typed: object) -> Risk:
    """`I` to `IV` or 1 to 4; blank is II."""
    if isinstance(typed, Risk):
        return typed
    if _is_blank(typed):
        return Risk.II
    return choose_spelling(typed, _RISKS, "risk", Text("a risk category"), RISK_FORMS)


def parse_edition(typed: object) -> SpectralEdition | ZonedEdition:
    kind = Text("an edition of SNI 1726")
    return choose_spelling(typed, _EDITIONS, "edition", kind, EDITION_FORMS)
