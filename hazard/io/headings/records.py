"""The headings of ground-motion records, and of tables of PGA by return period."""

from __future__ import annotations

import re

from hazard.io.headings.words import Vocabulary, is_unit, words_of

QUANTITIES = Vocabulary(
    {
        "time": "time|times|waktu",
        "index": "no|nomor|index|sample|step",
        "acceleration": "acc|accel|accn|acceleration|accelerations|accelerogram|percepatan|"
        "akselerasi|accx|accy|accz",
        "velocity": "vel|velo|veloc|velocity|velocities|kecepatan|velx|vely|velz",
        "displacement": "dis|disp|displ|dsp|displacement|displacements|perpindahan|simpangan",
        "spectrum": "period|periode|perioda|spectrum|spektrum|psa",
        "counts": "count|counts|volt|volts",
    }
)
MOTIONS = ("acceleration", "velocity", "displacement")
# A letter can be a direction too, as in "L, T, V", so it counts only beside "a" or "t".
LETTERS = {"t": "time", "a": "acceleration", "v": "velocity", "d": "displacement"}

PGA_TABLE = Vocabulary(
    {
        "pga": "pga|pgam|accel|acceleration|percepatan",
        "years": "return|returnperiod|ulang|year|years|yr|tahun|rp|tr",
    }
)
# These stand beside "years" in headings that are not the return period.
NOT_YEARS = re.compile(r"prob|%|life|umur|rate|annual", re.IGNORECASE)

_AXES = {
    "ud": r"u ?d\d?|up|down|dwn|dn|ver|vert\w*|(?:a|acc|[bcdefhs][hnlgp])?z|^[uv]$",
    "ns": r"n ?s\d?|north|south|utara|selatan|[bhes][hnlg]n|^n$",
    "ew": r"e ?w\d?|east|west|timur|barat|[bhes][hnlg]e|^e$",
    "other": r"(?:a|acc)?[xy]|h ?[12]|[bhes][hnlg][12]|long\w*|tran\w*|radial|^[lt]$"
    r"|ch(?:an|annel)? ?\d",
}
# A band, an instrument and a direction, among the other parts of a channel's name.
_CHANNEL_CODE = re.compile(r"(?<=[._-])[bcdefhs][hnlgp][zne12](?![^\W_])", re.IGNORECASE)
_AXIS_PATTERNS = {axis: re.compile(rf"\b(?:{forms})\b") for axis, forms in _AXES.items()}


def without_unit(heading: str) -> tuple[str, ...]:
    """The words of a heading, less what stands in brackets."""
    return words_of(re.sub(r"[(\[][^()\[\]]*[)\]]", " ", heading[:200]))


def is_record_heading(name: str) -> bool:
    """A quantity, a direction or a unit."""
    is_letter = " ".join(without_unit(name)) in LETTERS
    return bool(is_letter or QUANTITIES.read(name) or axis_of(name) or is_unit(name))


def channel_code_in(text: str) -> str:
    """The code of a seismic channel, such as HNZ in IA.JAGI..HNZ, or "" if there is none."""
    found = _CHANNEL_CODE.search(text[:300])
    return found[0].upper() if found else ""


def axis_of(name: str) -> str | None:
    """The direction that a component's name says: "ud", "ns", "ew", or "other" if horizontal."""
    forms = " ".join(without_unit(name)), " ".join(words_of(name))
    found = (axis for axis, pattern in _AXIS_PATTERNS.items() if any(map(pattern.search, forms)))
    return next(found, None)
