"""Indonesia's provinces, by Kemendagri code, with the other names that people use for them."""

from hazard.positions.names import name_key

PROVINCES: dict[str, tuple[str, ...]] = {
    "11": ("Aceh", "NAD", "DI Aceh", "Nanggroe Aceh Darussalam"),
    "12": ("Sumatera Utara", "Sumut", "Sumatra Utara", "North Sumatra"),
    "13": ("Sumatera Barat", "Sumbar", "Sumatra Barat", "West Sumatra"),
    "14": ("Riau",),
    "15": ("Jambi",),
    "16": ("Sumatera Selatan", "Sumsel", "Sumatra Selatan", "South Sumatra"),
    "17": ("Bengkulu",),
    "18": ("Lampung",),
    "19": ("Kepulauan Bangka Belitung", "Bangka Belitung", "Babel", "Kep. Bangka Belitung"),
    "21": ("Kepulauan Riau", "Kepri", "Kep. Riau", "Riau Islands"),
    "31": (
        "DKI Jakarta",
        "Jakarta",
        "DKI",
        "DKJ",
        "Daerah Khusus Jakarta",
        "Daerah Khusus Ibukota Jakarta",
    ),
    "32": ("Jawa Barat", "Jabar", "West Java"),
    "33": ("Jawa Tengah", "Jateng", "Central Java"),
    "34": ("DI Yogyakarta", "Yogyakarta", "DIY", "Daerah Istimewa Yogyakarta", "Jogja", "Yogya"),
    "35": ("Jawa Timur", "Jatim", "East Java"),
    "36": ("Banten",),
    "51": ("Bali",),
    "52": ("Nusa Tenggara Barat", "NTB", "West Nusa Tenggara"),
    "53": ("Nusa Tenggara Timur", "NTT", "East Nusa Tenggara"),
    "61": ("Kalimantan Barat", "Kalbar", "West Kalimantan"),
    "62": ("Kalimantan Tengah", "Kalteng", "Central Kalimantan"),
    "63": ("Kalimantan Selatan", "Kalsel", "South Kalimantan"),
    "64": ("Kalimantan Timur", "Kaltim", "East Kalimantan"),
    "65": ("Kalimantan Utara", "Kaltara", "North Kalimantan"),
    "71": ("Sulawesi Utara", "Sulut", "North Sulawesi"),
    "72": ("Sulawesi Tengah", "Sulteng", "Central Sulawesi"),
    "73": ("Sulawesi Selatan", "Sulsel", "South Sulawesi"),
    "74": ("Sulawesi Tenggara", "Sultra", "Southeast Sulawesi"),
    "75": ("Gorontalo",),
    "76": ("Sulawesi Barat", "Sulbar", "West Sulawesi"),
    "81": ("Maluku",),
    "82": ("Maluku Utara", "Malut", "North Maluku"),
    "91": ("Papua",),
    "92": ("Papua Barat", "West Papua"),
    "93": ("Papua Selatan", "South Papua"),
    "94": ("Papua Tengah", "Central Papua"),
    "95": ("Papua Pegunungan", "Highland Papua"),
    "96": ("Papua Barat Daya", "Southwest Papua"),
}
PROVINCE_BY_KEY = {name_key(name): names[0] for names in PROVINCES.values() for name in names}

# Lists made before 2022 put these provinces' regencies in the province that they were split from.
SPLIT_FROM = {"93": "91", "94": "91", "95": "91", "96": "92"}

# Villages share some of these names, and are never what is meant by them.
LARGE_ISLANDS = (
    *("Jawa", "Java", "Sumatera", "Sumatra", "Kalimantan", "Borneo", "Sulawesi", "Madura"),
    *("Lombok", "Sumba", "Flores", "Timor", "Halmahera", "Seram", "Bangka", "Belitung", "Nias"),
)
