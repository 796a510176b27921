"""The notices of a site: what they say, and which sites get them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import IntFlag, auto

import numpy as np
from numpy.typing import NDArray

from hazard.arrays import Bools, Codes
from hazard.atlas.coverage import Ground
from hazard.atlas.faults import FaultSamples
from hazard.atlas.layer import NodeFlag, Quality
from hazard.atlas.pack import Pack
from hazard.atlas.samples import QUALITIES, Samples
from hazard.sites.inputs import Sites
from hazard.standard.category import category_a_permitted
from hazard.standard.editions import Edition, SpectralEdition
from hazard.standard.soil import Soil
from hazard.text import Text

OFFICIAL_SERVICE = "https://rsa.ciptakarya.pu.go.id/2021/"


class Caution(IntFlag):
    """A site's notices as one number, most important first. A code is the name in lower case."""

    LIKELY_MISTYPED = auto()
    OTHER_RETURN_PERIOD = auto()
    ESTIMATED = auto()
    ESTIMATED_PGA = auto()
    DOUBTFUL_POINT = auto()
    HELD_AT_2012_MAP = auto()
    NEAR_FAULT = auto()
    POSSIBLE_PEAK = auto()
    BELOW_2012_MAP = auto()
    EXTRAPOLATED = auto()
    OFFSHORE = auto()
    CATEGORY_UNCERTAIN = auto()
    CONSERVATIVE = auto()
    UNKNOWN_SOIL = auto()
    CLASS_DISAGREES_WITH_VS30 = auto()
    SB_ASSUMED_MEASURED = auto()
    SB_UNMEASURED = auto()
    POSITION_NOT_USED = auto()
    MAP_UNREAD_HERE = auto()
    NOT_BETWEEN_CONTOURS = auto()
    PUBLISHED_ZONE = auto()
    BEYOND_FAULT_MAP = auto()
    CATEGORY_A_PERMITTED = auto()
    ISOLATION_NEEDS_STUDY = auto()
    TL_UNKNOWN = auto()

    @property
    def code(self) -> str:
        return str(self.name).lower()


# With either of these, the spectrum is for screening only.
ESTIMATES = Caution.ESTIMATED | Caution.EXTRAPOLATED
# What no reader should miss. A table spells these out, and gives the rest as codes.
IN_WORDS = (
    Caution.LIKELY_MISTYPED,
    Caution.POSITION_NOT_USED,
    Caution.OTHER_RETURN_PERIOD,
    Caution.DOUBTFUL_POINT,
    Caution.HELD_AT_2012_MAP,
    Caution.POSSIBLE_PEAK,
)

