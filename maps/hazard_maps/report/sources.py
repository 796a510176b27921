"""Where the report's hazard values come from."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from hazard.atlas.pack import Provenance, translated
from hazard.official.values import SERVICE_NAME
from hazard.quantities import TERMS
from hazard.sites import labels
from hazard.sites.result import SiteResult
from hazard.text import Language, Text, joined, verbatim
from hazard_maps.report.document import Block, Heading, Paragraph, Words, bold, italic

_LINE_TO_FILL_IN = "_" * 50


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
    return translated(source, language)
