"""Completing a spec's legend: its colours, their limits, and which map this is.

Limits come from the user, from a PDF's own text, or from the standard's usual series where the
known values bear it out. Any others are only proposed, and the work stops until they are given.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from PIL import Image

from hazard.arrays import Floats, Indices
from hazard.errors import InvalidInputError
from hazard.mapping.digitising import limits as find
from hazard.mapping.digitising.colours import band_colours
from hazard.mapping.digitising.fills import rough_labels
from hazard.mapping.digitising.legend import colours_of
from hazard.mapping.digitising.map_image import MapImage
from hazard.mapping.digitising.patches import UNREAD
from hazard.mapping.digitising.plateau import FEWEST_ON_PLATEAU, find_plateau, plateau_colour
from hazard.mapping.digitising.reference import BandAgreement, Reference, agreement_with, references
from hazard.mapping.digitising.result import Draft
from hazard.mapping.digitising.spec import Band, Limits, Spec, bands_between, in_order
from hazard.quantities import TERMS
from hazard.text import Text, joined

_BETTER_BY = 0.08  # a share of the points that agree
_RARE_TOP = 8.0  # known values by which the top band is taken to be the missing one
_MOST_MISSING = 3  # colours, of those that the limits call for

_WHICH_MAP = Text(
    "The known values do not tell which map this is. Say so with `edition` and `layer`."
)


@dataclass(frozen=True, eq=False)
class _Fit:
    """The colours as the bands of one layer. `origin` is None for limits that are only proposed."""

    reference: Reference
    bands: list[Band]
    known: list[Floats]
    origin: str | None
    cost: float
    agreement: BandAgreement

    @property
    def is_settled(self) -> bool:
        return bool(self.origin) and self.agreement.is_good


def identify(whole: Image.Image, image: MapImage, draft: Draft, text: str = "") -> None:
    """Complete the draft's spec as far as can be trusted. `text` is that of a PDF's page."""
    spec = draft.spec
    if spec.has_legend:
        draft.limits_from = "user"
        if not (spec.edition and spec.layer):
            draft.spec = _with_layer(whole, image, spec)
        return
    wanted, origin = _wanted(spec, text)
    exact = [band for band in spec.bands if band.is_exact and band.has_look]
    bands = [band for band in spec.bands if band not in exact]
    if not (bands and all(band.has_look for band in bands)):
        bands = _found(whole, image, draft, len(wanted))
    colours = colours_of(whole, image, bands)
    labels = rough_labels(image, colours)
    named = references(spec.edition, spec.layer)
    upwards = _runs_upwards(references(spec.edition), image, labels)
    if upwards is False:
        bands, labels = bands[::-1], np.where(labels == UNREAD, UNREAD, len(bands) - 1 - labels)
    draft.spec = replace(spec, bands=_numbered([*bands, *exact]), limits=())

    def fits_to(chosen: Sequence[Reference]) -> list[_Fit]:
        fits = filter(None, (_fit(r, image, labels, bands, wanted, origin, text) for r in chosen))
        return sorted(
            fits, key=lambda f: (not f.is_settled, -f.agreement.share if f.origin else f.cost)
        )

    if not (fits := fits_to(named)):
        _unchecked(draft, bands, wanted, exact, upwards is not None)
        return
    best = fits[0]
    if best.origin == "series" and not (spec.bands or draft.legend_box):
        best = replace(best, origin=None)  # with no legend, a thin band may have gone uncounted
    if not best.is_settled:
        _question(draft, best, fits_to([r for r in references() if r not in named]), len(wanted))
    elif any(
        f.is_settled and f.agreement.share > best.agreement.share - _BETTER_BY for f in fits[1:]
    ):
        draft.spec = replace(draft.spec, limits=spec.limits)
        raise InvalidInputError(_WHICH_MAP, "layer")
    reference, bands = best.reference, _marked(best)
    if not any(band.is_exact for band in (*bands, *exact)):
        exact += _plateau(draft, reference, image, colours)
    kept = [band for band in bands if not (band.is_exact and exact)]
    draft.limits_from = best.origin
    draft.spec = replace(
        draft.spec,
        edition=reference.edition,
        layer=reference.layer,
        bands=_numbered(in_order([*kept, *exact])),
    )
    draft.warnings += _doubts(draft, best, wanted)


def _wanted(spec: Spec, text: str) -> tuple[list[Band], str]:
    """The bands that are known to be on the map, without their colours; and who says so."""
    if spec.limits:
        return bands_between(spec.limits), "user"
    if spec.bands and all(band.has_meaning for band in spec.bands):
        return [band for band in spec.bands if not band.is_exact] or list(spec.bands), "user"
    stated = find.limits_in_ranges(text)
    return bands_between(stated) if stated else [], "text"


def _found(whole: Image.Image, image: MapImage, draft: Draft, count: int) -> list[Band]:
    bands, draft.legend_box = band_colours(whole, image, count or None)
    if len(bands) < 2:
        message = Text(
            "No bands of colour were found on the map. It needs flat colours; shading and smooth "
            "colour scales cannot be read. If it has flat colours, list them in a `spec`."
        )
        raise InvalidInputError(message, "picture")
    if draft.legend_box:
        return [replace(band, is_doubtful=not band.swatch) for band in bands]
    draft.warnings.append(
        Text(
            "No legend was found, so the colours were taken from the map itself. A band that "
            "covers very little of the map may be missing."
        )
    )
    return bands


def _runs_upwards(known: Sequence[Reference], image: MapImage, labels: Indices) -> bool | None:
    """Hazard rises and falls much alike in every layer, so any of them tells which end is which."""
    for reference in known[:1]:
        read = reference.bands_read(image, labels)
        values, read = reference.values[read != UNREAD], read[read != UNREAD]
        if len(set(values)) > 1 and len(set(read)) > 1:
            return bool(np.cov(read, np.log(values))[0, 1] >= 0)
    return None


def _fit(
    reference: Reference,
    image: MapImage,
    labels: Indices,
    bands: Sequence[Band],
    wanted: Sequence[Band],
    origin: str | None,
    text: str,
) -> _Fit | None:
    read = reference.bands_read(image, labels)
    flat = plateau_colour(reference, read)
    order = [index for index in range(len(bands)) if index != flat]
    known = [reference.values[(read == index) & ~reference.on_plateau] for index in order]
    if len(order) < 2:
        return None
    limits, cost = find.likeliest_limits(known, find.round_numbers(reference.levels))
    meant, missing = bands_between(limits), len(wanted) - len(order)
    if missing == 0:
        meant = list(wanted)
    elif 0 < missing <= _MOST_MISSING and all(a.high == b.low for a, b in pairwise(wanted)):
        given = {band.low: 0.0 for band in wanted[1:]} | {wanted[-1].low: _RARE_TOP}
        meant = bands_between(find.likeliest_limits(known, given)[0])
    elif stated := not wanted and _borne_out(known, reference, text):
        meant, origin = bands_between(stated[0]), stated[1]
    else:
        origin = None
    level = reference.plateau or 0.0
    meanings = {flat: Band(0, level, level)} | dict(zip(order, meant, strict=True))
    found = [band.meaning(meanings[index]) for index, band in enumerate(bands)]
    if any(a.has_meaning and a.ends != b.ends for a, b in zip(bands, found, strict=True)):
        origin = None
    agreement = agreement_with(reference, image, labels, _numbered(found))
    return _Fit(reference, found, known, origin, cost, agreement) if agreement else None


def _borne_out(
    known: Sequence[Floats], reference: Reference, text: str
) -> tuple[Limits, str] | None:
    """Limits for just so many colours that the known values do not contradict; and their origin."""
    count = len(known) - 1
    offers = [(row, "text") for row in find.limits_in_a_row(text, count)]
    offers += [(reference.levels[:count], "series")] * (count <= len(reference.levels))
    return next((each for each in offers if not find.contradicted(known, each[0]).any()), None)


def _question(draft: Draft, best: _Fit, others: Sequence[_Fit], count: int) -> None:
    """Returns only for stated limits, as these are judged by the full reading."""
    if others and others[0].is_settled:
        draft.agreement = rival = others[0].agreement
        message = Text(
            "The picture looks like the {symbol} map of {edition}, not the one that you named. "
            "Check `edition` and `layer`."
        ).format(symbol=TERMS[rival.layer].symbol, edition=rival.edition)
        raise InvalidInputError(message + rival.text, "layer")
    if best.origin in ("user", "text"):
        return
    intervals = [band for band in _marked(best) if not band.is_exact]
    draft.spec = replace(draft.spec, bands=_numbered([b.without_meaning() for b in intervals]))
    if best.agreement.is_good:
        draft.proposal = tuple(band.low for band in intervals[1:])
        listed = ",".join(f"{limit:g}" for limit in draft.proposal)
        advice = Text(
            "For {symbol}, the known values suggest {limits}. This is a guess: compare it with "
            "your legend."
        ).format(symbol=TERMS[best.reference.layer].symbol, limits=listed)
    else:
        draft.agreement = best.agreement
        advice = Text(
            "No limits make it agree with the known values, so check that it is a map of this "
            "`edition`."
        )
    remedy = Text("Give the numbers between the colours of your legend as `limits`.")
    raise InvalidInputError(_counted(len(intervals), count) + remedy + advice, "limits")


def _counted(found: int, wanted: int) -> Text:
    if not wanted:
        return Text("{found} colours were found.").format(found=found)
    return Text("The limits call for {wanted} colours, but {found} were found.").format(
        wanted=wanted, found=found
    )


def _unchecked(
    draft: Draft, bands: list[Band], wanted: list[Band], exact: list[Band], is_upwards: bool
) -> None:
    """With too few known values on the map, only what the user gave can be used."""
    if len(wanted) != len(bands) or not (is_upwards or all(band.swatch for band in bands)):
        message = Text(
            "Too few known values lie on this map to tell what its colours mean. Give the values "
            "of the bands in a `spec`, as your legend has them."
        )
        raise InvalidInputError(_counted(len(bands), len(wanted) * is_upwards) + message, "spec")
    if not (draft.spec.edition and draft.spec.layer):
        raise InvalidInputError(_WHICH_MAP, "layer")
    if not is_upwards:
        wanted = sorted(wanted, key=lambda band: band.number)
        draft.warnings.append(
            Text(
                "The colours were given to the bands in the order of the legend, and nothing could "
                "check this. Compare them with your legend."
            )
        )
    meant = [band.meaning(each) for band, each in zip(bands, wanted, strict=True)]
    exact = [band for band in exact if band not in wanted]
    draft.spec = replace(draft.spec, bands=_numbered(in_order([*meant, *exact])))
    draft.limits_from = "user"


def _with_layer(whole: Image.Image, image: MapImage, spec: Spec) -> Spec:
    """The user's own legend agrees with one map at most."""
    plain = [band for band in spec.bands if not band.pattern]
    labels = rough_labels(image, colours_of(whole, image, plain))
    found = [agreement_with(r, image, labels, plain) for r in references(spec.edition, spec.layer)]
    good = sorted((each for each in found if each and each.is_good), key=lambda each: -each.share)
    if not good or (len(good) > 1 and good[1].share > good[0].share - _BETTER_BY):
        raise InvalidInputError(_WHICH_MAP, "layer")
    return replace(spec, edition=good[0].edition, layer=good[0].layer)