WORDING = {
    Caution.LIKELY_MISTYPED: Text(
        "The map shows no land at this position, though it may be a small island.",
        "Menurut peta, posisi ini tidak berada di darat, walaupun bisa saja di pulau kecil.",
    ),
    Caution.OTHER_RETURN_PERIOD: Text(
        "The imported map seems to be for another return period than this edition uses, and was "
        "installed by force. Do not design with these values.",
        "Peta yang diimpor tampaknya untuk periode ulang yang berbeda dari edisi ini, dan dipasang "
        "secara paksa. Jangan gunakan nilai ini untuk desain.",
    ),
    Caution.ESTIMATED: Text(
        "This is an estimate for screening, not the official map. For design, get the official "
        f"values from {OFFICIAL_SERVICE} and enter them as `ss` and `s1`, or install the official "
        "grid with `import_map()`.",
        "Ini perkiraan untuk penapisan awal, bukan peta resmi. Untuk desain, ambil nilai resmi "
        f"dari {OFFICIAL_SERVICE} lalu masukkan sebagai `ss` dan `s1`, atau pasang grid resmi "
        "dengan `import_map()`.",
    ),
    Caution.ESTIMATED_PGA: Text(
        "PGA, and so PGAM, is an estimate for screening. For design, get the official value from "
        f"{OFFICIAL_SERVICE} and enter it as `pga`.",
        "PGA, dan karenanya PGAM, adalah perkiraan untuk penapisan awal. Untuk desain, ambil "
        f"nilai resmi dari {OFFICIAL_SERVICE} lalu masukkan sebagai `pga`.",
    ),
    Caution.DOUBTFUL_POINT: Text(
        "A published official value near here is suspiciously low, and the estimate does not "
        "follow it. Check this site against the official service.",
        "Ada nilai resmi terpublikasi di dekat sini yang rendahnya meragukan, dan perkiraan ini "
        "tidak mengikutinya. Periksa lokasi ini di layanan resmi.",
    ),
    Caution.HELD_AT_2012_MAP: Text(
        "The stations here give far less than the 2012 map and than other stations on the same "
        "fault, for no known reason. So the value is at least that of the 2012 map, and the range "
        "reaches down to the stations.",
        "Stasiun di sini memberi nilai jauh di bawah peta 2012 dan stasiun lain pada sesar yang "
        "sama, tanpa sebab yang diketahui. Karena itu nilainya paling kecil sama dengan peta 2012, "
        "dan rentangnya turun sampai nilai stasiun.",
    ),
    Caution.NEAR_FAULT: Text(
        "This is a near-fault site by clause 6.1.1 of SNI 1726:2019: it is within 15 km of an "
        "active fault of Mw 7 or more, or within 10 km of one of Mw 6 or more.",
        "Ini situs dekat sesar menurut pasal 6.1.1 SNI 1726:2019: jaraknya paling jauh 15 km dari "
        "sesar aktif dengan Mw 7 atau lebih, atau 10 km dari sesar dengan Mw 6 atau lebih.",
    ),
    Caution.POSSIBLE_PEAK: Text(
        "The digitised picture has a small patch of a higher value here. It may be a symbol or a "
        "real peak, so the range reaches up to it. Check this site on the printed map.",
        "Gambar yang didigitasi memiliki bercak kecil bernilai lebih tinggi di sini. Itu bisa "
        "simbol atau puncak yang nyata, jadi rentangnya mencakup nilai itu. Periksa lokasi ini "
        "pada peta cetak.",
    ),
    Caution.BELOW_2012_MAP: Text(
        "The estimate is far below the 2012 map here, so its range reaches up to the 2012 value.",
        "Perkiraan di sini jauh di bawah peta 2012, sehingga rentangnya diperlebar sampai nilai "
        "2012.",
    ),
    Caution.EXTRAPOLATED: Text(
        "No map reading or official point is near this site: rely on the range, not the value.",
        "Tidak ada bacaan peta atau titik resmi di dekat lokasi ini: gunakan rentangnya, bukan "
        "nilainya.",
    ),
    Caution.OFFSHORE: Text(
        "This site is offshore or on a small island, where the maps are least certain.",
        "Lokasi ini di lepas pantai atau di pulau kecil, tempat peta paling tidak pasti.",
    ),
    Caution.CATEGORY_UNCERTAIN: Text(
        "The range of the hazard values spans design categories {lowest} to {highest}.",
        "Rentang nilai gempanya mencakup kategori desain seismik {lowest} sampai {highest}.",
    ),
    Caution.CONSERVATIVE: Text(
        "The design values are for the worst case within the range of the hazard values.",
        "Nilai desain dihitung untuk kondisi terburuk dalam rentang nilai gempanya.",
    ),
    Caution.UNKNOWN_SOIL: Text(
        "The soil is not known, so the standard's rule applies: class SE, and since 2019 Fa and "
        "FPGA of at least 1.2 (6.1.3, 6.2, 6.7.3). Give the site class if you know it.",
        "Jenis tanah tidak diketahui, sehingga berlaku aturan standar: kelas SE, dan sejak 2019 "
        "Fa dan FPGA paling kecil 1,2 (6.1.3, 6.2, 6.7.3). Isi kelas situs jika diketahui.",
    ),
    Caution.CLASS_DISAGREES_WITH_VS30: Text(
        "The site class and Vs30 disagree; the softer class is used.",
        "Kelas situs dan Vs30 tidak sesuai; dipakai kelas yang lebih lunak.",
    ),
    Caution.SB_ASSUMED_MEASURED: Text(
        "These SB coefficients require a measured Vs. Without one they are 1.0: use the site "
        "class SB-unmeasured.",
        "Koefisien SB ini mensyaratkan Vs terukur. Tanpa pengukuran nilainya 1,0: gunakan kelas "
        "situs SB-unmeasured.",
    ),
    Caution.SB_UNMEASURED: Text(
        "Vs was not measured, so Fa, Fv and FPGA are 1.0.",
        "Vs tidak diukur, sehingga Fa, Fv, dan FPGA bernilai 1,0.",
    ),
    Caution.POSITION_NOT_USED: Text(
        "The position is outside the Indonesian maps; the result rests on your values alone.",
        "Posisi berada di luar peta Indonesia; hasil ini hanya berdasarkan nilai Anda.",
    ),
    Caution.MAP_UNREAD_HERE: Text(
        "The source map could not be read at this spot. The value is filled in from its "
        "surroundings, with a wider range.",
        "Peta sumber tidak terbaca di titik ini. Nilainya diisi dari sekitarnya, dengan rentang "
        "yang lebih lebar.",
    ),
    Caution.NOT_BETWEEN_CONTOURS: Text(
        "Where two contours do not enclose the site, the value is bilinear.",
        "Jika lokasi tidak diapit dua kontur, nilainya dihitung secara bilinear.",
    ),
    Caution.PUBLISHED_ZONE: Text(
        "This zone is the one that a publication gives for the city, not a reading of the map. "
        "The source for Medan and Padang is the weakest: a news report of a presentation.",
        "Wilayah gempa ini berasal dari publikasi tentang kota tersebut, bukan dari bacaan peta. "
        "Sumber untuk Medan dan Padang paling lemah: berita tentang sebuah presentasi.",
    ),
    Caution.BEYOND_FAULT_MAP: Text(
        "The installed faults do not cover this area, so near-fault status was not checked.",
        "Data sesar yang terpasang tidak mencakup daerah ini, sehingga status dekat sesar tidak "
        "diperiksa.",
    ),
    Caution.CATEGORY_A_PERMITTED: Text(
        "Ss ≤ 0.15 and S1 ≤ 0.04, so design category A is permitted (6.1.2).",
        "Ss ≤ 0,15 dan S1 ≤ 0,04, sehingga kategori desain seismik A diizinkan (6.1.2).",
    ),
    Caution.ISOLATION_NEEDS_STUDY: Text(
        "S1 ≥ 0.6: an isolated or damped structure needs a site-specific study (6.9).",
        "S1 ≥ 0,6: struktur dengan isolasi atau peredam memerlukan analisis spesifik-situs (6.9).",
    ),
    Caution.TL_UNKNOWN: Text(
        "TL is not known, so the spectrum keeps SD1/T at long periods, which is on the safe side.",
        "TL tidak diketahui, sehingga spektrum tetap SD1/T pada periode panjang; ini di sisi aman.",
    ),
}

