"""The names of a map's layers, in the headings of fields and in the names of files."""

from __future__ import annotations

import re

from hazard.io.headings.words import word_set, words_of

VALUE_WORDS = word_set("value nilai val z")

_SPELLINGS = {
    "ss": r"s ?s|sa ?0 ?20?(?!\d)s?",
    "s1": r"s ?1(?!\d)|sa ?1(?: ?0+)?(?! ?\d(?!\d{3}))s?",
    "pga": r"pga|mce ?g",
    "tl": r"t ?l",
    "crs": r"c ?rs",
    "cr1": r"c ?r ?1(?!\d)",
    "zone": r"zon[ae]s?|zonasi|wilayah|wg",
}
_LAYER = re.compile(
    "(?<![a-z])(?:{})(?![a-z])".format("|".join(f"(?P<{k}>{v})" for k, v in _SPELLINGS.items()))
)
_DERIVED = re.compile(
    r"\b(low|high|min|max|quality|flags|std|stdev|sigma|err|error|ratio|[fo]?id|objectid|no"
    r"|f|m(?! s))\b"
)
_AT_SURFACE = re.compile(r"\b(?:pga|ss|s1) (?:(?:di )?permukaan|at surface)\b|\bsurface pga\b")
# OpenQuake puts the probability of exceedance after the measure: SA(1.0)-0.02.
_PROBABILITY = re.compile(r"(?<=\))[-~]0?\.\d+$")


def layers_named_in(name: str) -> list[str]:
    """In the order in which the name has them."""
    words = " ".join(words_of(_PROBABILITY.sub("", name.strip())))
    return list(dict.fromkeys(str(match.lastgroup) for match in _LAYER.finditer(words)))


def is_derived(name: str) -> bool:
    """Whether a field is about a layer without being it: `ss_low`, `F_PGA`, `PGA_M`."""
    return _DERIVED.search(" ".join(words_of(name))) is not None


def is_at_surface(name: str) -> bool:
    """Whether the name says that the soil's amplification is included, as `PGA permukaan` does."""
    return _AT_SURFACE.search(" ".join(words_of(name))) is not None


def layer_of_field(name: str) -> str | None:
    named = layers_named_in(name)
    return named[0] if len(named) == 1 and not is_derived(name) else None
