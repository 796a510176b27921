"""Which columns of a batch result a map of the sites reads, on the server and in the browser."""

NUMBERS = {
    "lat": "lat_wgs84",
    "lon": "lon_wgs84",
    **{name: name for name in ("sds", "sd1", "ss", "s1", "pga", "zone", "a0", "am", "ar")},
}
WORDS = {
    "site_class": "site_class_used",
    "fixed": "position_fixed",
    **{name: name for name in ("status", "message", "warning", "edition", "quality", "sdc")},
}
FLAGS = {"estimate": "is_estimate"}

# Words in the heading of the user's column that names the sites, the likeliest first.
NAME_WORDS = ("nama", "name", "proyek", "project", "site", "lokasi", "id", "kode", "code")
NOT_NAME_WORDS = ("class", "kelas", "lat", "lon", "latitude", "longitude")
