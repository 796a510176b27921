"""The headings of a list of sites."""

from __future__ import annotations

import re

from hazard.io.headings.positions import Meaning, position_meaning
from hazard.io.headings.words import Vocabulary, Words, as_written, word_set, words_of
from hazard.standard.editions import EDITIONS

OWN_VALUES = ("ss", "s1", "pga", "tl", "zone")
PLACE_ROLES = ("province", "regency", "city", "district", "village", "place_code", "place_name")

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
    fillers="nama name nm atau or dan bps kemendagri dagri",
)
_CODE, _NAME = word_set("kode kd code id pcode"), word_set("nama name nm")
_REGION = word_set("wilayah wil daerah region place")
_SCHEMES = {
    "kemendagri": word_set("kemendagri dagri depdagri permendagri kepmendagri kmd pum"),
    "bps": word_set("bps wilkerstat pcode"),
}
_CITY, _REGENCY = word_set("kota kotamadya city"), word_set("kabupaten kab regency")
# Fields of shapefiles have no room for spaces: KDKAB, IDDESA, and BIG's KDCPUM and KDEBPS.
_RUN_TOGETHER = re.compile(
    r"(kode|kd|id|nama|nm)[bce]?(prov|kab|kabkot|kabkota|kec|desa|kel|wil|wilayah|pum|bps|dagri)"
)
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
    return meaning_of(name) is not None or place_role(name) not in (None, "place_name")


def place_role(name: str) -> str | None:
    """One of `PLACE_ROLES` but "city". Only its cells can confirm a code or a "place_name"."""
    words = _place_words(name)
    is_of_region = bool(words & _REGION or code_scheme_in(name))
    if words & _CODE:
        is_place = is_of_region or _PLACES.read(" ".join(sorted(words))) or words <= _CODE - {"id"}
        return "place_code" if is_place and "pos" not in words else None
    if role := _PLACES.role_of(" ".join(sorted(words))):
        return role
    known = _NAME.union(_REGION, *_SCHEMES.values())
    if words and words <= known:
        return "place_name" if words & (_NAME | _REGION) else "place_code"
    return None


def code_scheme_in(name: str) -> str | None:
    """Whose codes or names a heading says that these are: "kemendagri" or "bps"."""
    words = _place_words(name)
    owners = [scheme for scheme, names in _SCHEMES.items() if words & names]
    return owners[0] if len(owners) == 1 else None


def title_in(name: str) -> str | None:
    """Whether a heading says only "city" or only "regency". `Kab/Kota` says neither."""
    words = _place_words(name)
    is_city, is_regency = bool(words & _CITY), bool(words & _REGENCY)
    return None if is_city == is_regency else "city" if is_city else "regency"


def _place_words(name: str) -> set[str]:
    parted = ((word, _RUN_TOGETHER.fullmatch(word)) for word in words_of(as_written(name)))
    return {part for word, found in parted for part in (found.groups() if found else [word])}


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
