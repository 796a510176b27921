"""Templates, and the words and settings that they hand to the scripts."""

from __future__ import annotations

import ast
import re
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from hazard.quantities import TERMS
from hazard.sites import labels
from hazard.text import Language
from hazard.translations import indonesian
from hazard_maps.colours import SCALES
from hazard_maps.viewer.base_map import INDONESIA, BaseMap

# In a script, a message is the literal that follows `say(`.
_MESSAGE = re.compile(r"""\bsay\(\s*("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')""")

# What the sites of a list can be coloured by, the default first.
_SITE_MEASURES = ("sds", "sd1", "sdc", "ss", "s1", "pga", "zone")


@cache
def templates(language: Language) -> Environment:
    """In a template, `_("Site class")` is that message in `language`."""
    environment = Environment(
        loader=PackageLoader("hazard_maps.viewer"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    words = indonesian() if language == "id" else {}
    environment.globals["_"] = lambda english: words.get(english, english)
    return environment


@cache
def _words_of_scripts() -> dict[str, str]:
    """The part of the catalogue that the browser needs."""
    scripts = sorted(Path(__file__).with_name("static").rglob("*.js"))
    literals = _MESSAGE.findall("".join(path.read_text("utf-8") for path in scripts))
    return {said: indonesian().get(said, said) for said in map(ast.literal_eval, literals)}


def shared_config(chart: BaseMap, language: Language) -> dict[str, Any]:
    """What `config.js` exports on every kind of page."""
    return {
        "map": chart.get_name(),
        "bounds": INDONESIA,
        "language": language,
        "words": _words_of_scripts() if language == "id" else {},
        "terms": {name: term.to_dict(language) for name, term in TERMS.items()},
        "qualities": {
            quality: {
                "name": name.say(language),
                "meaning": labels.QUALITY_MEANINGS[quality].say(language),
            }
            for quality, name in labels.QUALITY_NAMES.items()
        },
        "estimateMarks": [labels.ESTIMATE_MARK.en, labels.ESTIMATE_MARK.id],
        "siteScales": {name: _site_scale(name, language) for name in _SITE_MEASURES},
    }


def _site_scale(name: str, language: Language) -> dict[str, Any]:
    """In the shape of a layer's legend."""
    scale = SCALES[name]
    return {"title": scale.title.say(language), "unit": scale.unit, "bands": scale.legend(language)}
