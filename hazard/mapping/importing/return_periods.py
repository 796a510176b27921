"""The return period that a file states for its values, and the refusal of another one."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Mapping

from hazard.mapping.importing.request import Request, symbol
from hazard.text import Text, quoted

OTHER_RETURN_PERIOD = "other_return_period"

_TOLERANCE = 0.1  # 2% in 50 years is 2,475 years, and is called 2,500
_USUAL_EXPOSURE = 50.0  # years
_TELLING_KEYS = re.compile(
    r"return|periode? ?ulang|kala ?ulang|^rp$|^poe|probab|investigation|title|descr|long name"
    r"|comment|keterangan"
)

_YEARS = r"(?:years?|yrs?|y|tahun|thn|th)(?![a-z])"
_COUNT = r"(?<![\d.,])(\d{1,2}[.,]\d00|\d[.,]\d75|\d{2,5})(?:[.,]0)?(?![.,]?\d)"
_PERCENT_IN_YEARS = re.compile(
    r"(?<![\d.,])(\d{1,2}(?:[.,]\d+)?)(?: ?(?:%|pct|pc|percent|persen)(?! ?g\b)\D{0,45}?| ?in ?|p)"
    rf"(50|75|100)(?![.,]?\d)(?: ?{_YEARS})?"
)
# OpenQuake heads a column PGA-0.1, and gives the years of that probability in a comment above.
_PROBABILITY = re.compile(r"(?:(?:pga|\))[-~]|\bpoes?\W{0,3})(0?\.\d+|\d(?:\.\d+)?e-\d+)")
_EXPOSURE = re.compile(r"investigation time\W{0,3}(\d+(?:\.\d+)?)")
# A bare 100 or 250 is as likely a scale or a cell size, and the values would betray such a period.
_ROUND_PERIODS = r"(?:t ?=? ?|(?!(?:100|200|250)\b))(100|200|250|500|1000|2500|5000|10000)"
_PERIODS = (
    re.compile(rf"(?<![a-z])(?:return ?period|periode? ?ulang|kala ?ulang|rp|tr)\W{{0,3}}{_COUNT}"),
    re.compile(rf"(?<!\d)(?!50\D|20[0-4][1-9]|20[1-4]0){_COUNT}[ -]?{_YEARS}"),
    re.compile(r"(?<![\d.,])(475|975|2475|4975|9975)(?![.,]?\d| ?k?m\b)"),
    re.compile(rf"(?<![a-z])(?:pga|ss|s1)[ (-]*{_ROUND_PERIODS}\b(?! ?k?m\b)"),
)
# Ss and S1 are set for a 1% risk of collapse in 50 years, which is no return period.
_RISK_OF_COLLAPSE = re.compile(r"collapse|runtuh|risk|risiko|mce ?r")

WARNS_IN_RESULTS = Text("it is imported, and every result from it carries a warning")


def check_return_period(request: Request, layer: str, described: Iterable[str]) -> None:
    """What is said of the field counts first, then the file's titles, and last its name."""
    for text in (*described, *request.titles, request.path.stem):
        if periods := periods_stated_in(request, text):
            if not any(_fits(request, period) for period in periods):
                cause = Text(
                    "By {words}, {layer} is for a return period of about {stated:,.0f} years. The "
                    "{year} edition uses about {wanted:,.0f} years."
                ).format(
                    words=quoted(text),
                    layer=symbol(layer),
                    stated=periods[0],
                    year=request.edition.year,
                    wanted=float(request.edition.return_period),
                )
                request.refuse_unless_forced(OTHER_RETURN_PERIOD, cause, WARNS_IN_RESULTS)
            return


def states_own_period(request: Request, text: str) -> bool:
    return any(_fits(request, period) for period in periods_stated_in(request, text))


def telling_tags(tags: Mapping[str, object]) -> list[str]:
    """The metadata that may give a return period, each as "key value"."""
    return [f"{key} {value}" for key, value in tags.items() if is_telling_key(key)]


def is_telling_key(key: str) -> bool:
    return _TELLING_KEYS.search(_plain(key)) is not None


def without_probabilities(text: str) -> str:
    """The percent of "2 percent in 50 years" is no unit."""
    return _PERCENT_IN_YEARS.sub(" ", _plain(text))


def periods_stated_in(request: Request, text: str) -> list[float]:
    """In years: from "475y", "periode ulang 500", "10% in 50 years" or "PGA-0.1"."""
    text = _plain(text)
    periods = [
        _period(float(percent.replace(",", ".")) / 100, float(years))
        for percent, years in _PERCENT_IN_YEARS.findall(text)
        if not (percent == "1" and _RISK_OF_COLLAPSE.search(text))
    ]
    text = without_probabilities(text)
    for probability in map(float, _PROBABILITY.findall(text)):
        periods += [_period(probability, years) for years in _exposures(request, text)]
    text = _EXPOSURE.sub(" ", text)
    counts = next((found for form in _PERIODS if (found := form.findall(text))), [])
    periods += [float(re.sub(r"\D", "", count)) for count in counts]
    return [period for period in periods if period > 0]


def _exposures(request: Request, text: str) -> Iterator[float]:
    """Where the file does not say, a probability is for 50 years, or else for one."""
    stated = _EXPOSURE.search(" ".join(map(_plain, (text, *request.titles))))
    yield from [float(stated[1])] if stated else (_USUAL_EXPOSURE, 1.0)


def _period(probability: float, years: float) -> float:
    return -years / math.log1p(-probability) if 0 < probability < 1 else 0.0


def _fits(request: Request, period: float) -> bool:
    return abs(period / request.edition.return_period - 1) <= _TOLERANCE


def _plain(text: str) -> str:
    return text[:500].casefold().replace("_", " ")
