"""Records as text that analysis programs read. A remark must be a single line."""

from __future__ import annotations

import re

from hazard.records.record import Layout, Record
from hazard.units import ACCELERATION

MATCHED_REMARK = "Spectrally matched"
# Our own remark, and the names of other programs that match records.
_SAYS_MATCHED = re.compile(r"(?<!not )spectrally[ _-]matched|seismomatch|rspmatch", re.IGNORECASE)
_LONGEST_HEADER = 5000


def says_matched(text: str) -> bool:
    """Whether a file's header says that its record was spectrally matched."""
    return bool(_SAYS_MATCHED.search(text, 0, _LONGEST_HEADER))


def as_text(record: Record, remark: str, layout: Layout) -> str:
    """The file's content, with Windows line ends. A network's own format becomes columns."""
    values = record.acceleration / ACCELERATION.sizes[layout.unit]
    unit, mark, step = layout.unit, layout.separator, f"{record.dt:.9g}"
    samples = [f"{value:.7E}" for value in values]
    if layout.form == "at2":
        fields = [f"{sample:>15}" for sample in samples]
        header = [
            remark,
            record.description,
            f"ACCELERATION TIME SERIES IN UNITS OF {unit.upper()}",
            f"NPTS={len(fields):7d}, DT={record.dt:12.9f} SEC",
        ]
        rows = ["".join(fields[start : start + 5]) for start in range(0, len(fields), 5)]
    elif layout.form == "esm":
        keys = {
            "EVENT_NAME": remark,
            "STREAM": record.component,
            "SAMPLING_INTERVAL_S": step,
            "NDATA": len(samples),
            "UNITS": "cm/s^2" if unit == "gal" else unit,
            "DATA_TYPE": "ACCELERATION",
        }
        header, rows = [f"{key}: {value}" for key, value in keys.items()], samples
    elif layout.form == "values":
        header, rows = [f"# {remark}", f"# acceleration ({unit}), dt = {step} s"], samples
    else:
        headings = f"time (s){'  ' if mark == ' ' else mark}acceleration ({unit})"
        header = [f"# {remark}", f"# {headings}" if mark == " " else headings]
        rows = [f"{t:.6f}{mark}{sample}" for t, sample in zip(record.times, samples, strict=True)]
    if layout.decimal == ",":
        rows = [row.replace(".", ",") for row in rows]
    return "\r\n".join([*header, *rows, ""])
