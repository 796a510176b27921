"""The headings of a list of sites."""

from __future__ import annotations

import re

from hazard.io.headings.positions import Meaning, position_meaning
from hazard.io.headings.words import Vocabulary, Words, as_written, word_set, words_of
from hazard.standard.editions import EDITIONS

OWN_VALUES = ("ss", "s1", "pga", "tl", "zone")
PLACE_ROLES = ("province", "regency", "district", "village", "place_code")

# Each name is written without its spaces, as files have it both ways.
_NAMES = {
    "site_class": word_set(
        "siteclass soilclass soiltype soil kelassitus klasifikasisitus kelastanah jenistanah "
        "kelaslokasi klassitus klssitus kelassitustanah siteclassification"
    ),
    "vs30": word_set("vs30"),
    "risk": word_set(
        "risk riskcategory riskcat buildingriskcategory risiko katrisiko kategoririsiko "
        "kategoririsikobangunan kategoririsikogedung kategoririsikobangunangedung "
        "occupancycategory kr"
    ),
    "ss": word_set("ss"),
    "s1": word_set("s1"),
    "pga": word_set("pga"),
    "tl": word_set("tl"),
    "zone": word_set("zone zona wilayahgempa zonagempa seismiczone earthquakezone"),
    "system": word_set("system sistem structuralsystem sistemstruktur sistemrangka lateralsystem"),
    "height": word_set(
        "height tinggi hn buildingheight totalheight tinggibangunan tinggigedung tinggitotal"
    ),
    "crs": word_set("crs epsg srid utmzone zoneutm zonautm sistemkoordinat coordinatesystem"),
}
# S1 is also a university degree, TL a date of birth, and jenis tanah a farmer's kind of soil.
_VAGUE = word_set("soil soiltype jenistanah risk risiko resiko kr ss s1 tl zone zona")
_FILLERS = word_set(
    "g m s ms mps meter metres meters det detik sec nilai value sni 03 1726 i ii iii iv sa sf"
)
_YEAR = re.compile(r"(?<!\d)(?!1726)(\d{4})$")
_DEGREES = word_set("s2 s3 d1 d2 d3 d4 sma smk slta")
_PLACES = Vocabulary(
    {
        "province": "province|provinsi|propinsi|prov|wadmpr",
        "regency": "regency|city|kabupaten|kab|kota|kabkota|kabkot|kotamadya|wadmkk",
        "district": "district|subdistrict|kecamatan|kec|distrik|wadmkc",
        "village": "village|desa|kelurahan|kel|nagari|gampong|wadmkd",
    },
    fillers="nama name nm atau or dan",
)
_CODE, _KEMENDAGRI = word_set("kode kd code id"), word_set("kemendagri dagri pum")
# A column with one of these words may well be meant for the role, but is not taken unasked.
HINTS = {
    "site_class": word_set("kelas class tanah soil situs"),
    "vs30": word_set("vs30 vs"),
    "risk": word_set("risk risiko resiko"),
    "ss": word_set("ss"),
    "s1": word_set("s1"),
    "pga": word_set("pga"),
}


def meaning_of(name: str) -> Meaning | None:
    """Besides the roles that a user can name, there are "x" and "y"."""
    return _value_meaning(words_of(as_written(name))) or position_meaning(name)


def is_known_name(name: str) -> bool:
    return meaning_of(name) is not None


def place_role(name: str) -> str | None:
    """One of `PLACE_ROLES`, or "any_code" for a place's code that does not say whose it is."""
    words = set(words_of(name))
    if words & _KEMENDAGRI or words == {"place", "code"}:
        return "place_code"
    if words & _CODE and not words & {"bps", "pos"}:
        return "any_code" if "wilayah" in words or _PLACES.read(name) else None
    return _PLACES.role_of(name)


def is_importance_factor(name: str) -> bool:
    return not {"ie", "keutamaan", "importance"}.isdisjoint(words_of(name))


def is_soil_heading(name: str) -> bool:
    """`Kelas Tanah` or `Soil Class`, which unlike `Kelas Situs` may be of any classification."""
    words = set(words_of(name))
    return bool(words & {"tanah", "soil", "soiltype", "jenistanah"}) and "situs" not in words


def is_school_degree(name: str) -> bool:
    """`D3` or `S2`, beside which `S1` counts graduates."""
    return "".join(words_of(name)) in _DEGREES


def _value_meaning(words: Words) -> Meaning | None:
    words = tuple(part for word in words for part in _YEAR.split(word) if part)
    years = [word for word in words if _YEAR.fullmatch(word)]
    phrases = {
        "".join(w for w in words if w not in years and w not in fillers).replace("resiko", "risiko")
        for fillers in (_FILLERS, _FILLERS - {"s"})
    }
    year = years[0] if years else None
    for role, known in _NAMES.items():
        if phrases & known and (year is None or role in OWN_VALUES or year in EDITIONS):
            return Meaning(role, 0, year, is_vague="".join(words) in _VAGUE)
    return None
