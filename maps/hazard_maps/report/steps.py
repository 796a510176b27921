"""The calculation, step by step, with the numbers put into each formula.

Results are copied from the site's design values. Nothing is worked out a second time here.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hazard.atlas.layer import Quality
from hazard.quantities import TERMS
from hazard.sites import labels
from hazard.sites.result import Reading, SiteResult
from hazard.sites.spectra import Design, ZoneDesign
from hazard.standard import category
from hazard.standard.editions import EDITIONS, SpectralEdition
from hazard.standard.site_table import SiteTable
from hazard.standard.soil import Soil
from hazard.standard.spectrum import ZONE_RISE_ENDS
from hazard.text import Text, verbatim
from hazard_maps import wording

_READ_AT = {"fa": "ss", "fv": "s1", "fpga": "pga"}
_CITED_AS = {"t0": "corner_periods", "ts": "corner_periods"}
_FORMULAS = {
    "sms": "Fa × Ss = {fa} × {ss}",
    "sm1": "Fv × S1 = {fv} × {s1}",
    "sds": "⅔ × SMS = ⅔ × {sms}",
    "sd1": "⅔ × SM1 = ⅔ × {sm1}",
    "t0": "{fifth} × SD1 / SDS = {fifth} × {ratio}",
    "ts": "SD1 / SDS = {ratio}",
    "pgam": "FPGA × PGA = {fpga} × {pga}",
}


class Step(NamedTuple):
    """`estimated` marks a result that rests on an estimated hazard value."""

    name: Text
    symbol: str
    working: Text
    result: Text
    source: Text
    estimated: bool = False


class Branch(NamedTuple):
    periods: Text
    formula: Text


def is_estimated(reading: Reading | None) -> bool:
    return reading is not None and reading.quality in (Quality.ESTIMATED, Quality.EXTRAPOLATED)


def number(value: float, decimals: int = 3) -> Text:
    return verbatim(f"{{value:.{decimals}f}}").format(value=float(value))


def hazard_number(result: SiteResult, name: str, value: float) -> Text:
    """Three decimals, or as many as a typed-in or an official value has."""
    reading = result.hazard[name]
    most = {Quality.USER: 6, Quality.OFFICIAL: 4}.get(reading.quality, 3) if reading else 3
    least = 0 if name in ("tl", "zone") else 3
    enough = (d for d in range(least, most) if round(value, d) == round(value, most))
    return number(value, next(enough, most))


def with_unit(written: Text, name: str) -> Text:
    unit = TERMS[name].unit
    units = {"s": Text("s"), "g·s": Text("g·s")}
    return written + units.get(unit, verbatim(unit)) if unit else written


def steps(result: SiteResult) -> list[Step]:
    design, edition = result.require_design(), EDITIONS[result.edition]
    if isinstance(design, Design) and isinstance(edition, SpectralEdition):
        return [*_parameters(result, design, edition), *_categories(result, design, edition)]
    zone = result.hazard["zone"]
    row = labels.ZONE + verbatim(f"{zone and zone.value}")
    cell = verbatim("{row}, {soil}").format(row=row, soil=wording.soil_of(result))
    workings = {"bedrock": row, "a0": cell, "am": cell, "ar": cell, "tc": wording.soil_of(result)}
    return [_step(result, name, working, "spectrum") for name, working in workings.items()]


def branches(design: Design | ZoneDesign) -> list[Branch]:
    """The spectrum's formula over each range of periods."""
    if isinstance(design, ZoneDesign):
        rows = [
            ("T < {rise}", "C = Ao + (Am − Ao) × T / {rise}"),
            ("{rise} ≤ T ≤ Tc", "C = Am = {am:.2f}"),
            ("T > Tc", "C = Ar / T = {ar:.2f} / T"),
        ]
    else:
        rows = [
            ("T < T0", "Sa = SDS × ({start} + {gain} × T / T0)"),
            ("T0 ≤ T ≤ Ts", "Sa = SDS = {sds:.3f}"),
            ("Ts < T ≤ TL" if design.tl else "T > Ts", "Sa = SD1 / T = {sd1:.3f} / T"),
        ]
        rows += [("T > TL", "Sa = SD1 × TL / T² = {sd1:.3f} × {tl:g} / T²")] if design.tl else []
    values = vars(design) | {"rise": ZONE_RISE_ENDS, "start": 0.4, "gain": 0.6}
    return [Branch(*(verbatim(cell).format(**values) for cell in row)) for row in rows]


