"""The report's fixed wording."""

from hazard.atlas.samples import Method
from hazard.sites import labels
from hazard.text import Text

WORDS = {
    "title": Text("Design response spectrum calculation"),
    "project": Text("Project"),
    "date": Text("Date"),
    "mark": labels.ESTIMATE_MARK,
    "mark_explained": Text(
        "The hazard values are estimated, and every result marked † rests on them. Replace them "
        "with official values before submitting this calculation."
    ),
    "inputs": Text("Site data"),
    "hazard": Text("Mapped hazard values"),
    "calculation": Text("Calculation"),
    "spectrum": Text("Design response spectrum"),
    "notices": labels.NOTICES,
    "sources": Text("Sources"),
    "annex": Text("Annex"),
    "quantity": Text("Quantity"),
    "symbol": Text("Symbol"),
    "value": Text("Value"),
    "range": Text("90% range"),
    "quality": Text("Quality"),
    "source": Text("Source"),
    "working": Text("Formula and values"),
    "result": Text("Result"),
    "reference": Text("Reference"),
    "unknown": Text("not known"),
    "designed_for": Text("Used"),
    "range_explained": Text(
        "The official map's value is expected to lie within the range nine times in ten."
    ),
    "rounding": Text("Results are worked at full precision and rounded for print."),
    "period": Text("T (s)"),
    "method": Text("Method"),
    "accuracy": Text("Accuracy"),
    "own_values": Text("Entered by the engineer, from:"),
    "location_map": Text("Location map"),
    "map_credit": Text("Coast: Natural Earth. Names: GeoNames (CC BY 4.0), Kemendagri."),
    "north": Text("North"),
    "calculated_by": Text("Calculated by"),
    "checked_by": Text("Checked by"),
    "approved_by": Text("Approved by"),
    "page": Text("Page"),
    "of": Text("of"),
    "responsibility": Text(
        "The engineer who signs is responsible for the inputs and for the use of the results. This "
        "program is not endorsed by BSN or the Ministry of Public Works."
    ),
}

LATITUDE, LONGITUDE = Text("Latitude"), Text("Longitude")
NORTH, SOUTH = Text("N"), Text("S")
EAST, WEST = Text("E"), Text("W")
VILLAGE = Text("{label} ({km:.1f} km)")
_NOT_CHECKED = Text("Not checked ({clause}):")
NO_FAULTS = _NOT_CHECKED + Text("no fault traces are installed.")
NOT_PLACED = _NOT_CHECKED + Text("the site has no position.")
FAULT_STATUS = {
    True: Text("Yes ({clause})."),
    False: Text("No, by the installed faults ({clause})."),
    None: _NOT_CHECKED + Text("the installed faults do not cover this area."),
}
ESTIMATED = Text("† {mark}.").format(mark=labels.ESTIMATE_MARK)
SHORT_CATEGORY = labels.DESIGN_CATEGORY

METHODS = {
    Method.BILINEAR: Text("bilinear interpolation"),
    Method.NEAREST: Text("nearest grid node"),
    Method.CONTOUR: Text("linear between contours"),
}
BUNDLED_IN_INDONESIAN = {
    "2019": {
        "name": "Perkiraan peta gempa 2017 (SNI 1726:2019), untuk penapisan awal",
        "source": "Nilai keluaran layanan resmi Desain Spektra Indonesia (model PuSGeN 2017) yang "
        "dipublikasikan penggunanya: github.com/FauziThok/spectra_app, "
        "github.com/Kendromeda/E-QuakeVis-, dan satu perhitungan geoteknik di Jambi.",
        "method": "Kriging melalui titik-titik tersebut, dengan peta SNI 1726:2012 sebagai pemandu "
        "bentuk; PGA diturunkan dari Ss. Ini bukan grid resmi. Galat membesar jauh dari titik "
        "data dan di dekat sesar.",
    },
    "2012": {
        "name": "Peta gempa 2010, hasil digitasi dari SNI 1726:2012",
        "source": "Gambar 9–13 SNI 1726:2012, karya Tim Revisi Peta Gempa Indonesia 2010. Pita "
        "warna pada tiap titik grid 0,05° dibaca oleh model komputer; tingkat salah bacanya pada "
        "gambar asli belum diukur.",
        "method": "Interpolasi mulus yang tetap berada di dalam pita warna pada setiap titik yang "
        "terbaca. Rentang nilai adalah lebar pita, diperlebar di tempat peta tidak terbaca.",
    },
    "2002": {
        "name": "Wilayah gempa SNI 03-1726-2002 menurut publikasi",
        "method": "Berlaku dalam radius 10 km dari pusat kota. Berasal dari satu sumber sekunder "
        "dan belum dicocokkan dengan peta 2002.",
    },
}
MONTHS = (
    Text("January"),
    Text("February"),
    Text("March"),
    Text("April"),
    Text("May"),
    Text("June"),
    Text("July"),
    Text("August"),
    Text("September"),
    Text("October"),
    Text("November"),
    Text("December"),
)
