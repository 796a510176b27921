"""Completing a spec's legend: its colours, their meaning, and which map this is.

Whatever the picture and the known values do not settle is refused, with a question for the user.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from PIL import Image

from hazard.arrays import Indices
from hazard.errors import InvalidInputError
from hazard.mapping.digitising.intervals import (
    CLEAR_LEAD,
    Intervals,
    find_intervals,
    find_plateau,
    runs_upwards,
    zone_numberings,
)
from hazard.mapping.digitising.legend import read_legend
from hazard.mapping.digitising.map_image import MapImage
from hazard.mapping.digitising.patches import UNREAD
from hazard.mapping.digitising.reference import (
    LEAST_SHARE,
    BandAgreement,
    Reference,
    agreement_with,
    references_of,
)
from hazard.mapping.digitising.spec import Band, Spec, in_order, zones_of
from hazard.mapping.digitising.swatches import find_colours, rough_labels
from hazard.quantities import TERMS
from hazard.standard.editions import EDITIONS
from hazard.text import Text, joined

_FEWEST_CITIES = 3
_BEYOND_DOUBT, _BETTER_BY = 0.9, 0.08  # shares of the points that agree

_NO_LEGEND = Text(
    "No legend was found, so the colours were taken from the map itself. A band that covers very "
    "little of the map may be missing."
)
_GIVE_VALUES = Text("Give the values of the bands in a `spec`, as your legend has them.")
_NO_REFERENCE = Text("Too few known values lie on this map to tell what its colours mean.")
POOR_AGREEMENT = Text("The picture does not agree with the known values.")
_UNCHECKED = Text(
    "Almost no known value lies in {bands}. The limits there follow from the order of the colours. "
    "Compare them with your legend."
)


class Identified(NamedTuple):
    """The spec as far as it got. With a `question`, it must not be used before that is answered."""

    spec: Spec
    warnings: tuple[Text, ...] = ()
    question: InvalidInputError | None = None
    agreement: BandAgreement | None = None


def identify(whole: Image.Image, image: MapImage, spec: Spec) -> Identified:
    """Fill in whatever the spec lacks of edition, layer, colours and meanings."""
    warnings: tuple[Text, ...] = ()
    if not (spec.bands and all(band.has_look for band in spec.bands)):
        spec, warnings, question, _ = found = _with_colours(whole, image, spec)
        if question:
            return found
    has_meanings = all(band.has_meaning for band in spec.bands)
    if has_meanings and spec.edition and spec.layer:
        return Identified(spec, warnings)
    labels = _labels(whole, image, spec.bands)
    step = _with_layer if has_meanings else _with_zones if spec.layer == "zone" else _with_intervals
    found = step(image, labels, spec)
    return found._replace(warnings=warnings + found.warnings)


def _asking(
    spec: Spec, question: Text, field: str = "spec", agreement: BandAgreement | None = None
) -> Identified:
    return Identified(spec, (), InvalidInputError(question, field), agreement)


def _labels(whole: Image.Image, image: MapImage, bands: Sequence[Band]) -> Indices:
    legend = read_legend(whole, image, bands)
    return np.append(legend.distinct, UNREAD)[rough_labels(image, legend.colours[legend.distinct])]


def _references(edition: str | None, layer: str | None = None) -> list[Reference]:
    """Of every map that the picture could be. A few cities cannot tell an edition."""
    editions = [edition] if edition else [year for year in EDITIONS if not zones_of(year)]
    found = [reference for year in editions for reference in references_of(year).values()]
    return [reference for reference in found if layer in (None, reference.layer)]


def _with_colours(whole: Image.Image, image: MapImage, spec: Spec) -> Identified:
    found = find_colours(whole, image)
    if len(found) < 2:
        return _asking(
            spec,
            Text(
                "No bands of colour were found on the map. It needs flat colours; shading and "
                "smooth colour scales cannot be read. If it has flat colours, list them in a "
                "`spec`."
            ),
            "picture",
        )
    warnings = () if any(band.swatch for band in found) else (_NO_LEGEND,)
    if not spec.bands:
        return Identified(replace(spec, bands=tuple(found)), warnings)
    listed = [band for band in spec.bands if not band.pattern]
    if len(listed) != len(found):
        question = Text(
            "The spec lists {listed} bands, but {found} colours were found. Give each band its "
            "colour or its swatch."
        ).format(listed=len(listed), found=len(found))
        return _asking(replace(spec, bands=tuple(found)), question)
    upwards = _runs_upwards(whole, image, found, _references(spec.edition, spec.layer))
    if upwards is not None:
        found = found if upwards else found[::-1]
    elif warnings:
        return _asking(replace(spec, bands=tuple(found)), _NO_REFERENCE + _GIVE_VALUES)
    else:
        listed, warnings = (
            sorted(listed, key=lambda band: band.number),
            (
                Text(
                    "The colours were given to the bands in the order of the legend, and nothing "
                    "could check this. Compare them with your legend."
                ),
            ),
        )
    looks = dict(zip((band.number for band in listed), found, strict=True))
    bands = tuple(
        band if band.has_look else replace(band, colour=look.colour, swatch=look.swatch)
        for band in spec.bands
        for look in [looks.get(band.number, band)]
    )
    return Identified(replace(spec, bands=bands), warnings)


def _runs_upwards(
    whole: Image.Image, image: MapImage, bands: Sequence[Band], references: Sequence[Reference]
) -> bool | None:
    """Hazard rises and falls much alike in every layer, so any of them tells which end is which."""
    for reference in references[:1]:
        read = reference.bands_read(image, _labels(whole, image, bands))
        if len(set(reference.values[read != UNREAD])) > 1 and len(set(read) - {UNREAD}) > 1:
            return runs_upwards(reference, read)
    return None


def _with_layer(image: MapImage, labels: Indices, spec: Spec) -> Identified:
    """The user's own legend agrees with one map at most."""
    references = _references(spec.edition, spec.layer)
    found = [agreement_with(reference, image, labels, spec.bands) for reference in references]
    good = sorted((each for each in found if each and each.is_good), key=lambda each: -each.share)
    if not good or (len(good) > 1 and good[1].share > good[0].share - _BETTER_BY):
        return _asking(
            spec,
            Text(
                "The known values do not tell which map this is. Say so with `edition` and `layer`."
            ),
            "layer",
        )
    return Identified(replace(spec, edition=good[0].edition, layer=good[0].layer))


