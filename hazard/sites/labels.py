"""How qualities and the parts of a result are written for people."""

from hazard.atlas.layer import Quality
from hazard.text import Text

QUALITY_NAMES = {
    Quality.USER: Text("user", "diisi pengguna"),
    Quality.OFFICIAL: Text("official", "resmi"),
    Quality.IMPORTED: Text("imported", "diimpor"),
    Quality.PUBLISHED: Text("published", "dari publikasi"),
    Quality.DIGITISED: Text("digitised", "hasil digitasi"),
    Quality.ESTIMATED: Text("estimated", "perkiraan"),
    Quality.EXTRAPOLATED: Text("extrapolated", "ekstrapolasi"),
}

QUALITY_MEANINGS = {
    Quality.USER: Text("Typed in.", "Diisi sendiri."),
    Quality.OFFICIAL: Text(
        "Sampled from an official grid that you imported.",
        "Dibaca dari grid resmi yang Anda impor.",
    ),
    Quality.IMPORTED: Text(
        "Sampled from another map that you imported.", "Dibaca dari peta lain yang Anda impor."
    ),
    Quality.PUBLISHED: Text(
        "The 2002 zone that a publication gives for this city.",
        "Wilayah gempa 2002 menurut publikasi untuk kota ini.",
    ),
    Quality.DIGITISED: Text(
        "Interpolated between the contours of the standard's map.",
        "Diinterpolasi di antara kontur peta dalam standar.",
    ),
    Quality.ESTIMATED: Text(
        "Inferred from official values at other points: for screening, not for final design.",
        "Diperkirakan dari nilai resmi di titik lain: untuk penapisan awal, bukan desain akhir.",
    ),
    Quality.EXTRAPOLATED: Text(
        "Too far from any reading or point: an estimate with a wide range.",
        "Terlalu jauh dari bacaan atau titik mana pun: perkiraan dengan rentang lebar.",
    ),
}

ESTIMATE_MARK = Text("ESTIMATE, not for final design", "PERKIRAAN, bukan untuk desain akhir")
ZONE = Text("Zone", "Wilayah gempa")
BEDROCK = Text("Bedrock", "Batuan dasar")
DESIGN_CATEGORY = Text("Design category", "Kategori desain seismik")
NOTICES = Text("Notices", "Catatan")
