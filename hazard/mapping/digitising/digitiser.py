"""The steps from a picture to a map, and the search of a PDF for its maps."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from hazard.atlas.layer import Layer
from hazard.atlas.pack import Provenance
from hazard.errors import InvalidInputError
from hazard.mapping.digitising import checks
from hazard.mapping.digitising.blending import blended
from hazard.mapping.digitising.georeference import (
    Georeference,
    Residual,
    applied,
    chained,
    check_against_coast,
    enlargement,
    fit_points,
    residuals_of,
)
from hazard.mapping.digitising.grids import grid_layer
from hazard.mapping.digitising.identifying import identify
from hazard.mapping.digitising.legend import Legend, colours_of, merged, read_legend
from hazard.mapping.digitising.map_image import MapImage, crop_to_map, to_rgb
from hazard.mapping.digitising.patches import UNREAD
from hazard.mapping.digitising.pictures import is_pdf, open_picture, page_text, pages_with_fills
from hazard.mapping.digitising.placing import find_coast, fit_coast
from hazard.mapping.digitising.reading import PixelBands, read_bands, without_specks
from hazard.mapping.digitising.reference import agreement_with, references_of
from hazard.mapping.digitising.result import SHOWN_SIDE, Digitised, DigitisingError, Draft
from hazard.mapping.digitising.spec import Spec, load_spec
from hazard.mapping.digitising.zone_numbers import number_zones
from hazard.mapping.digitising.zones import zone_layer
from hazard.text import Text, joined, verbatim

Progress = Callable[[float, Text], object]
SpecSource = str | os.PathLike[str] | Mapping[str, Any] | None

_LEAST_SHARE = 0.1
_PAGES_SEARCHED_FULLY = 12

_ON_PAGE = Text("(page {page})")


def digitise(
    picture: str | os.PathLike[str],
    spec: SpecSource = None,
    *,
    page: int | None = None,
    edition: str | int | None = None,
    layer: str | None = None,
    limits: str | Sequence[float] | None = None,
    force: bool = False,
    progress: Progress | None = None,
) -> Digitised:
    """Read one colour-banded map from a picture. Nothing is installed until `.install()`.

    Args:
        picture: A PNG, a JPEG or a PDF.
        spec: A TOML file, or the same keys as a mapping, with what you know about the picture.
            Whatever it leaves out is found: the position, the colours and what they mean.
        page: The page of a PDF, from 1. Without it, the PDF is searched for the map.
        edition: The edition that the map belongs to, such as "2019".
        layer: What the map shows, such as "ss". Without it, the known values tell.
        limits: The numbers between the colours of the legend, such as `[0.05, 0.1, 0.15]`. They
            are needed unless a PDF's text gives them or they are the standard's usual ones.
        force: Go on although the reading is worse than the bundled map, a zone map is not whole,
            or two colours of the spec seem to be swapped.
        progress: Called with the share that is done, from 0 to 1, and the name of the step.

    Returns:
        The map, with its checks and warnings.

    Raises:
        DigitisingError: The picture cannot be placed or its legend cannot be settled. The error's
            `draft` shows how far the work got.
        InvalidInputError: The picture or the spec cannot be opened.
    """
    found = digitise_all(
        picture,
        spec,
        page=page,
        edition=edition,
        layer=layer,
        limits=limits,
        force=force,
        progress=progress,
    )
    maps = [each for each in found if isinstance(each, Digitised)]
    if len(maps) > 1:
        named = joined(verbatim(m.name) + _ON_PAGE.format(page=m.draft.spec.page) for m in maps)
        raise InvalidInputError(
            Text("{name} holds several maps: {maps}. Choose one with `page`.").format(
                name=Path(picture).name, maps=named
            ),
            "page",
        )
    if not maps:
        raise next(each for each in found if isinstance(each, DigitisingError))
    return maps[0]


def digitise_all(
    picture: str | os.PathLike[str],
    spec: SpecSource = None,
    *,
    page: int | None = None,
    edition: str | int | None = None,
    layer: str | None = None,
    limits: str | Sequence[float] | None = None,
    force: bool = False,
    progress: Progress | None = None,
) -> list[Digitised | DigitisingError]:
    """Read every national map in a PDF, or the one map in a picture.

    Args:
        picture: A PNG, a JPEG or a PDF.
        spec: As for `digitise`. It applies to every page.
        page: Read only this page of a PDF, from 1.
        edition: The edition that the maps belong to, such as "2019".
        layer: Refuse the maps that show another layer than this.
        limits: The numbers between the colours of the legend, such as `[0.05, 0.1, 0.15]`. They
            are needed unless a PDF's text gives them or they are the standard's usual ones.
        force: Go on although the reading is worse than the bundled map, a zone map is not whole,
            or two colours of the spec seem to be swapped.
        progress: Called with the share that is done, from 0 to 1, and the name of the step.

    Returns:
        For each page with a national map on it, the map or the reason why it was refused.

    Raises:
        InvalidInputError: The picture or the spec cannot be opened, or a PDF holds no map.
    """
    path, given = Path(picture), load_spec(spec, edition, layer, limits)
    report = progress or (lambda share, step: None)
    pages = [given.page if page is None else page]
    if not is_pdf(path):
        pages = [None]
    elif pages == [None] and not given.points:  # control points belong to one page
        report(0.0, Text("Looking for maps in the PDF"))
        pages = list(pages_with_fills(path))
    found = list(_read_pages(path, given, pages, force, report))
    if not found:
        raise InvalidInputError(
            Text(
                "No national map was found in {name}. If it has one, name its page with `page`."
            ).format(name=path.name),
            "page",
        )
    return found


def _read_pages(
    path: Path, spec: Spec, pages: list[int | None], force: bool, report: Progress
) -> Iterator[Digitised | DigitisingError]:
    for done, page in enumerate(pages):

        def step(share: float, name: Text, done: int = done, page: int | None = page) -> None:
            report((done + share) / len(pages), name + _ON_PAGE.format(page=page) if page else name)

        step(0.0, Text("Placing the picture"))
        whole = open_picture(path, page, spec.dpi)
        shown = whole.copy()
        shown.thumbnail((SHOWN_SIDE, SHOWN_SIDE), Image.Resampling.BOX, None)
        draft = Draft(replace(spec, page=page), whole.size, shown)
        try:
            residuals = _place(whole, draft, quick=len(pages) > _PAGES_SEARCHED_FULLY)
            layer = draft.layer = _read(whole, page_text(path, page), draft, force, step)
        except InvalidInputError as error:
            if len(pages) == 1 or draft.georeference:
                yield DigitisingError(error.text, error.field, draft)
            continue
        assert draft.spec.layer is not None
        assert draft.share_read is not None
        provenance = _provenance(path, draft, residuals)
        yield Digitised(draft.spec.layer, layer, provenance, residuals, draft.share_read, draft)


def _place(whole: Image.Image, draft: Draft, quick: bool) -> tuple[Residual, ...]:
    """By the control points, checked against the coastline; or by the coastline alone."""
    spec = draft.spec
    if len(spec.points) >= 3:
        draft.georeference, warnings = fit_points(spec)
        coast = fit_coast(whole, draft.georeference)
        draft.warnings += [*warnings, *checks.off_the_coast(draft.georeference, coast)]
        return residuals_of(spec.points, draft.georeference)
    coast = find_coast(whole, spec.mercator, spec.frame, quick)
    if not (coast and coast.is_found):
        raise InvalidInputError(
            Text(
                "The coastline of Indonesia was not found in the picture. If it is such a map, "
                "give three or more control points in a `spec`."
            ),
            "picture",
        )
    draft.georeference, draft.coast = coast.georeference, coast
    if not coast.is_good:
        raise InvalidInputError(
            Text(
                "The coastline fits in one part of the picture and not in another. The page may be "
                "bent or photographed at an angle, or the map may have another projection. Use a "
                "flat scan or the PDF."
            ),
            "picture",
        )
    check_against_coast(spec, coast.georeference)
    if coast.is_rough:
        draft.warnings.append(
            Text(
                "The picture's coastline is roughly drawn, so its position is sure only to about "
                "{km:.0f} km."
            ).format(km=coast.close_km)
        )
    draft.spec = replace(
        spec,
        points=coast.control_points(),
        mercator=coast.georeference.mercator,
        exclude=spec.exclude + (() if spec.frame else coast.unconfirmed(whole.size)),
    )
    return ()


def _read(whole: Image.Image, text: str, draft: Draft, force: bool, step: Progress) -> Layer:
    assert draft.georeference is not None
    step(0.2, Text("Finding the bands"))
    image = crop_to_map(whole, draft.georeference, draft.spec)
    draft.warnings += checks.land_cut_off(whole.size, draft.georeference, draft.spec)
    is_users_legend = draft.spec.has_legend
    legend = _legend(whole, image, text, draft)
    spec = draft.spec

    def doubt(causes: Iterable[Text], field: str, is_sure: bool = not is_users_legend) -> None:
        if (causes := list(causes)) and is_sure and not force:
            advice = Text("If the picture and the legend are right as they are, use `force=True`.")
            raise InvalidInputError(joined([*causes, advice], " "), field)
        draft.warnings += causes

    step(0.4, Text("Reading the colours"))
    reading = read_bands(image, legend)
    _show_reading(draft, image, reading)
    if (share := checks.share_read(image, reading)) < _LEAST_SHARE:
        little = Text(
            "Only {share:.0%} of the land could be read. Check the control points and the legend."
        ).format(share=share)
        raise InvalidInputError(joined([little, *checks.stray_colour(image, reading)], " "), "spec")
    if is_users_legend and (swap := checks.swapped_bands(reading.matched, spec.bands)):
        doubt([swap.text], "spec", swap.is_sure)
    draft.warnings += checks.reading_warnings(image, reading)
    reference = references_of(spec.edition or "").get(spec.layer or "")
    agreement = agreement_with(reference, image, reading.labels, spec.bands) if reference else None
    draft.agreement = agreement
    if agreement and agreement.is_worse:
        worse = Text(
            "The reading agrees less with the known values than the map that it would replace. "
            "Check the edition, the layer and the legend."
        )
        doubt([worse + agreement.text], "picture")
    elif agreement and (agreement.weak_bands or (spec.layer == "zone" and agreement.share < 1)):
        draft.warnings.append(agreement.text)
        reading = without_specks(reading, [number for number, _ in agreement.weak_bands])

    step(0.6, Text("Making the map"))
    if spec.layer == "zone":
        draft.layer = zones = zone_layer(image, reading)
        doubt(checks.zones_lacking(zones, spec.edition), "picture")
        return zones
    layer = grid_layer(image, reading)
    is_borne_out = agreement and agreement.is_good
    return blended(layer, reference) if reference and reference.estimate and is_borne_out else layer


def _legend(whole: Image.Image, image: MapImage, text: str, draft: Draft) -> Legend:
    """If the legend cannot be completed, the draft still gets the colours that were found."""
    try:
        if draft.spec.layer != "zone":
            identify(whole, image, draft, text)
        elif not draft.spec.has_legend:
            number_zones(whole, image, draft)
        bands, warnings = merged(whole, image, draft.spec.bands)
        draft.spec = replace(draft.spec, bands=bands)
        draft.warnings += warnings
        legend = read_legend(whole, image, bands)
    except InvalidInputError:
        bands = draft.spec.bands
        if bands and all(band.colour or band.swatch for band in bands):
            draft.colours = to_rgb(colours_of(whole, image, bands)).round().astype(np.uint8)
        raise
    draft.colours = to_rgb(legend.colours).round().astype(np.uint8)
    return legend


def _show_reading(draft: Draft, image: MapImage, reading: PixelBands) -> None:
    to_image = chained(~image.to_whole, enlargement(*np.divide(draft.size, draft.original.size)))
    x, y = applied(to_image, *(np.arange(max(draft.original.size), dtype=np.float64),) * 2)
    rows, columns = reading.labels.shape
    row = np.rint(y[: draft.original.height]).astype(np.intp).clip(-1, rows) + 1
    column = np.rint(x[: draft.original.width]).astype(np.intp).clip(-1, columns) + 1
    draft.read = np.pad(reading.labels.astype(np.int8), 1, constant_values=UNREAD)[
        np.ix_(row, column)
    ]
    draft.plain_sea, draft.share_read = image.plain_sea, checks.share_read(image, reading)


def _provenance(picture: Path, draft: Draft, residuals: tuple[Residual, ...]) -> Provenance:
    spec, georeference = draft.spec, draft.georeference
    assert spec.edition is not None
    assert isinstance(georeference, Georeference)
    with picture.open("rb") as file:
        checksum = hashlib.file_digest(file, "sha256").hexdigest()
    origin = picture.name + (f", page {spec.page}" if spec.page else "")
    if draft.coast:
        position = draft.coast.text.en
    elif len(residuals) > 3:
        position = (
            f"{len(residuals)} control points agree to {max(r.km for r in residuals):.1f} km."
        )
    else:
        position = "The position rests on 3 control points."
    agreement = draft.agreement.text.en if draft.agreement else "No known value could check it."
    return Provenance(
        edition=spec.edition,
        name=spec.name or f"{spec.layer} digitised from {picture.stem}",
        source=spec.source or origin,
        licence=spec.licence or "Not stated; the picture's own terms apply.",
        method=(
            f"Digitised from {origin} (SHA-256 {checksum[:16]}…) at "
            f"{georeference.km_per_pixel:.1f} km a pixel, by the legend in spec.toml."
        ),
        accuracy=(
            f"{draft.share_read:.0%} of the land was read and the rest filled in. {position} "
            f"{agreement}"
        ),
    )