def _with_zones(image: MapImage, labels: Indices, spec: Spec) -> Identified:
    zones, fitting = zones_of(spec.edition), []
    for reference in _references(spec.edition):
        for bands, agreement in zone_numberings(reference, image, labels, spec.bands, zones):
            # With a colour for every zone there are only two numberings, so one city may be off.
            needed = agreement and agreement.points - (len(bands) == len(zones))
            if agreement and needed and agreement.agreeing >= max(needed, _FEWEST_CITIES):
                fitting.append(bands)
    if len(fitting) != 1:
        return _asking(
            spec,
            Text(
                "{count} colours were found, and the cities with a published zone do not settle "
                "which zone each is. Give the zone of each band in a `spec`."
            ).format(count=len(spec.bands)),
        )
    return Identified(replace(spec, bands=_renumbered(fitting[0])))


class _Fit(NamedTuple):
    intervals: Intervals
    agreement: BandAgreement


def _with_intervals(image: MapImage, labels: Indices, spec: Spec) -> Identified:
    editions = dict.fromkeys(each.edition for each in _references(spec.edition, spec.layer))
    by_edition = [fits for year in editions if (fits := _fits(year, image, labels, spec.bands))]
    if not by_edition:
        return _asking(spec, _NO_REFERENCE + _GIVE_VALUES)
    fits = max(by_edition, key=lambda each: each[0].agreement.share)
    named = next((fit for fit in fits if spec.layer in (None, fit.agreement.layer)), fits[0])
    rivals = [fits[0]] if fits[0].intervals.cost < named.intervals.cost - CLEAR_LEAD else []
    if named.agreement.share < _BEYOND_DOUBT:
        others = {each.edition for each in _references(None)} - set(editions)
        best = [fit for year in others for fit in _fits(year, image, labels, spec.bands)[:1]]
        rivals += [fit for fit in best if fit.agreement.share > named.agreement.share + _BETTER_BY]
    if rivals := [fit for fit in rivals if fit.agreement.share >= LEAST_SHARE]:
        rival = max(rivals, key=lambda fit: fit.agreement.share).agreement
        question = Text(
            "The picture looks like the {symbol} map of {edition}, not the one that you named. "
            "Check `edition` and `layer`."
        ).format(symbol=TERMS[rival.layer].symbol, edition=rival.edition)
        return _asking(spec, question + rival.text, "layer", rival)
    if named.agreement.share < LEAST_SHARE:  # the full reading is checked more strictly
        question = (
            POOR_AGREEMENT
            + named.agreement.text
            + Text(
                "Check that it is a map of this `edition`. A map of TL needs its legend in a "
                "`spec`."
            )
        )
        return _asking(spec, question, "picture", named.agreement)
    if not spec.layer and fits[1:] and fits[1].intervals.cost < named.intervals.cost + CLEAR_LEAD:
        one, other = (TERMS[fit.agreement.layer].symbol for fit in fits[:2])
        return _asking(
            spec,
            Text(
                "The picture could be the map of {one} or of {other}. Say which with `layer`."
            ).format(one=one, other=other),
            "layer",
        )
    return _settled(named.intervals.reference, image, labels, spec)


