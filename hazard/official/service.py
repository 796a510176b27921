"""Asking Desain Spektra Indonesia, as its own page does.

It publishes no API. The steps are known from other people's programs, and have been tried only
against `scripts/stand_in.py`.
"""

from __future__ import annotations

import json
import re
import time
from collections.abc import Callable, Sequence
from datetime import date
from html import unescape

from hazard.atlas.layer import Quality
from hazard.errors import InvalidInputError, OfficialServiceError
from hazard.official import pacing, store
from hazard.official.connection import Connection, Reply, failure_of
from hazard.official.values import ACCELERATIONS, StoredSite, keys_of, position_of, read_values
from hazard.quantities import TERMS
from hazard.text import Text, quoted

# Called with the sites done, the sites to ask, and the seconds that the rest should take.
Progress = Callable[[int, int, float], None]

# A node of the official grid, published to three decimals: see data/sources/sni2019_points.csv.
_KNOWN_POSITION = (-6.6, 106.2)
_KNOWN_VALUES = {"ss": 1.175, "s1": 0.538, "pga": 0.532}
_KNOWN_WITHIN = 0.002
_QUESTION_PAGE = "process.php"
# These may be about one site only. Any other failure ends the visit at once.
_PASSING = ("bad_answer", "timeout")
_MOST_FAILURES_IN_A_ROW = 3

_TOKEN_TAG = re.compile(r"<[^<>]{0,500}name=[\"']csrf-token[\"'][^<>]{0,500}>", re.IGNORECASE)
_TAG_CONTENT = re.compile(r"content=[\"']([ -~]*?)[\"']", re.IGNORECASE)
_STALE = r"(?:invalid|expired|mismatch|tidak valid|tidak sah|kedaluwarsa|kadaluarsa)"
_TOKEN_EXPIRED = re.compile(
    rf"(?:csrf|token)[\w ]{{0,30}}{_STALE}|{_STALE}[\w ]{{0,30}}(?:csrf|token)", re.IGNORECASE
)


def ask_for(
    keys: Sequence[int], progress: Progress | None = None, refresh: bool = False
) -> dict[int, OfficialServiceError]:
    """Ask for each position in turn and store its answer. Returns why the others have none.

    Positions that failed earlier today go last, so that they cannot hold up the rest for ever.
    """
    lately = pacing.asked_lately()
    tried = {key for _, key in lately}
    keys = sorted(keys, key=tried.__contains__)
    total = min(len(keys), max(pacing.SITES_A_DAY - len(lately), 0))
    failures: dict[int, OfficialServiceError] = {}
    visit, in_a_row, began = None, 0, time.monotonic()
    for done, key in enumerate(keys):
        if progress and done < total:
            # Until the pace is known, a site is a pause and about half a second of waiting.
            pace = (time.monotonic() - began) / done if done > 4 else pacing.PAUSE_SECONDS + 0.5
            progress(done, total, (total - done) * pace)
        try:
            visit = visit or _Visit()
            with pacing.turn():
                if refresh or not store.official_at([key]):  # another process may have asked
                    store.keep([visit.ask(key)])
            in_a_row = 0
        except OfficialServiceError as error:
            failures[key] = error
            in_a_row += error.kind != "no_value"
            may_pass = error.kind in (*_PASSING, "no_value") and visit and visit.is_checked
            if not may_pass or in_a_row >= _MOST_FAILURES_IN_A_ROW:
                return failures | dict.fromkeys(keys[done + 1 :], _not_asked(error))
    return failures


def _not_asked(error: OfficialServiceError) -> OfficialServiceError:
    return OfficialServiceError(Text("Asking stopped before this site.") + error.text, error.kind)


class _Visit:
    def __init__(self) -> None:
        self._connection = Connection()
        self._address = str(self._connection.address.copy_with(username=None, password=None))
        self._token: str | None = None

    @property
    def is_checked(self) -> bool:
        return bool(pacing.recall(f"checked {self._address}") == date.today().isoformat())

    def ask(self, key: int) -> StoredSite:
        pacing.check_allowance()
        self._connection.check_allowed(_QUESTION_PAGE)
        if self._token is None:
            self._open_page()
        if not self.is_checked:
            self._check_known_point()
        values, (lat, lon), today = self._question(key), position_of(key), date.today().isoformat()
        return StoredSite(
            lat=lat,
            lon=lon,
            ss=values["ss"],
            s1=values["s1"],
            pga=values["pga"],
            tl=values.get("tl"),
            quality=Quality.OFFICIAL,
            date=today,
            source=self._address,
        )

    def _open_page(self) -> None:
        """For its session cookie, and its token if it has one."""
        reply = self._connection.send("")
        self._connection.check_not_refused(reply)
        if reply.status != 200:
            raise failure_of(reply, "unreachable")
        tag = _TOKEN_TAG.search(reply.text)
        content = tag and _TAG_CONTENT.search(tag[0])
        self._token = unescape(content[1]) if content else ""

    def _check_known_point(self) -> None:
        """The service may have changed its map, its units or the order of its fields."""
        found = self._question(int(keys_of(*_KNOWN_POSITION)))
        for name, known in _KNOWN_VALUES.items():
            if abs(found[name] - known) > _KNOWN_WITHIN:
                message = Text(
                    "At a known point, the service gives {symbol} = {found} g in place of "
                    "{known} g. It may have changed, so its answers are not used."
                ).format(symbol=TERMS[name].symbol, found=found[name], known=known)
                raise OfficialServiceError(message, "check_failed")
        pacing.note(f"checked {self._address}", date.today().isoformat())

    def _question(self, key: int) -> dict[str, float]:
        pacing.check_welcome(str(self._connection.address))
        pacing.count_question(key)
        reply = self._post(key)
        if self._token and _says_token_expired(reply):
            self._open_page()
            reply = self._post(key)
        self._connection.check_not_refused(reply)
        if reply.status != 200:
            raise failure_of(reply, "bad_answer")
        return _read_answer(reply.text)

    def _post(self, key: int) -> Reply:
        lat, lon = position_of(key)
        headers = {"X-Requested-With": "XMLHttpRequest"}
        if self._token:
            headers["X-CSRF-TOKEN"] = self._token
        form = {"lintang": f"{lat:.5f}", "bujur": f"{lon:.5f}"}
        return self._connection.send(_QUESTION_PAGE, form, **headers)


def _says_token_expired(reply: Reply) -> bool:
    is_said = reply.status in (200, 400, 403) and _TOKEN_EXPIRED.search(reply.text[:10_000])
    return reply.status == 419 or bool(is_said)


def _read_answer(text: str) -> dict[str, float]:
    try:
        answer = json.loads(text)
    except (ValueError, RecursionError):
        answer = None
    if not isinstance(answer, dict) or not answer.keys() >= set(ACCELERATIONS):
        message = Text("The service's answer is not the expected JSON. It starts with {start}.")
        raise OfficialServiceError(message.format(start=quoted(text.strip())), "bad_answer")
    if any(re.fullmatch(r"None|-?[0.,]*", str(answer[name])) for name in ACCELERATIONS):
        message = Text("The service gives zero or nothing at this position.")
        raise OfficialServiceError(message, "no_value")
    try:
        values = read_values(answer)
        if not values.keys() >= set(ACCELERATIONS) or values["pga"] > values["ss"]:
            raise InvalidInputError(Text("PGA, Ss and S1 do not fit together."))
    except InvalidInputError as error:
        cause = Text("The service's answer is not plausible.") + error.text
        raise OfficialServiceError(cause, "bad_answer") from None
    return values
