"""Requests to the service's host, within its robots.txt, with answers of bounded size and time."""

from __future__ import annotations

import os
import re
import ssl
import threading
import time
from contextlib import suppress
from datetime import date
from email.utils import parsedate_to_datetime
from ipaddress import ip_address
from typing import NamedTuple

import httpx2
import truststore
from protego import Protego

import hazard
from hazard.errors import OfficialServiceError
from hazard.official import pacing
from hazard.official.values import SERVICE_ADDRESS
from hazard.text import Text, quoted

PROGRAM = "sni-hazard"
SECONDS_TO_ANSWER = 30.0
_MOST_BYTES = 2**20
_MOST_REDIRECTS = 3
_LONGEST_CRAWL_DELAY = 60
_SECONDS_AWAY_AFTER_REFUSAL = 60
_LONGEST_SECONDS_AWAY = 365 * 24 * 3600
_LOGIN_PAGE = re.compile(r"log-?in|sign-?in|masuk|/auth|/sso", re.IGNORECASE)
_PASSWORD_BOX = re.compile(r"type=[\"']?password", re.IGNORECASE)
_CAPTCHA = re.compile(r"captcha|cf-chl|cf-turnstile", re.IGNORECASE)


class Reply(NamedTuple):
    status: int
    text: str


def service_address() -> httpx2.URL:
    """Plain HTTP would be a way round the certificate, so it is only for this computer."""
    typed = os.environ.get("SNI_HAZARD_OFFICIAL_URL", "").strip() or SERVICE_ADDRESS
    with suppress(httpx2.InvalidURL, ValueError):
        address = httpx2.URL(typed.removesuffix("index.php").rstrip("/") + "/")
        is_secure = address.scheme == "https" and address.host
        if is_secure or (address.scheme == "http" and _is_loopback(address.host)):
            return address
    message = Text("SNI_HAZARD_OFFICIAL_URL must start with https://, and it is {typed}.")
    raise OfficialServiceError(message.format(typed=quoted(typed)), "unreachable")


def _is_loopback(host: str) -> bool:
    return host == "localhost" or ip_address(host).is_loopback


