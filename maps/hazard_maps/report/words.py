"""The report's fixed wording."""

from hazard.atlas.samples import Method
from hazard.sites import labels
from hazard.text import Text

WORDS = {
    "title": Text("Design response spectrum calculation", "Perhitungan Spektrum Respons Desain"),
    "project": Text("Project", "Proyek"),
    "date": Text("Date", "Tanggal"),
    "mark": labels.ESTIMATE_MARK,
    "mark_explained": Text(
        "The hazard values are estimated, and every result marked † rests on them. "
        "Replace them with official values before submitting this calculation.",
        "Parameter gempa dalam laporan ini berupa perkiraan, demikian pula semua hasil bertanda †. "
        "Ganti dengan nilai resmi sebelum perhitungan ini diajukan.",
    ),
    "inputs": Text("Site data", "Data lokasi"),
    "hazard": Text("Mapped hazard values", "Parameter gempa terpetakan"),
    "calculation": Text("Calculation", "Perhitungan"),
    "spectrum": Text("Design response spectrum", "Spektrum respons desain"),
    "notices": labels.NOTICES,
    "sources": Text("Sources", "Sumber data"),
    "annex": Text("Annex", "Lampiran"),
    "quantity": Text("Quantity", "Parameter"),
    "symbol": Text("Symbol", "Simbol"),
    "value": Text("Value", "Nilai"),
    "range": Text("90% range", "Rentang 90%"),
    "quality": Text("Quality", "Mutu data"),
    "source": Text("Source", "Sumber"),
    "working": Text("Formula and values", "Rumus dan substitusi"),
    "result": Text("Result", "Hasil"),
    "reference": Text("Reference", "Acuan"),
    "unknown": Text("not known", "tidak tersedia"),
    "designed_for": Text("Used", "Dipakai"),
    "range_explained": Text(
        "The official map's value is expected to lie within the range nine times in ten.",
        "Nilai pada peta resmi diperkirakan berada dalam rentang tersebut dengan peluang 90%.",
    ),
    "rounding": Text(
        "Results are worked at full precision and rounded for print.",
        "Hasil dihitung dengan presisi penuh, lalu dibulatkan.",
    ),
    "period": Text("T (s)", "T (detik)"),
    "method": Text("Method", "Metode"),
    "accuracy": Text("Accuracy", "Ketelitian"),
    "own_values": Text("Entered by the engineer, from:", "Diisi oleh perencana, bersumber dari:"),
    "location_map": Text("Location map", "Peta lokasi"),
    "map_credit": Text(
        "Coast: Natural Earth. Names: GeoNames (CC BY 4.0), Kemendagri.",
        "Garis pantai: Natural Earth. Nama: GeoNames (CC BY 4.0), Kemendagri.",
    ),
    "north": Text("N", "U"),
    "calculated_by": Text("Calculated by", "Dihitung oleh"),
    "checked_by": Text("Checked by", "Diperiksa oleh"),
    "approved_by": Text("Approved by", "Disetujui oleh"),
    "page": Text("Page", "Halaman"),
    "of": Text("of", "dari"),
    "responsibility": Text(
        "The engineer who signs is responsible for the inputs and for the use of the results. "
        "This program is not endorsed by BSN or the Ministry of Public Works.",
        "Perencana yang menandatangani bertanggung jawab atas data masukan dan penggunaan "
        "hasilnya. Program ini bukan produk resmi BSN maupun Kementerian Pekerjaan Umum.",
    ),
}

STANDARD = Text("Standard", "Standar acuan")
PLACE = Text("Place", "Lokasi")
LATITUDE, LONGITUDE = Text("Latitude", "Lintang"), Text("Longitude", "Bujur")
NORTH, SOUTH = Text("N", "LU"), Text("S", "LS")
EAST, WEST = Text("E", "BT"), Text("W", "BB")
FROM_LOG = Text("from the soil log, Annex A", "dari log tanah, Lampiran A")
VS30 = Text("{vs30:g} m/s ({clause})", "{vs30:g} m/detik ({clause})")
NEAR = Text("Near", "Dekat")
VILLAGE = Text("{label} ({km:.1f} km)", "{label} ({km:.1f} km)")
NEAR_FAULT = Text("Near a fault", "Dekat sesar")
_NOT_CHECKED = Text("Not checked ({clause}):", "Tidak diperiksa ({clause}):")
NO_FAULTS = _NOT_CHECKED + Text("no fault traces are installed.", "jalur sesar belum dipasang.")
NOT_PLACED = _NOT_CHECKED + Text("the site has no position.", "posisi lokasi tidak diisi.")
FAULT_STATUS = {
    True: Text("Yes ({clause}).", "Ya ({clause})."),
    False: Text(
        "No, by the installed faults ({clause}).", "Tidak, menurut sesar terpasang ({clause})."
    ),
    None: _NOT_CHECKED
    + Text(
        "the installed faults do not cover this area.", "sesar terpasang tidak mencakup daerah ini."
    ),
}
MAP_READING = Text("Map reading", "Pembacaan peta")
DESIGN_BASIS = Text("Design basis", "Dasar desain")
ESTIMATED = Text("† {mark}.", "† {mark}.").format(mark=labels.ESTIMATE_MARK)
BETWEEN_CONTOURS = Text("contours {low}–{high}", "kontur {low}–{high}")
SHORT_CATEGORY = Text("Design category", "KDS")

METHODS = {
    Method.BILINEAR: Text("bilinear interpolation", "interpolasi bilinear"),
    Method.NEAREST: Text("nearest grid node", "titik grid terdekat"),
    Method.CONTOUR: Text("linear between contours", "interpolasi linear antarkontur"),
}
SECONDARY_SOURCE = Text(
    "The table values were taken from a secondary source: check them against the standard.",
    "Nilai tabel dikutip dari sumber sekunder; cocokkan dengan naskah standar.",
)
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
MONTHS = tuple(
    Text(*names.split("/"))
    for names in (
        "January/Januari",
        "February/Februari",
        "March/Maret",
        "April/April",
        "May/Mei",
        "June/Juni",
        "July/Juli",
        "August/Agustus",
        "September/September",
        "October/Oktober",
        "November/November",
        "December/Desember",
    )
)
