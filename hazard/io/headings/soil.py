"""What the columns of a soil log are called, and the units that they come in."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from hazard.io.headings.words import Heading, Vocabulary, as_written, word_set, words_of
from hazard.units import LENGTH, PRESSURE, VELOCITY

DEPTHS = ("top", "bottom", "depth", "thickness")
INCREMENTS = ("n1", "n2", "n3")
# Laboratory results from which su and PI follow.
RAW_RESULTS = {"su": ("qu",), "pi": ("ll", "pl")}

_DIMENSIONS = {**dict.fromkeys(DEPTHS, LENGTH), "vs": VELOCITY, "su": PRESSURE, "qu": PRESSURE}
_COMMON = "of in per the dalam layer lapisan lapis soil tanah test uji pengujian hasil data "
_OF_DEPTH = _COMMON + "depth kedalaman z spt sample sampel contoh interval bgl batas "
_OF_BLOWS = "blow blows pukulan jumlah count number nilai value values spt nspt n ft feet foot cm "
# A part comes before its whole, so that "SPT N1" is N1 and "Depth from" is a top.
_VOCABULARIES = (
    Vocabulary({"n": "n2 n3"}, _COMMON + _OF_BLOWS + "30 total"),
    Vocabulary(
        {
            "n1": "n1|n 1|0 15|spt i|pukulan i|pukulan 1|blows 1",
            "n2": "n2|n 2|15 30|spt ii|pukulan ii|pukulan 2|blows 2",
            "n3": "n3|n 3|30 45|spt iii|pukulan iii|pukulan 3|blows 3",
        },
        _COMMON + _OF_BLOWS + "0 15 30 45 15cm",
    ),
    Vocabulary(
        {
            "top": "top|to top|from|start|dari|atas|awal|puncak",
            "bottom": "bottom|to bottom|to base|to|base|end|sampai|s d|hingga|ke|bawah|akhir|dasar",
            "thickness": "thickness|thick|tebal|ketebalan|d|di|h|hi|ti",
        },
        _OF_DEPTH + "t",
        _DIMENSIONS,
    ),
    Vocabulary({"depth": "depth|kedalaman|z|from to|dari sampai"}, _OF_DEPTH, _DIMENSIONS),
    Vocabulary(
        {
            "borehole": "borehole|bore hole|boring|hole|bh|bor|lubang|titik|lokasi|location",
            "number": "no|nomor|layer|lapisan|lapis|id",
        },
        "no nomor number id name nama kode code ke",
    ),
    Vocabulary(
        {
            "vs": "vs|v s|vsi|shear wave velocity|s wave velocity|gelombang geser",
            "n": "n|ni|spt|nspt|blow count|blows|pukulan|standard penetration|nval",
            "n60": "n60|n 60",
            "su": "su|s u|sui|cu|c u|undrained shear|undrained|kuat geser niralir|niralir"
            "|tak terdrainase|tak teralir|kuat geser|shear strength",
            "qu": "qu|q u|ucs|uct|unconfined|tekan bebas",
            "ll": "ll|liquid limit|batas cair",
            "pl": "pl|plastic limit|batas plastis",
            "pi": "pi|ip|plasticity index|plastic index|indeks plastisitas",
            "w": "w|wn|wc|water content|moisture content|kadar air",
            "special": "special|flag|khusus",
            "description": "description|deskripsi|uraian|jenis|type|litologi|lithology|keterangan",
            "sample": "sample|sampel|contoh",
        },
        _COMMON
        + "nilai value values field lapangan measured terukur raw kecepatan rambat velocity "
        "downhole masw kuat geser shear strength cohesion kohesi vane uu triaxial natural asli "
        "alami atterberg limits pct percent persen compression compressive",
        _DIMENSIONS,
    ),
)
_BLOWS_PER = {
    re.compile(r"(?:(?:jumlah|total|number|blows?|spt|n)+)?(?:ft|f[eo]+t|30cm|300mm|03m)?"): 1.0,
    re.compile(r"(?:blows?)?m"): 0.3,
}
_CORRECTED = word_set("corrected corr correction koreksi terkoreksi hitung")
# With one of these, a column is about a measure without being it.
_DERIVED = word_set(
    "rata mean average avg cumulative kumulatif ratio rasio factor faktor remoulded remolded "
    "residual sisa min max maks graph grafik no nomor n1 sigma std"
)
_DIVIDED_BY = re.compile(r"(?<![a-z])(?:[a-z]i?|1|tebal) ?/ ?(?:n|vs|su|cu|spt)", re.IGNORECASE)
_BOREHOLE = re.compile(
    r"(?<![a-z0-9])(?:bh|db|bm|bd|bor|borehole|boring|titik)(?: bor)?(?: no)?[-_ .:#]{0,3}"
    r"\d{1,3}[a-z]?(?![a-z0-9]|[.,]\d| m\b)",
    re.IGNORECASE,
)
# What three columns side by side may be called, besides N1, N2 and N3, less the words for blows.
_SERIES = ("15,30,45", "15,15,15", "15 i,15 ii,15 iii", "15 1,15 2,15 3", "n0,n1,n2")
_NUMBERED_SPT = re.compile(r"(?:nilai )?(?:n ?)?spt(?: n)?(?: values?)? ?(i{1,3}|iv|[1-4])")
_ORDINALS = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_CONE = word_set("qc qt jhp jhl jpk konus conus cone sondir cpt cptu")


class SoilHeading(NamedTuple):
    """The lower the `rank`, the plainer the name.

    `factor` gives m, m/s, blows per 0.3 m, kPa or %. It is None where no unit is stated, and NaN
    for a unit that is not known.
    """

    role: str
    rank: int = 0
    factor: float | None = None


def soil_heading(name: str) -> SoilHeading | None:
    """The role of a column. The name of a borehole in its heading is passed over."""
    name = _BOREHOLE.sub(" ", as_written(name)).strip()
    if name.casefold() in ("n°", "#"):
        return SoilHeading("number")
    if _DIVIDED_BY.search(name):
        return None
    if words_of(name) in (("soil",), ("tanah",), ("material",)):
        return SoilHeading("description")
    readings = [found for vocabulary in _VOCABULARIES if (found := vocabulary.read(name))]
    for found in readings:
        if plain := _plain_heading(name, found):
            return plain
    return _wordy_heading(name, readings[-1]) if readings else None


def is_log_heading(name: str) -> bool:
    found = soil_heading(name)
    return is_cone_heading(name) or (found is not None and found.role != "number")


def are_increments(names: Sequence[str]) -> bool:
    """Whether three headings are those of the three parts of a drive, such as 15, 30 and 45 cm."""
    fillers = word_set(_COMMON + _OF_BLOWS)
    parts = [words_of(name.replace("cm", " cm")) for name in names]
    series = ",".join(" ".join(word for word in words if word not in fillers) for words in parts)
    return series in _SERIES or list(map(spt_number, names)) == [1, 2, 3]


def spt_number(name: str) -> int | None:
    """2 for `SPT II` or `N-SPT 2`, which may be the second increment or the second borehole."""
    words = [word for word in words_of(name) if word not in ("blows", "pukulan", "ft", "30", "cm")]
    found = _NUMBERED_SPT.fullmatch(" ".join(words))
    return found and (_ORDINALS.get(found[1]) or int(found[1]))


def is_cone_heading(name: str) -> bool:
    """Whether it heads a column of a cone penetration test (sondir)."""
    return not _CONE.isdisjoint(words_of(name))


def borehole_named_in(text: str) -> str | None:
    """Such as "BH-01", in a heading, a title or a cell."""
    found = _BOREHOLE.search(text[:200])
    return found[0] if found else None


def unit_factor(role: str, text: str) -> float | None:
    """For the unit in a heading or in a row of units; None if the text has none for this role."""
    if role in _DIMENSIONS:
        unit = _DIMENSIONS[role].stated_in(text)
        return _DIMENSIONS[role].sizes[unit] if unit else None
    if role == "n":
        return 0.3 if re.search(r"(?:/|per) ?m\b", text, re.IGNORECASE) else None
    return None


def _plain_heading(name: str, found: Heading) -> SoilHeading | None:
    role, rest = found.role, found.rest
    if role not in ("n", "n60"):
        return None if rest else SoilHeading(role, 0, unit_factor(role, name))
    if "%" in name:  # n (%) is porosity
        return None
    rank = 2 if role == "n60" or not _CORRECTED.isdisjoint(rest) else 0
    unit = "".join(word for word in rest if word not in _CORRECTED and word != "nspt")
    unit = unit.replace("pukulan", "")
    factors = (factor for form, factor in _BLOWS_PER.items() if form.fullmatch(unit))
    return next((SoilHeading("n", rank, factor) for factor in factors), None)


def _wordy_heading(name: str, found: Heading) -> SoilHeading | None:
    """A heading with further words counts if its unit, or N-SPT in full, leaves no doubt."""
    words = set(words_of(name))
    if words & _DERIVED:
        return None
    outside, bracket, _ = re.split(r"([(\[])|$", name, maxsplit=1)
    if bracket and (plain := soil_heading(outside)) and "%" not in name:
        if plain.role in (*_DIMENSIONS, "n") and not found.unit:
            return plain._replace(factor=float("nan"))  # Vs (knots)
        return plain._replace(rank=max(plain.rank, 1), factor=unit_factor(plain.role, name))
    is_certain = {
        "vs": bool(found.unit),
        "su": bool(found.unit),
        "n": "nspt" in words or {"n", "spt"} <= words,
        "pi": "%" in name and words.isdisjoint(("ll", "pl")),
    }
    if is_certain.get(found.role):
        rank = 2 if words & (_CORRECTED | {"60", "n60"}) else 1
        return SoilHeading(found.role, rank, unit_factor(found.role, name))
    return None
