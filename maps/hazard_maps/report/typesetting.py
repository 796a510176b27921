"""Words as runs of letters, with the standard's symbols set with their subscripts."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from hazard.text import Language
from hazard_maps.report.document import Styled, Words

_SUBSCRIPTS = {
    "S": "s 1 a DS D1 MS M1",
    "F": "a v PGA x px p n",
    "T": "0 s L c a calc",
    "C": "RS R1 s,SDS s,S1 s,max s,min s d t u vx",
    "V": "s30 s x t,min t Δ",
    "A": "o m r x",
    "E": "h v",
    "I": "e",
    "M": "x",
    "N": "ch",
    "Q": "E",
    "PGA": "M",
    "MCE": "R",
    "h": "n x sx i",
    "s": "u",
    "w": "x i",
    "f": "Δ",
    "δ": "x xe n y M max avg",
    "Δ": "a e max avg",
    "θ": "max",
    "P": "x",
    "Ω": "0",
}
_SPLIT = {base + sub: (base, sub) for base, subs in _SUBSCRIPTS.items() for sub in subs.split()}
# A factor may stand right before a symbol, as in 0.7Ev; a letter may not.
_SCRIPTED = re.compile(rf"(?<![^\W\d])({'|'.join(_SPLIT)})\b|\^(\d+(?:[.,]\d+)?|\w)")
_NOT_IN_XML = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Run(NamedTuple):
    """Letters that look alike. `styles` holds emphases, and "sub" or "sup"."""

    text: str
    styles: tuple[str, ...] = ()


def runs(words: Words, language: Language, styles: tuple[str, ...] = ()) -> Iterator[Run]:
    if isinstance(words, tuple):
        for part in words:
            yield from runs(part, language, styles)
    elif isinstance(words, Styled):
        yield from runs(words.words, language, (*styles, words.emphasis))
    else:
        parts = [Run(words)] if isinstance(words, str) else _typeset(words.say(language))
        yield from (Run(_NOT_IN_XML.sub(" ", text), styles + own) for text, own in parts if text)


def plain(words: Words, language: Language) -> str:
    return "".join(run.text for run in runs(words, language))


def _typeset(sentence: str) -> Iterator[Run]:
    done = 0
    for found in _SCRIPTED.finditer(sentence):
        base, subscript = _SPLIT.get(found[1], ("", ""))
        yield Run(sentence[done : found.start()] + base)
        yield Run(subscript, ("sub",)) if base else Run(found[2], ("sup",))
        done = found.end()
    yield Run(sentence[done:])
