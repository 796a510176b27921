"""Where the report's hazard values come from."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from hazard.atlas.atlas import bundled_packs
from hazard.atlas.pack import Provenance
from hazard.official.values import SERVICE_NAME
from hazard.quantities import TERMS
from hazard.sites import labels
from hazard.sites.result import SiteResult
from hazard.text import Language, Text, joined, verbatim
from hazard_maps.report.document import Block, Heading, Paragraph, Words, bold, italic

_LINE_TO_FILL_IN = "_" * 50

# A pack's manifest is in one language, so the bundled ones have an Indonesian summary here.
BUNDLED_IN_INDONESIAN = {
    "2019": {
        "name": "Perkiraan peta gempa 2017 (SNI 1726:2019), untuk penapisan awal",
        "source": "Nilai keluaran layanan resmi Desain Spektra Indonesia (model PuSGeN 2017) yang "
        "dipublikasikan penggunanya: github.com/FauziThok/spectra_app, "
        "github.com/Kendromeda/E-QuakeVis-, dan satu perhitungan geoteknik di Jambi.",
        "method": "Kriging melalui titik-titik tersebut, dengan peta SNI 1726:2012 sebagai pemandu "
        "bentuk; PGA diturunkan dari Ss. Ini bukan grid resmi. Galat membesar jauh dari titik "
        "data dan di dekat sesar.",
    },
    "2012": {
        "name": "Peta gempa 2010, hasil digitasi dari SNI 1726:2012",
        "source": "Gambar 9–13 SNI 1726:2012, karya Tim Revisi Peta Gempa Indonesia 2010. Pita "
        "warna pada tiap titik grid 0,05° dibaca oleh model komputer; tingkat salah bacanya pada "
        "gambar asli belum diukur.",
        "method": "Interpolasi mulus yang tetap berada di dalam pita warna pada setiap titik yang "
        "terbaca. Rentang nilai adalah lebar pita, diperlebar di tempat peta tidak terbaca.",
    },
    "2002": {
        "name": "Wilayah gempa SNI 03-1726-2002, dikutip atau disimpulkan dari publikasi",
        "method": "Berlaku dalam radius 10 km dari pusat kota. Wilayah yang disimpulkan adalah "
        "satu-satunya yang sesuai dengan rasio nilai 2012 dan 2002 yang dipublikasikan untuk kota "
        "itu. Tiap wilayah berasal dari satu sumber sekunder dan belum dicocokkan dengan "
        "peta 2002.",
    },
}


def sources_of(result: SiteResult) -> list[Provenance | None]:
    """In the order of first use. None stands for the values that were typed in."""
    return list(dict.fromkeys(reading.source for reading in result.hazard.values() if reading))


def origins(result: SiteResult, values_from: str, language: Language) -> Words:
    """For the summary: the quality and the source of each hazard value."""
    symbols: dict[tuple[Text, Provenance | None], list[Text]] = {}
    for name, reading in result.hazard.items():
        if reading:
            term = TERMS[name]
            quality = labels.QUALITY_NAMES[reading.quality]
            origin = quality if reading.source else Text("entered by the engineer"), reading.source
            symbols.setdefault(origin, []).append(
                verbatim(term.symbol) if term.symbol else term.name
            )
    parts: list[Words] = []
    for (quality, source), names in symbols.items():
        title: Words = _in(language, source).name if source else values_from
        if source and source.name == SERVICE_NAME:
            title = labels.service_source(result) or title
        parts += [". ", joined(names), ": ", quality, (", ", title) if title else ""]
    return tuple(parts[1:])


def sources_chapter(result: SiteResult, values_from: str, language: Language) -> Iterator[Block]:
    yield Heading(Text("Sources"))
    for number, source in enumerate(sources_of(result), 1):
        if source is None:
            typed = bold(Text("Entered by the engineer, from:"))
            yield Paragraph((f"[{number}] ", typed, " ", values_from or _LINE_TO_FILL_IN), "small")
            continue
        source = _in(language, source)
        about = {Text("Method"): source.method, Text("Accuracy"): source.accuracy}
        details = ((" ", italic(label, ": "), text) for label, text in about.items() if text)
        cited = f"[{number}] ", bold(source.name), ". ", source.source.rstrip("."), "."
        yield Paragraph((*cited, *details), "small")


def _in(language: Language, source: Provenance) -> Provenance:
    if source.name == SERVICE_NAME:
        method = Text("The answer of the Ministry of Public Works' service for this position.")
        return replace(source, method=method.say(language))
    if language == "en" or source.name not in {pack.provenance.name for pack in bundled_packs()}:
        return source
    summary = BUNDLED_IN_INDONESIAN.get(source.edition)
    return replace(source, accuracy="", **summary) if summary else source
