"""Which columns of a batch result a map of the sites reads, on the server and in the browser."""

from hazard.io.headings.buildings import NAME_WORDS as NAME_WORDS
from hazard.io.headings.buildings import NOT_NAME_WORDS as NOT_NAME_WORDS

_OF_DEMANDS = ("rank", "demand_ratio", "demand_ratio_low", "demand_ratio_high", "demand_now")

NUMBERS = {
    "lat": "lat_wgs84",
    "lon": "lon_wgs84",
    **{name: name for name in ("sds", "sd1", "ss", "s1", "pga", "zone", "a0", "am", "ar")},
    **{name: name for name in (*_OF_DEMANDS, "period_used")},
}
WORDS = {
    "site_class": "site_class_used",
    "fixed": "position_fixed",
    **{name: name for name in ("status", "message", "warning", "edition", "quality", "sdc")},
    **{name: name for name in ("demand_status", "demand_note", "design_edition", "regency_used")},
}
FLAGS = {"estimate": "is_estimate", "demand_is_estimate": "demand_is_estimate"}
