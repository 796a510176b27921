"""What an engineer should know about a result before using it."""

from __future__ import annotations

from enum import IntFlag, auto

from hazard.text import Text

OFFICIAL_SERVICE = "https://rsa.ciptakarya.pu.go.id/2021/"


class Caution(IntFlag):
    """A site's notices as one number, most important first. A code is the name in lower case."""

    LIKELY_MISTYPED = auto()
    ESTIMATED = auto()
    ESTIMATED_PGA = auto()
    DOUBTFUL_POINT = auto()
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
    CATEGORY_A_PERMITTED = auto()
    ISOLATION_NEEDS_STUDY = auto()
    TL_UNKNOWN = auto()

    @property
    def code(self) -> str:
        return str(self.name).lower()


WORDING = {
    Caution.LIKELY_MISTYPED: Text(
        "The coastline shows no land at this position.",
        "Menurut garis pantai, posisi ini tidak berada di darat.",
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
        "A published official value near here is suspiciously low. Check this site against the "
        "official service.",
        "Ada nilai resmi terpublikasi di dekat sini yang rendahnya meragukan. Periksa lokasi ini "
        "di layanan resmi.",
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
        "This zone is the one that a publication gives for the city, not a reading of the map.",
        "Wilayah gempa ini berasal dari publikasi tentang kota tersebut, bukan dari bacaan peta.",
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

PLACE_RESOLVED = Text(
    "The name resolved to {place} at {lat:.4f}, {lon:.4f}. Check that this is your site.",
    "Nama ini merujuk ke {place} di {lat:.4f}; {lon:.4f}. Pastikan ini lokasi Anda.",
)
OTHER_PLACES = Text("Other places of that name: {places}.", "Tempat lain bernama sama: {places}.")