def _fits(edition: str, image: MapImage, labels: Indices, bands: Sequence[Band]) -> list[_Fit]:
    """For each layer of an edition, the likeliest first."""
    fits = []
    for reference in _references(edition):
        if intervals := find_intervals(reference, image, labels, bands):
            by_number = {band.number: band for band in intervals.bands}
            meant = [by_number.get(band.number, band) for band in bands]
            if agreement := agreement_with(reference, image, labels, meant):
                fits.append(_Fit(intervals, agreement))
    return sorted(fits, key=lambda fit: fit.intervals.cost)


def _settled(reference: Reference, image: MapImage, labels: Indices, spec: Spec) -> Identified:
    """Now that the layer is known, so is the value of its plateau, which moves the edges."""
    listed, labels = find_plateau(reference, image, labels, spec.bands)
    intervals = find_intervals(reference, image, labels, listed)
    if intervals is None:
        return _asking(spec, _NO_REFERENCE + _GIVE_VALUES)
    bands = _renumbered(intervals.bands)
    spec = replace(spec, edition=reference.edition, layer=reference.layer, bands=bands)

    def names(chosen: Sequence[Band]) -> Text:
        ends = {(band.low, band.high) for band in chosen}
        return joined(band.name for band in bands if (band.low, band.high) in ends)

    if intervals.unsettled:
        vague = {(band.low, band.high) for band in intervals.unsettled}
        known = tuple(b.without_meaning() if (b.low, b.high) in vague else b for b in bands)
        question = (
            Text("The known values do not settle the limits of {bands}.").format(
                bands=names(intervals.unsettled)
            )
            + _GIVE_VALUES
        )
        return _asking(replace(spec, bands=known), question)
    warnings = (
        []
        if intervals.is_standard
        else [
            Text(
                "The limits of the bands are not the usual ones of the standard's figures. They "
                "were worked out from the known values. Compare them with your legend."
            )
        ]
    )
    if intervals.unchecked:
        warnings.append(_UNCHECKED.format(bands=names(intervals.unchecked)))
    return Identified(spec, tuple(warnings))


def refitted(
    reference: Reference, image: MapImage, labels: Indices, spec: Spec
) -> Identified | None:
    """The full reading sees narrow bands that the quick one missed, so the edges may move.

    None unless they are then the standard's own, and every band keeps its place.
    """
    blank = [band if band.low == band.high else band.without_meaning() for band in spec.bands]
    intervals = find_intervals(reference, image, labels, blank)
    if intervals is None or not intervals.is_standard:
        return None
    bands = in_order(intervals.bands)
    if [band.number for band in bands] != [band.number for band in spec.bands]:
        return None
    unchecked = _UNCHECKED.format(bands=joined(band.name for band in intervals.unchecked))
    warnings = [unchecked] if intervals.unchecked else []
    warnings += [] if any(band.swatch for band in bands) else [_NO_LEGEND]
    return Identified(replace(spec, bands=bands), tuple(warnings))


def _renumbered(bands: Sequence[Band]) -> tuple[Band, ...]:
    return tuple(replace(band, number=number) for number, band in enumerate(in_order(bands), 1))