def _plateau(draft: Draft, reference: Reference, image: MapImage, colours: Floats) -> list[Band]:
    if found := find_plateau(reference, image, colours):
        return [found]
    if (
        image.marks(*reference.places(reference.on_plateau)) & image.usable
    ).sum() >= FEWEST_ON_PLATEAU:
        draft.warnings.append(
            Text(
                "The map should have an area of exactly {level:g}, but no hatching, dots or grey "
                "were found there. That area was read by its colour, so its values may be a "
                "little off."
            ).format(level=reference.plateau)
        )
    return []


def _marked(fit: _Fit) -> list[Band]:
    """Limits that nobody stated are doubtful if they are unusual, or few known values test them."""
    usual, few = {0, *fit.reference.levels, np.inf}, iter(find.has_few(fit.known))
    doubts = [not b.is_exact and (next(few) or not usual.issuperset(b.ends)) for b in fit.bands]
    return [
        replace(band, is_doubtful=True) if doubt and fit.origin in (None, "series") else band
        for band, doubt in zip(fit.bands, doubts, strict=True)
    ]


def _doubts(draft: Draft, fit: _Fit, wanted: Sequence[Band]) -> Iterator[Text]:
    bands = [band for band in draft.spec.bands if not band.is_exact]
    if wider := [b.name for b in bands if wanted and b.ends not in [each.ends for each in wanted]]:
        yield _counted(len(bands), len(wanted)) + Text(
            "So these stand for more than one band of the legend: {bands}."
        ).format(bands=joined(wider))
    if fit.origin == "series" and (doubtful := [b.name for b in bands if b.is_doubtful]):
        yield Text(
            "Almost no known value lies in {bands}. The limits there are the standard's usual "
            "ones. Compare them with your legend."
        ).format(bands=joined(doubtful))


def _numbered(bands: Sequence[Band]) -> tuple[Band, ...]:
    return tuple(replace(band, number=number) for number, band in enumerate(bands, 1))
