"""Reading one component of ground acceleration from a file."""

from __future__ import annotations

import os
from dataclasses import replace
from math import isclose
from pathlib import Path, PurePath

from hazard.errors import LimitExceededError, UnreadableFileError
from hazard.io.decoding import decode, marked_encoding
from hazard.io.headings import words_of
from hazard.io.headings.records import axis_of, channel_code_in, is_record_heading, without_unit
from hazard.io.kinds import kind_of
from hazard.io.refusals import listed, opened
from hazard.io.tables import Limits, read_table
from hazard.notices import Notice
from hazard.records.channels import MOST_VALUES, Channel
from hazard.records.columns import read_columns
from hazard.records.networks import (
    read_knet,
    read_peer,
    read_time_pairs,
    read_volumes,
    refuse_other_formats,
)
from hazard.records.record import MOST_SAMPLES, Record, about, refusal, too_long
from hazard.records.samples import samples_in_table, samples_in_text
from hazard.records.writing import says_matched
from hazard.text import Text, quoted
from hazard.units import ACCELERATION

LARGEST_FILE = 20_000_000
_WORKBOOK_LIMITS = Limits(rows=MOST_SAMPLES + 2, unpacked_bytes=5 * LARGEST_FILE)
# With no unit named, a larger peak is more likely m/s² or gal than g.
_LARGEST_UNNAMED_G = 2.0
_SUFFIXES = {".vt2": "velocity", ".vel": "velocity", ".dt2": "displacement", ".dis": "displacement"}

_QUANTITIES = {
    "velocity": Text("velocity"),
    "displacement": Text("displacement"),
    "spectrum": Text("a spectrum"),
    "counts": Text("the instrument's raw counts"),
}


