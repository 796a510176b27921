"""A document as one HTML page that needs no network, and prints to A4."""

from __future__ import annotations

from functools import cache, partial

import jinja2
from markupsafe import Markup, escape

from hazard.text import Language
from hazard_maps.report.document import MARGINS, PAGE_NUMBER, Document, Words
from hazard_maps.report.typesetting import plain, runs
from hazard_maps.viewer.assets import data_url

_TAGS = {"bold": "b", "italic": "i", "sub": "sub", "sup": "sup"}


@cache
def templates() -> jinja2.Environment:
    """They escape everything."""
    return jinja2.Environment(
        loader=jinja2.PackageLoader("hazard_maps.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def as_html(document: Document) -> str:
    language = document.language
    counters = {"page": Markup('" counter(page) "'), "pages": Markup('" counter(pages) "')}
    return (
        templates()
        .get_template("report.html")
        .render(
            document=document,
            margins=MARGINS,
            page_number=escape(PAGE_NUMBER.say(language)).format(**counters),
            kind=lambda block: type(block).__name__,
            marked_up=partial(_marked_up, language=language),
            plain=partial(plain, language=language),
            data_url=data_url,
        )
    )


def _marked_up(words: Words, language: Language) -> Markup:
    parts = []
    for text, styles in runs(words, language):
        part = str(escape(text))
        for style in reversed(styles):
            tag = _TAGS.get(style)
            part = f"<{tag}>{part}</{tag}>" if tag else f'<span class="{style}">{part}</span>'
        parts.append(part)
    return Markup("".join(parts))
