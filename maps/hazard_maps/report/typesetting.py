"""The template, which escapes everything and sets the standard's symbols with subscripts."""

from __future__ import annotations

import re
from functools import cache

import jinja2
from markupsafe import Markup, escape

from hazard.text import Text
from hazard_maps.viewer.assets import data_url

_SUBSCRIPTS = {
    "S": "s 1 a DS D1 MS M1",
    "F": "a v PGA x px p",
    "T": "0 s L c a calc",
    "C": "RS R1 s,SDS s,S1 s,max s,min s d t u vx",
    "V": "s30 s x t,min t",
    "A": "o m r x",
    "E": "h v",
    "I": "e",
    "M": "x",
    "N": "ch",
    "Q": "E",
    "PGA": "M",
    "MCE": "R",
    "h": "n x sx",
    "s": "u",
    "w": "x",
    "δ": "x xe n y M max avg",
    "Δ": "a max avg",
    "θ": "max",
    "P": "x",
    "Ω": "0",
}
_TYPESET = {
    base + subscript: f"{base}<sub>{subscript}</sub>"
    for base, subscripts in _SUBSCRIPTS.items()
    for subscript in subscripts.split()
}
# A factor may stand right before a symbol, as in 0.7Ev; a letter may not.
_SYMBOL = re.compile(rf"(?<![^\W\d])(?:{'|'.join(_TYPESET)})\b")
_EXPONENT = re.compile(r"\^(\d+(?:[.,]\d+)?|\w)")


@cache
def report_template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("hazard_maps.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_said,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["typeset"] = _typeset
    environment.filters["svg_url"] = lambda svg: data_url(svg, ".svg")
    return environment.get_template("report.html")


@jinja2.pass_context
def _said(context: jinja2.runtime.Context, value: object) -> object:
    """A `Text` comes out typeset, in the report's language. Users' strings stay as typed."""
    if isinstance(value, Text):
        return _typeset(value.say(context["language"]))
    return "" if value is None else value


def _typeset(text: str) -> Markup:
    markup = _SYMBOL.sub(lambda symbol: _TYPESET[symbol[0]], str(escape(text)))
    return Markup(_EXPONENT.sub(r"<sup>\1</sup>", markup))
