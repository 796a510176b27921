"""Records as text that analysis programs read. Remarks must be single lines."""

from __future__ import annotations

from hazard.records.record import Record


def as_at2(record: Record, remark: str) -> str:
    values = [f"{value:15.7E}" for value in record.acceleration]
    lines = [
        remark,
        record.description,
        "ACCELERATION TIME SERIES IN UNITS OF G",
        f"NPTS={len(values):7d}, DT={record.dt:12.9f} SEC",
        *("".join(values[start : start + 5]) for start in range(0, len(values), 5)),
    ]
    return "\r\n".join(lines) + "\r\n"


def as_columns(record: Record, remark: str) -> str:
    samples = zip(record.times, record.acceleration, strict=True)
    lines = [
        f"# {remark}",
        "# time (s)  acceleration (g)",
        *(f"{t:.6f} {a:.7E}" for t, a in samples),
    ]
    return "\r\n".join(lines) + "\r\n"