class Connection:
    """One visit, with its cookies. Use it only inside `pacing.turn`."""

    def __init__(self) -> None:
        self.address = service_address()
        self._cookies = httpx2.Cookies()
        self._robots = Protego.parse("")
        self._robots_date = ""

    def send(self, path: str, form: dict[str, str] | None = None, **headers: str) -> Reply:
        """A GET, or with a `form` a POST."""
        self._read_robots()
        return self._follow(self.address.join(path), form, headers)

    def check_not_refused(self, reply: Reply) -> None:
        if _CAPTCHA.search(reply.text):
            raise self._refusal(Text("The service asks for a CAPTCHA."))
        # The page of the calculator itself may have a box for its keepers.
        has_gate = _PASSWORD_BOX.search(reply.text) and "lintang" not in reply.text.lower()
        if reply.status == 401 or has_gate:
            raise self._refusal(Text("The service asks for a login."))
        self._check_status(reply)

    def _check_status(self, reply: Reply) -> None:
        if reply.status == 429:
            raise self._refusal(Text("The service says that it gets too many requests (HTTP 429)."))
        if reply.status in (401, 403, 419, 451):
            message = Text("The service refuses the request (HTTP {status}).")
            raise self._refusal(message.format(status=reply.status))

    def _refusal(self, cause: Text) -> OfficialServiceError:
        with suppress(OfficialServiceError):  # its own Retry-After stands
            pacing.check_welcome(str(self.address))
            pacing.stay_away(str(self.address), _SECONDS_AWAY_AFTER_REFUSAL)
        return OfficialServiceError(cause + Text("sni-hazard stops at a refusal."), "refused")

    def _read_robots(self) -> None:
        """Once a day. As RFC 9309 has it, no file means no rules, and a failure means no entry."""
        today, address = date.today().isoformat(), self.address.join("/robots.txt")
        if self._robots_date == today:
            return
        day, _, rules = pacing.recall(str(address), "").partition("\n")
        if day != today:
            reply = self._follow(address, None, {})
            self._check_status(reply)
            if reply.status >= 500:
                raise failure_of(reply, "unreachable")
            rules = reply.text if reply.status == 200 else ""
            pacing.note(str(address), f"{today}\n{rules}")
        self._robots, self._robots_date = Protego.parse(rules), today

    def check_allowed(self, path: str | httpx2.URL) -> float:
        """The pause that robots.txt asks for before this page."""
        address = self.address.join(path)
        if address.path == "/robots.txt":
            return 0
        if not self._robots_date:
            self._read_robots()
        delay = self._robots.crawl_delay(PROGRAM) or 0
        if not self._robots.can_fetch(str(address), PROGRAM) or delay > _LONGEST_CRAWL_DELAY:
            message = Text("The service's robots.txt does not allow programs to ask it.")
            raise OfficialServiceError(message, "refused")
        return delay

    def _follow(
        self, address: httpx2.URL, form: dict[str, str] | None, headers: dict[str, str]
    ) -> Reply:
        is_robots = address.path == "/robots.txt"
        for _ in range(_MOST_REDIRECTS + 1):
            pacing.check_welcome(str(self.address))
            with pacing.spaced(0 if is_robots else self.check_allowed(address)):
                response, text = self._exchange(address, form, headers)
            if seconds := _retry_after(response):
                pacing.stay_away(str(self.address), seconds)
            if not response.next_request:
                return Reply(response.status_code, text)
            address = response.next_request.url
            form = form if response.next_request.method == "POST" else None
            if (address.scheme, address.netloc) != (self.address.scheme, self.address.netloc):
                message = Text("The service sends us on to {other}, which is another host.")
                other = quoted(f"{address.scheme}://{address.netloc.decode()}")
                raise OfficialServiceError(message.format(other=other), "refused")
            if _LOGIN_PAGE.search(address.path):
                raise self._refusal(Text("The service asks for a login."))
        raise OfficialServiceError(Text("The service redirects without end."), "bad_answer")

    def _exchange(
        self, address: httpx2.URL, form: dict[str, str] | None, headers: dict[str, str]
    ) -> tuple[httpx2.Response, str]:
        ours = {
            "User-Agent": f"{PROGRAM}/{hazard.__version__} (SNI 1726 design values, by request)",
            "Accept-Encoding": "identity",  # so that the size that is counted is the true one
        }
        client = httpx2.Client(
            verify=truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT),
            cookies=self._cookies.jar,
            headers=ours | headers,
            timeout=SECONDS_TO_ANSWER,
        )
        # The timeout is for each read, so it would not end an answer that comes drop by drop.
        deadline = threading.Timer(SECONDS_TO_ANSWER, client.close)
        deadline.daemon = True
        deadline.start()
        try:
            with client.stream("POST" if form else "GET", address, data=form) as response:
                return response, _bounded_text(response)
        except (httpx2.HTTPError, httpx2.InvalidURL, OSError) as error:
            raise _explain(error, address.host, is_late=client.is_closed) from error
        finally:
            deadline.cancel()
            client.close()


def _bounded_text(response: httpx2.Response) -> str:
    body = bytearray()
    for piece in response.iter_raw():
        body += piece
        if len(body) > _MOST_BYTES:
            message = Text("The service's answer is larger than 1 MB, which no real one is.")
            raise OfficialServiceError(message, "bad_answer")
    return body.decode("utf-8-sig", "replace")


def _retry_after(response: httpx2.Response) -> float:
    """The header holds seconds, or a date."""
    typed = response.headers.get("Retry-After", "").strip()
    if response.is_redirect:
        return 0
    with suppress(ValueError, OverflowError):
        is_number = typed.isdecimal()
        seconds = (
            float(typed) if is_number else parsedate_to_datetime(typed).timestamp() - time.time()
        )
        return min(max(seconds, 0), _LONGEST_SECONDS_AWAY)
    return 0


def failure_of(reply: Reply, kind: str) -> OfficialServiceError:
    message = Text("The service answers with an error (HTTP {status}).")
    return OfficialServiceError(message.format(status=reply.status), kind)


def _explain(error: BaseException, host: str, is_late: bool) -> OfficialServiceError:
    cause: BaseException | None = error
    while cause and not isinstance(cause, ssl.SSLCertVerificationError):
        cause = cause.__cause__ or cause.__context__
    if cause:
        message = Text(
            "The certificate of {host} cannot be verified ({why}), so an answer could come from "
            "anyone. Check this computer's date. If your office inspects HTTPS, add its "
            "certificate to the system's trust store. Otherwise the fault is at the service."
        ).format(host=host, why=getattr(cause, "verify_message", None) or str(cause))
        return OfficialServiceError(message, "certificate")
    if is_late or isinstance(error, httpx2.TimeoutException):
        message = Text("The service did not answer within {seconds:g} s.")
        return OfficialServiceError(message.format(seconds=SECONDS_TO_ANSWER), "timeout")
    message = Text("{host} cannot be reached: {why}. Check the internet connection.")
    return OfficialServiceError(message.format(host=host, why=quoted(error, 120)), "unreachable")
