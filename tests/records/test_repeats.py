"""Copies of one record are one record, and a matched record stays a matched record."""

from dataclasses import replace
from math import cos, radians, sin

import numpy as np
import pytest

import hazard
from hazard.records.reading import parse_record, read_record
from hazard.records.record import Layout
from hazard.records.repeats import find_repeats
from hazard.records.writing import as_text
from hazard_maps.record_files import matched_files, scaled_files
from tests.records.motions import PEER_PAIRS, noise

SITE = hazard.lookup(ss=0.8, s1=0.39, site_class="SD")
PAIRS = [(noise(2 * n, 300), noise(2 * n + 1, 300)) for n in range(11)]
REAL = [tuple(map(read_record, PEER_PAIRS[i : i + 2])) for i in range(0, len(PEER_PAIRS), 2)]


def each(change):
    return lambda pair: tuple(replace(r, acceleration=change(r.acceleration)) for r in pair)


def rotated(pair):
    angle, count = radians(40), min(len(record.acceleration) for record in pair)
    x, y = (record.acceleration[:count] for record in pair)
    turned = (x * cos(angle) + y * sin(angle), y * cos(angle) - x * sin(angle))
    return tuple(replace(r, acceleration=a) for r, a in zip(pair, turned, strict=True))


COPIES = {
    "scaled and flipped": each(lambda a: -1.7 * a),
    "rounded": each(lambda a: a.round(3)),
    "delayed": each(lambda a: np.r_[np.zeros(777), a]),
    "trimmed": each(lambda a: a[20 : 3 * len(a) // 4]),
    "swapped": lambda pair: pair[::-1],
    "rotated": rotated,
    "resampled": lambda pair: tuple(
        replace(r, dt=2 * r.dt, acceleration=r.acceleration[::2]) for r in pair
    ),
    "with a new partner": lambda pair: (noise(99), pair[1]),
}


@pytest.mark.parametrize("copy", COPIES.values(), ids=COPIES)
@pytest.mark.parametrize("index", range(len(REAL)))
def test_a_copy_is_found_among_real_records_and_nothing_else_is(index, copy):
    found = find_repeats([*REAL, copy(REAL[index])])
    assert found.originals == (*range(len(REAL)), index)
    assert (found.pairs, len(found.notices)) == (len(REAL), 1)


def test_one_record_given_twice_is_not_a_pair():
    found = find_repeats([(noise(1), noise(1).scaled(0.3)), PAIRS[3]])
    assert (found.pairs, found.different, len(found.notices)) == (1, [0, 1], 1)


def test_one_pair_copied_three_times_is_one_of_the_three_needed():
    options = {"analysis": "linear", "period": 0.7, "lower_period": 0.25}
    suite = hazard.match_records([PAIRS[0]] * 3, SITE, **options)
    assert (suite.checks[0].value, suite.checks[0].limit, suite.verdict) == (1, 3, "fails")


def test_copies_of_a_strong_motion_do_not_lift_the_mean():
    strong = [tuple(record.scaled(20) for record in PAIRS[0])] * 5
    alone, padded = (
        hazard.scale_records(pairs, SITE, period=0.9, to="none")
        for pairs in (PAIRS, PAIRS + strong)
    )
    assert padded.checks == alone.checks


def floor_of(records, **options):
    suite = hazard.scale_records([records], SITE, period=0.9, **options)
    return next(check for check in suite.checks if check.code == "floor"), suite


def test_our_matched_records_keep_their_110_percent_through_files_and_scaling():
    def reread(files):
        return [
            parse_record(text.decode(), name)
            for name, text in files.items()
            if "noise" in name and not name.endswith(".png")
        ]

    matched = hazard.match_records(PAIRS[:1], SITE, period=0.9)
    assert floor_of(matched.motions[0].records)[0].limit == 1.1
    floor, scaled = floor_of(reread(matched_files(matched)))
    assert (floor.limit, floor.value) == (1.1, pytest.approx(1.1, abs=0.001))
    assert "matched_before" in [notice.code for notice in scaled.notices]
    assert floor_of(reread(scaled_files(scaled)))[0].limit == 1.1
    assert floor_of(PAIRS[0])[0].limit == 0.9


@pytest.mark.parametrize("form", ["at2", "columns", "values", "esm"])
@pytest.mark.parametrize(
    ("remark", "is_matched"),
    [
        ("Spectrally matched for SNI 1726:2019 - within 10%", True),
        ("Output of SeismoMatch", True),
        ("Scaled, not spectrally matched", False),
    ],
)
def test_the_header_is_honoured_in_every_form(form, remark, is_matched):
    text = as_text(noise(1), remark, Layout(form))
    assert parse_record(text, "a.txt").was_matched is is_matched
