"""The headings of a list of existing buildings."""

from __future__ import annotations

from collections.abc import Sequence

from hazard.io.headings.words import Vocabulary, as_written, word_set, words_of
from hazard.units import TIME

_OF_A_BUILDING = "of the bangunan gedung sekolah building struktur structure"
_YEARS = Vocabulary(
    {
        "year": "dibangun|di bangun|bangun|pembangunan|pembuatan|dibuat|konstruksi|pelaksanaan"
        "|selesai|built|build|construction|constructed|completed|completion|yearbuilt|yrbuilt"
        "|tahundibangun|tahunbangun|thnbangun",
        "design_year": "desain|disain|didesain|perencanaan|direncanakan|perancangan|dirancang|ded"
        "|design|designed|designyear|tahundesain",
    },
    fillers=f"tahun thn th tanggal tgl year yr yyyy date in {_OF_A_BUILDING}",
)
_OTHERS = Vocabulary(
    {
        "design_edition": "edisi|edition|sni|sni 1726|design code|seismic code|peraturan gempa"
        "|standar gempa|standar desain|standar perencanaan|design standard",
        "storeys": "lantai|lt|jumlah tingkat|jml tingkat|banyak tingkat|storeys|storey|stories"
        "|floors|levels|jumlahlantai|jmllantai",
        "period": "t|ta|t1|periode|perioda|period|waktu getar",
        "importance": "i|keutamaan|importance",
    },
    fillers="jumlah jml jlh jmlh banyak banyaknya total number num no n versi acuan gempa desain "
    f"design fundamental alami getar natural faktor factor 2002 {_OF_A_BUILDING}",
    units={"period": TIME},
)
_WHEN = word_set("tahun thn th tanggal tgl year yr date")
_SAYS_WHEN = word_set("dibangun built constructed designed didesain direncanakan dirancang")
# Tahun may be the year of the data, Periode a semester, and Lantai the material of a floor.
_VAGUE = word_set("tahun thn year t ta periode perioda lantai lt i sni")
# Words in the heading of the column that names the sites, the likeliest first.
NAME_WORDS = ("nama", "name", "proyek", "project", "site", "lokasi", "id", "kode", "code")
NOT_NAME_WORDS = ("class", "kelas", "lat", "lon", "latitude", "longitude")


def building_role(name: str) -> str | None:
    """One of `FACTS`, but for the height, which every list of sites may have."""
    words = words_of(as_written(name))
    if set(words) - word_set(_OF_A_BUILDING) in ({"tahun"}, {"thn"}, {"year"}):
        return "year"
    if (role := _YEARS.role_of(name)) and (
        _WHEN.intersection(words) or words[0] in _SAYS_WHEN or words[0].startswith(tuple(_WHEN))
    ):
        return role
    return None if words == ("no", "lantai") else _OTHERS.role_of(name)


def is_vague(name: str) -> bool:
    return "".join(words_of(as_written(name))) in _VAGUE


def may_be_a_year(name: str) -> bool:
    return not _WHEN.isdisjoint(words_of(name))


def name_column(headings: Sequence[str]) -> str | None:
    """The column that most likely names the sites."""
    candidates = [name for name in headings if set(NOT_NAME_WORDS).isdisjoint(words_of(name))]
    return next((n for word in NAME_WORDS for n in candidates if word in words_of(n)), None)