Raised = tuple[Caution, Bools]

_FOR_FLAG = {
    NodeFlag.EXTRAPOLATED: Caution.EXTRAPOLATED,
    NodeFlag.UNREAD: Caution.MAP_UNREAD_HERE,
    NodeFlag.BELOW_EARLIER_MAP: Caution.BELOW_2012_MAP,
    NodeFlag.DOUBTFUL_POINT: Caution.DOUBTFUL_POINT,
    NodeFlag.HELD_AT_EARLIER_MAP: Caution.HELD_AT_2012_MAP,
    NodeFlag.POSSIBLE_PEAK: Caution.POSSIBLE_PEAK,
}
_FOR_FLAGS = np.array(
    [sum(c for flag, c in _FOR_FLAG.items() if flags & flag.value) for flags in range(256)],
    dtype=np.uint32,
)


def combine(raised: Iterable[Raised], count: int) -> NDArray[np.uint32]:
    cautions = np.zeros(count, dtype=np.uint32)
    for caution, sites in raised:
        cautions |= sites * np.uint32(caution.value)
    return cautions


def about_nodes(hazard: Mapping[str, Samples], edition: Edition) -> NDArray[np.uint32]:
    """The cautions that the maps store beside the values that the spectrum rests on."""
    flags: Codes = np.bitwise_or.reduce([hazard[name].flags for name in edition.required])
    return _FOR_FLAGS.take(flags)


