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
    Soil.SA: Text("hard rock", "batuan keras"),
    Soil.SB: Text("rock", "batuan"),
    Soil.SB_UNMEASURED: Text("rock, Vs not measured", "batuan, Vs tidak diukur"),
    Soil.SC: Text("hard soil", "tanah keras"),
    Soil.SD: Text("medium soil", "tanah sedang"),
    Soil.SE: Text("soft soil", "tanah lunak"),
    Soil.SF: Text("special soil", "tanah khusus"),
    Soil.UNKNOWN: Text("soil not known", "tanah tidak diketahui"),
}
RISK_NAMES = {
    Risk.I: Text("farms, stores, temporary", "pertanian, gudang, bangunan sementara"),
    Risk.II: Text("houses, offices, shops, factories", "rumah, kantor, toko, pabrik"),
    Risk.III: Text(
        "halls, stadiums, care homes, power and water plants",
        "gedung pertemuan, stadion, panti jompo, pembangkit listrik dan instalasi air",
    ),
    Risk.IV: Text(
        "schools, places of worship, hospitals, emergency services, monuments",
        "sekolah, rumah ibadah, rumah sakit, layanan darurat, monumen",
    ),
}

SOIL_FORMS = Text(
    "Use SA to SF, a name such as tanah sedang, SB-unmeasured or unknown.",
    "Gunakan SA sampai SF, nama seperti tanah sedang, SB-unmeasured, atau unknown.",
)
_WITH_MAP = Text("{year} (the {map} map)", "{year} (peta {map})")
EDITION_FORMS = Text("Use one of {editions}.", "Gunakan salah satu dari {editions}.").format(
    editions=joined(_WITH_MAP.format(year=e.year, map=e.map_year) for e in EDITIONS.values())
)
RISK_FORMS = Text("Use I, II, III or IV.", "Gunakan I, II, III, atau IV.")

_NOT_ONE_OF = Text("{typed} is not {kind}. {forms}", "{typed} bukan {kind}. {forms}")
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
        return spellings[_LABEL.sub("", _squash(typed))]
    except KeyError:
        message = _NOT_ONE_OF.format(typed=quoted(typed), kind=kind, forms=forms)
        raise InvalidInputError(message, field) from None


def parse_soil(typed: object) -> Soil:
    """`SD`, `D`, `tanah sedang`, `medium soil`, `SD (tanah sedang)`; blank is unknown soil."""
    if isinstance(typed, Soil):
        return typed
    if _is_blank(typed):
        return Soil.UNKNOWN
    return choose_spelling(
        typed, _SOILS, "site_class", Text("a site class", "kelas situs"), SOIL_FORMS
    )


def parse_risk(typed: object) -> Risk:
    """`I` to `IV` or 1 to 4; blank is II."""
    if isinstance(typed, Risk):
        return typed
    if _is_blank(typed):
        return Risk.II
    return choose_spelling(
        typed, _RISKS, "risk", Text("a risk category", "kategori risiko"), RISK_FORMS
    )


def parse_edition(typed: object) -> SpectralEdition | ZonedEdition:
    kind = Text("an edition of SNI 1726", "edisi SNI 1726")
    return choose_spelling(typed, _EDITIONS, "edition", kind, EDITION_FORMS)
