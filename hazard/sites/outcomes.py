"""Why a site has no result. Several causes can share one status."""

from __future__ import annotations

from enum import IntEnum, StrEnum, auto
from typing import NamedTuple

from hazard.quantities import PLAUSIBLE, TERMS
from hazard.standard.choices import RISK_FORMS, SOIL_FORMS
from hazard.text import Text


class Status(StrEnum):
    OK = "ok"
    MISSING_POSITION = "missing_position"
    INVALID_POSITION = "invalid_position"
    INVALID_INPUT = "invalid_input"
    OUTSIDE_INDONESIA = "outside_indonesia"
    TOO_FAR_OFFSHORE = "too_far_offshore"
    NO_DATA = "no_data"
    NO_ZONE_MAP = "no_zone_map"
    SITE_STUDY_REQUIRED = "site_study_required"
    NO_SPECTRUM = "no_spectrum"


class Outcome(IntEnum):
    OK = 0
    NO_POSITION = auto()
    ZERO_POSITION = auto()
    BAD_LATITUDE = auto()
    BAD_LONGITUDE = auto()
    BAD_SITE_CLASS = auto()
    BAD_RISK = auto()
    BAD_VS30 = auto()
    BAD_SS = auto()
    BAD_S1 = auto()
    BAD_PGA = auto()
    BAD_TL = auto()
    BAD_ZONE = auto()
    FOREIGN = auto()
    OPEN_SEA = auto()
    NO_DATA = auto()
    NO_ZONE_MAP = auto()
    SPECIAL_SOIL = auto()
    ROCK_IN_2002 = auto()


class Cause(NamedTuple):
    """`field` is set where the input itself is at fault."""

    status: Status
    text: Text
    field: str | None = None


BAD_VALUE = {
    "vs30": Outcome.BAD_VS30,
    "ss": Outcome.BAD_SS,
    "s1": Outcome.BAD_S1,
    "pga": Outcome.BAD_PGA,
    "tl": Outcome.BAD_TL,
    "zone": Outcome.BAD_ZONE,
}


def _out_of_range(field: str) -> Cause:
    text = Text(
        "{symbol} must be a number in {unit}, from {low} to {high}.",
        "{symbol} harus berupa angka dalam {unit}, dari {low} sampai {high}.",
    )
    (low, high), symbol, unit = PLAUSIBLE[field], TERMS[field].symbol, TERMS[field].unit
    return Cause(
        Status.INVALID_INPUT, text.format(symbol=symbol, unit=unit, low=low, high=high), field
    )


CAUSES = {
    Outcome.OK: Cause(Status.OK, Text("", "")),
    Outcome.NO_POSITION: Cause(
        Status.MISSING_POSITION,
        Text(
            "No position: give a latitude and a longitude, or both Ss and S1 (for 2002, the zone).",
            "Posisi kosong: isi lintang dan bujur, atau Ss dan S1 (untuk 2002, wilayah gempanya).",
        ),
        "lat",
    ),
    Outcome.ZERO_POSITION: Cause(
        Status.MISSING_POSITION,
        Text(
            "The position is 0, 0, which usually stands for a missing one.",
            "Posisinya 0, 0, yang biasanya berarti belum diisi.",
        ),
        "lat",
    ),
    Outcome.BAD_LATITUDE: Cause(
        Status.INVALID_POSITION,
        Text("Latitude must be between -90 and 90.", "Lintang harus di antara -90 dan 90."),
        "lat",
    ),
    Outcome.BAD_LONGITUDE: Cause(
        Status.INVALID_POSITION,
        Text("Longitude must be between -180 and 180.", "Bujur harus di antara -180 dan 180."),
        "lon",
    ),
    Outcome.BAD_SITE_CLASS: Cause(
        Status.INVALID_INPUT,
        Text("The site class is not recognised.", "Kelas situs tidak dikenali.") + SOIL_FORMS,
        "site_class",
    ),
    Outcome.BAD_RISK: Cause(
        Status.INVALID_INPUT,
        Text("The risk category is not recognised.", "Kategori risiko tidak dikenali.")
        + RISK_FORMS,
        "risk",
    ),
    Outcome.BAD_VS30: _out_of_range("vs30"),
    Outcome.BAD_SS: _out_of_range("ss"),
    Outcome.BAD_S1: _out_of_range("s1"),
    Outcome.BAD_PGA: _out_of_range("pga"),
    Outcome.BAD_TL: _out_of_range("tl"),
    Outcome.BAD_ZONE: Cause(
        Status.INVALID_INPUT,
        Text(
            "The zone must be a whole number from 1 to 6.",
            "Wilayah gempa harus bilangan bulat dari 1 sampai 6.",
        ),
        "zone",
    ),
    Outcome.FOREIGN: Cause(
        Status.OUTSIDE_INDONESIA,
        Text("This position is outside Indonesia.", "Posisi ini berada di luar Indonesia."),
    ),
    Outcome.OPEN_SEA: Cause(
        Status.TOO_FAR_OFFSHORE,
        Text(
            "This position is at sea, more than 200 km from Indonesian land.",
            "Posisi ini berada di laut, lebih dari 200 km dari daratan Indonesia.",
        ),
    ),
    Outcome.NO_DATA: Cause(
        Status.NO_DATA,
        Text(
            "No installed map has a value at this position.",
            "Tidak ada peta terpasang yang memiliki nilai di posisi ini.",
        ),
    ),
    Outcome.NO_ZONE_MAP: Cause(
        Status.NO_ZONE_MAP,
        Text(
            "No 2002 zone map is installed for this position. Give the zone with `zone`, or "
            "install your own map with `import_map()`.",
            "Belum ada peta wilayah gempa 2002 yang terpasang untuk posisi ini. Isi wilayahnya "
            "dengan `zone`, atau pasang peta Anda dengan `import_map()`.",
        ),
    ),
    Outcome.SPECIAL_SOIL: Cause(
        Status.SITE_STUDY_REQUIRED,
        Text(
            "Site class SF needs a site-specific study; the standard's tables give it no spectrum.",
            "Kelas situs SF memerlukan analisis spesifik-situs; tabel standar tidak memberikan "
            "spektrumnya.",
        ),
    ),
    Outcome.ROCK_IN_2002: Cause(
        Status.NO_SPECTRUM,
        Text(
            "The 2002 edition has no spectrum for rock, only for hard, medium and soft soil "
            "(SC, SD, SE).",
            "Edisi 2002 tidak memiliki spektrum untuk batuan, hanya untuk tanah keras, sedang, "
            "dan lunak (SC, SD, SE).",
        ),
    ),
}