def about_position(sites: Sites, ground: Codes, typos: Codes) -> Iterator[Raised]:
    offshore = ground == Ground.OFFSHORE.value
    yield Caution.OFFSHORE, offshore
    yield Caution.LIKELY_MISTYPED, offshore & (typos != 0)
    off_the_map = ~offshore & (ground != Ground.LAND.value)
    yield Caution.POSITION_NOT_USED, off_the_map & ~np.isnan(sites.lat)


def about_faults(faults: FaultSamples | None) -> Iterator[Raised]:
    if faults is not None:
        yield Caution.NEAR_FAULT, faults.near
        yield Caution.BEYOND_FAULT_MAP, (faults.nearest >= 0) & ~faults.checked


def about_packs(hazard: Mapping[str, Samples], packs: Sequence[Pack]) -> Iterator[Raised]:
    for index, pack in enumerate(packs):
        if pack.provenance.caution == Caution.OTHER_RETURN_PERIOD.code:
            for samples in hazard.values():
                yield Caution.OTHER_RETURN_PERIOD, samples.pack == index


def about_hazard(hazard: Mapping[str, Samples], edition: Edition) -> Iterator[Raised]:
    def comes_from(quality: Quality, names: Iterable[str]) -> Bools:
        code = QUALITIES.index(quality)
        return np.asarray(np.logical_or.reduce([hazard[name].origin == code for name in names]))

    estimated = comes_from(Quality.ESTIMATED, edition.required)
    yield Caution.ESTIMATED, estimated
    if "pga" in hazard:
        yield Caution.ESTIMATED_PGA, comes_from(Quality.ESTIMATED, ["pga"]) & ~estimated
    if "zone" in hazard:
        yield Caution.PUBLISHED_ZONE, comes_from(Quality.PUBLISHED, ["zone"])
    for name in edition.required:
        if (contours := hazard[name].contours) is not None:
            mapped = ~comes_from(Quality.USER, [name]) & ~np.isnan(hazard[name].value)
            yield Caution.NOT_BETWEEN_CONTOURS, np.isnan(contours[:, 0]) & mapped


def about_soil(sites: Sites, soil: Codes, edition: Edition) -> Iterator[Raised]:
    yield Caution.UNKNOWN_SOIL, soil == Soil.UNKNOWN.value
    if isinstance(edition, SpectralEdition) and edition.sb_needs_measured_vs:
        unmeasured = np.isnan(sites.given.get("vs30", np.nan))
        yield Caution.SB_ASSUMED_MEASURED, (soil == Soil.SB.value) & unmeasured
        yield Caution.SB_UNMEASURED, soil == Soil.SB_UNMEASURED.value


def about_design(
    hazard: Mapping[str, Samples], categories: Sequence[Codes], edition: Edition, conservative: bool
) -> Iterator[Raised]:
    if not isinstance(edition, SpectralEdition):
        return
    ss, s1 = hazard["ss"], hazard["s1"]
    governing, lowest, highest = categories
    yield Caution.CATEGORY_UNCERTAIN, lowest != highest
    if conservative:
        yield Caution.CONSERVATIVE, (ss.low < ss.high) | (s1.low < s1.high)
    # A permission is offered only where it holds over the whole range.
    permitted = category_a_permitted(ss.high, s1.high)
    yield Caution.CATEGORY_A_PERMITTED, permitted & (governing > 0)
    if (least := edition.isolation_study_from) is not None:
        yield Caution.ISOLATION_NEEDS_STUDY, (s1.high if conservative else s1.value) >= least
    if "tl" in edition.layers:
        yield Caution.TL_UNKNOWN, np.isnan(hazard["tl"].value)