def _step(result: SiteResult, name: str, working: Text, cited_as: str | None = None) -> Step:
    term, source = TERMS[name], EDITIONS[result.edition].cite(cited_as or name)
    value = with_unit(number(getattr(result.design, name), term.decimals), name)
    estimated = is_estimated(result.hazard["pga"]) if "pga" in name else result.is_estimate
    return Step(term.name, term.symbol, working, value, source, estimated and name != "ie")


def _parameters(result: SiteResult, design: Design, edition: SpectralEdition) -> Iterator[Step]:
    known = {name: value for name, value in vars(design).items() if isinstance(value, float)}
    written = {
        name: hazard_number(result, name, value) if name in result.hazard else number(value)
        for name, value in known.items()
    }
    # With three decimals, a checker's own division would miss the printed periods.
    written["ratio"] = number(design.sd1, 4) + verbatim("/") + number(design.sds, 4)
    for name in ("fa", "fv", "sms", "sm1", "sds", "sd1", "t0", "ts", "fpga", "pgam"):
        if name not in known:
            continue
        if at := _READ_AT.get(name):
            working = _table_reading(
                getattr(edition, name), result.soil, at, known[at], written[at]
            )
        else:
            working = verbatim(_FORMULAS[name]).format(fifth=0.2, **written)
        yield _step(result, name, working, _CITED_AS.get(name))
    risk = Text("risk category {risk}").format(risk=result.risk)
    yield _step(result, "ie", risk)


def _table_reading(site_table: SiteTable, soil: Soil, name: str, at: float, written: Text) -> Text:
    """How a coefficient comes out of its table: an end column, a flat stretch or interpolation."""
    columns, row = site_table.columns.tolist(), site_table.entries[soil].tolist()
    if soil is Soil.SB_UNMEASURED and row != site_table.entries[Soil.SB].tolist():
        return Text("class SB, Vs not measured")
    coefficient = float(site_table(soil, at))
    if coefficient > np.interp(at, columns, row) + 1e-9:
        return Text("unknown soil: at least {least}").format(least=coefficient)
    symbol, right = TERMS[name].symbol, bisect_right(columns, at)
    where = verbatim(f"{symbol} =") + written
    if at < columns[0] or at > columns[-1]:
        sign, end = ("<", columns[0]) if at < columns[0] else (">", columns[-1])
        where += verbatim("{sign} {end}").format(sign=sign, end=end)
    elif at not in columns and row[right - 1] != row[right]:
        (x0, x1), (y0, y1) = columns[right - 1 : right + 1], row[right - 1 : right + 1]
        line = verbatim("{y0:.1f} + ({y1:.1f} − {y0:.1f}) × ({at} − {x0}) / ({x1} − {x0})")
        return line.format(x0=x0, x1=x1, y0=y0, y1=y1, at=written)
    return Text("class {soil}, {at}").format(soil=soil.site_class, at=where)


def _categories(result: SiteResult, design: Design, edition: SpectralEdition) -> Iterator[Step]:
    s1 = result.hazard["s1"]
    tests: list[tuple[str, float, Sequence[float]]]
    tests = [("sds", design.sds, category.SDS_STEPS), ("sd1", design.sd1, category.SD1_STEPS)]
    if s1 and design.sdc in "EF":
        tests = [("s1", s1.high if result.conservative else s1.value, (category.NEAR_FAULT_S1,))]
    for name, value, limits in tests:
        alone = {"sds": 0.0, "sd1": 0.0, "s1": 0.0} | {name: value}
        code = category.design_category(**alone, risk=category.Risk[result.risk])
        symbol, letter = TERMS[name].symbol, verbatim(category.CATEGORIES[int(code)])
        working = _among(symbol, value, limits)
        source = edition.cite("category" if name == "s1" else f"category_by_{name}")
        yield Step(
            Text("Category by {symbol}").format(symbol=symbol),
            "",
            working,
            letter,
            source,
            result.is_estimate,
        )
    working, letter = (
        Text("the most severe, for risk category {risk}").format(risk=result.risk),
        verbatim(design.sdc),
    )
    yield Step(
        Text("Seismic design category"),
        "",
        working,
        letter,
        edition.cite("category"),
        result.is_estimate,
    )


def _among(symbol: str, value: float, limits: Sequence[float]) -> Text:
    """`0.33 ≤ SDS = 0.412 < 0.5`, with the digits that it takes to be true as printed."""
    above = bisect_right(limits, value)
    enough = (d for d in range(3, 6) if bisect_right(limits, round(value, d)) == above)
    working = verbatim(f"{symbol} =") + number(value, next(enough, 6))
    if above == len(limits):
        return working + verbatim("≥ {limit}").format(limit=limits[-1])
    working += verbatim("< {limit}").format(limit=limits[above])
    return verbatim("{limit} ≤").format(limit=limits[above - 1]) + working if above else working