def read_record(
    path: str | os.PathLike[str],
    *,
    unit: str | None = None,
    dt: float | None = None,
    component: str | None = None,
) -> Record:
    """Read a PEER, ESM, ITACA, K-NET, CSMIP or COSMOS file, or columns of text or of a workbook.

    Args:
        path: The file, of at most 20 MB and 200,000 samples.
        unit: The unit of the samples, such as "g", "gal" or "m/s2". It replaces the unit that
            plain text names, but not that of a network's format.
        dt: The time step in s, for a file that has no times and states no step.
        component: For a file with several components: a direction, heading or column number.
            "all" reads lines of several numbers as one run of samples.

    Returns:
        The record, in g.
    """
    path = Path(path)
    with opened(path) as file:
        raw = file.read(LARGEST_FILE + 1)
    if len(raw) > LARGEST_FILE:
        cause = Text("the file is larger than {mb} MB.").format(mb=LARGEST_FILE // 10**6)
        raise LimitExceededError(about(path.name, cause), "records")
    if raw.startswith((b"PK", b"\xd0\xcf")) and kind_of(path).is_workbook:
        table = read_table(path, is_record_heading, limits=_WORKBOOK_LIMITS)
        channels = read_columns(samples_in_table(path.name, table), dt, component)
        return _record_of(path.name, channels, unit, dt, component, "\n".join(table.titles))
    return parse_record(_text_of(raw, path.name), path.name, unit=unit, dt=dt, component=component)


def parse_record(
    text: str,
    name: str,
    *,
    unit: str | None = None,
    dt: float | None = None,
    component: str | None = None,
) -> Record:
    """`read_record` for the text of a file called `name`."""
    if len(text) > LARGEST_FILE or max(map(text.count, "\r\n")) > MOST_VALUES:
        raise too_long(name)
    lines = text.replace("−", "-").replace("\xa0", " ").lstrip("\ufeff").splitlines()
    refuse_other_formats(name, lines)
    channels = (
        read_peer(name, lines)
        or read_knet(name, lines)
        or read_volumes(name, lines)
        or read_time_pairs(name, lines)
        or read_columns(samples_in_text(name, lines), dt, component)
    )
    return _record_of(name, channels, unit, dt, component, text)


def _record_of(
    name: str,
    channels: list[Channel],
    unit: str | None,
    dt: float | None,
    component: str | None,
    text: str,
) -> Record:
    given_unit = ACCELERATION.parse(unit) if unit else None
    if len(channels) == 1 and axis_of(code := channel_code_in(name)) == "ud":
        # Data centres name a file after its channel, and may say so nowhere else.
        channels = [c if axis_of(c.name) else replace(c, name=code) for c in channels]
    usable = [c for c in channels if _quantity_of(c, name) == "acceleration"]
    channel = _chosen(name, channels, usable, component)
    step, step_note = _step_for(name, channel, dt)
    used_unit, unit_note = _unit_for(name, channel, given_unit)
    notes = [*channel.notes, step_note, unit_note]
    if left := [c.name for c in channels if c not in usable and c.layout.form != "agency"]:
        notes.append(
            Text("only its acceleration was used, and not {names}.").format(names=listed(left))
        )
    if len(usable) > 1:
        suffix, tag = PurePath(name).suffix, "-".join(without_unit(channel.name)).upper()
        name = f"{name.removesuffix(suffix)}_{tag}{suffix}"
    return Record(
        name,
        step,
        channel.values * ACCELERATION.sizes[used_unit or "g"],
        description=channel.title,
        unit_assumed=used_unit is None,
        component=channel.name,
        layout=replace(channel.layout, unit=used_unit or "g"),
        notices=tuple(Notice("record_read", about(name, note)) for note in notes if note),
        was_matched=says_matched(text),
    )


def _text_of(raw: bytes, name: str) -> str:
    if b"\0" in raw[:400] and marked_encoding(raw[:400]) is None:
        raise refusal(
            name,
            Text(
                "it is not a text file. Unpack an archive, and save a miniSEED or SAC file as text."
            ),
        )
    try:
        return decode(raw, name)
    except UnreadableFileError:  # a header in another script leaves the numbers as they are
        return decode(raw, name, "latin-1")


def _quantity_of(channel: Channel, name: str) -> str:
    return channel.quantity or _SUFFIXES.get(PurePath(name).suffix.lower(), "acceleration")


def _chosen(
    name: str, channels: list[Channel], usable: list[Channel], component: str | None
) -> Channel:
    names = listed([channel.name for channel in usable])
    if not usable:
        found = channels[:1]
    elif component is None:
        if len(found := usable) > 1:
            raise refusal(
                name,
                Text("it holds {count} components: {names}. Choose one with `component`.").format(
                    count=len(usable), names=names
                ),
                "component",
            )
    elif len(found := _called(component, usable) or _called(component, channels)) != 1:
        is_unnamed = len(usable) == 1 and not usable[0].name
        cause = (
            Text("it holds one component, which has no name. Leave out `component`.")
            if is_unnamed
            else Text("{typed} does not name exactly one of its components: {names}.").format(
                typed=quoted(component), names=names
            )
        )
        raise refusal(name, cause, "component")
    if found[0] not in usable:
        what = _QUANTITIES[_quantity_of(found[0], name)]
        raise refusal(
            name,
            Text(
                "it holds {what}, not ground acceleration. Use the acceleration file of this "
                "record."
            ).format(what=what),
        )
    return found[0]


def _called(typed: str, channels: list[Channel]) -> list[Channel]:
    """By the whole name; or else by another name, a part of the name, or the same direction."""
    words, axis = words_of(typed), axis_of(typed)
    tests = (
        lambda c: "".join(words) in ("".join(words_of(c.name)), "".join(without_unit(c.name))),
        lambda c: words in map(words_of, c.aliases),
        lambda c: f" {' '.join(words)} " in f" {' '.join(without_unit(c.name))} ",
        lambda c: axis not in (None, "other") and len(words) < 3 and axis == axis_of(c.name),
    )
    return next(filter(None, (list(filter(test, channels)) for test in tests if words)), [])


def _step_for(name: str, channel: Channel, given: float | None) -> tuple[float, Text | None]:
    stated = channel.dt
    if stated is None:
        if given is None:
            raise refusal(
                name,
                Text("it has no times, and states no time step. Give the step in s with `dt`."),
                "dt",
            )
        return given, None
    if given is None or isclose(given, stated, rel_tol=0.01):
        return stated, None
    if channel.layout.form == "values":
        raise refusal(
            name,
            Text(
                "its header states a time step of {stated:g} s, but `dt` is {given:g} s. Leave out "
                "`dt`, or correct the header."
            ).format(stated=stated, given=given),
            "dt",
        )
    return stated, Text("its own time step of {stated:g} s was used, and not `dt`.").format(
        stated=stated
    )


def _unit_for(name: str, channel: Channel, given: str | None) -> tuple[str | None, Text | None]:
    stated = channel.unit
    if stated and given and stated != given:
        used = given if channel.layout.form in ("columns", "values") else stated
        return used, Text(
            "it states {stated}, and `unit` says {given}. It was read as {used}."
        ).format(stated=stated, given=given, used=used)
    if given and not stated and channel.unit_problem:
        return given, Text(
            "its own unit is wrong or unclear. It was read as {given}, as `unit` says."
        ).format(given=given)
    if not (stated or given):
        if channel.unit_problem:
            raise refusal(name, channel.unit_problem, "unit")
        if (peak := float(abs(channel.values).max(initial=0))) > _LARGEST_UNNAMED_G:
            raise refusal(
                name,
                Text(
                    "it names no unit, and a peak of {peak:.4g} is unlikely to be g. If it holds "
                    "accelerations, give their unit with `unit`."
                ).format(peak=peak),
                "unit",
            )
    return stated or given, None
