"""The words for suites of records that the terminal and the plots share."""

from hazard.text import Text

SCALED = Text("Scaled records", "Rekaman terskala")
MATCHED = Text("Matched records", "Rekaman yang dicocokkan")
VERDICTS = {
    "passes": Text("The criteria are met", "Kriteria terpenuhi"),
    "fails": Text("The criteria are NOT met", "Kriteria TIDAK terpenuhi"),
    "incomplete": Text("The check is incomplete", "Pemeriksaan belum lengkap"),
}
FITS = {
    True: Text("within 10%", "dalam 10%"),
    False: Text("NOT within 10%", "TIDAK dalam 10%"),
}
# By the attribute of a `MatchedComponent`.
STAGES = {
    "before": Text("original", "asli"),
    "scaled": Text("scaled only", "diskalakan saja"),
    "after": Text("matched", "dicocokkan"),
}
