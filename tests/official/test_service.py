"""The client against the stand-in: polite, careful, and never silent about a failure."""

import itertools
import json
import os
import ssl
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from email.utils import formatdate

import pytest
import trustme

import hazard
from hazard.official import connection, pacing
from scripts.stand_in import KNOWN_POINT, Reply, StandIn, standing_in

SITE, OTHER = (-2.99, 104.76), (-6.9, 107.6)
QUESTION = "/2021/process.php"
GOOD = {"pga": 0.1512, "ss": 0.3012, "s1": 0.2534, "tl": 12}


def answering(ministry, reply):
    """Every position but the known one gets this reply."""
    ministry.answer = lambda *position: None if position == KNOWN_POINT else reply


def failure(position=SITE):
    with pytest.raises(hazard.OfficialServiceError) as caught:
        hazard.lookup(*position, official=True)
    assert "https://rsa.ciptakarya.pu.go.id/2021/" in str(caught.value)  # the manual way
    return caught.value


def paths(ministry):
    return [visit.path for visit in ministry.visits]


@pytest.mark.parametrize("has_token", [True, False])
@pytest.mark.parametrize("written", [float, str])
def test_an_answer_is_used_and_cited(ministry, has_token, written):
    ministry.token = ministry.token if has_token else None
    answering(ministry, Reply(json.dumps({name: written(v) for name, v in GOOD.items()})))
    result = hazard.lookup(*SITE, official=True, site_class="SD")

    assert {name: (r.value, r.quality) for name, r in result.hazard.items()} == {
        name: (value, "official") for name, value in GOOD.items()
    }
    assert result.design == hazard.lookup(**GOOD, site_class="SD").design
    assert not result.is_estimate
    [source] = result.to_dict()["source"]["maps"]
    assert source["source"] == f"{ministry.address} ({time.strftime('%Y-%m-%d')})"
    assert paths(ministry) == ["/robots.txt", "/2021/", QUESTION, QUESTION]
    assert [visit.position for visit in ministry.visits[2:]] == [KNOWN_POINT, SITE]
    assert all(visit.headers["user-agent"].startswith("sni-hazard/") for visit in ministry.visits)
    assert ("x-csrf-token" in ministry.visits[-1].headers) == has_token


@pytest.mark.parametrize("tl", [None, 0, "", "0"])
def test_tl_may_be_unknown(ministry, tl):
    answering(ministry, Reply(json.dumps(GOOD | {"tl": tl})))
    result = hazard.lookup(*SITE, official=True)
    assert (result.quality, result.hazard["tl"]) == ("official", None)


def test_nothing_is_sent_unless_it_is_asked_for_and_needed(ministry):
    hazard.lookup(*SITE)
    assert hazard.lookup(3.14, 101.69, official=True).status == "outside_indonesia"
    assert hazard.lookup(*SITE, **GOOD, official=True).quality == "user"
    for bad in ({"edition": 2012}, {"risk": "V"}, {"ss": 77}):
        with pytest.raises(hazard.InvalidInputError):
            hazard.lookup(*SITE, official=True, **bad)
    with pytest.raises(hazard.InvalidInputError, match="outside Indonesia"):
        hazard.official_values(3.14, 101.69)
    assert ministry.visits == []


def test_a_position_is_asked_once_and_then_works_offline(ministry, monkeypatch):
    with ThreadPoolExecutor(4) as threads:
        first, *others = threads.map(lambda _: hazard.lookup(*SITE, official=True), range(4))
    assert others == [first] * 3
    assert ministry.asked == [SITE]
    assert hazard.lookup(*SITE).is_estimate

    answering(ministry, Reply(json.dumps(GOOD)))
    assert hazard.official_values(*SITE, refresh=True).values == GOOD
    assert paths(ministry).count("/robots.txt") == 1
    assert [visit.position for visit in ministry.visits].count(KNOWN_POINT) == 1

    monkeypatch.setenv("SNI_HAZARD_OFFICIAL_URL", "http://127.0.0.1:9/")
    with pytest.raises(hazard.OfficialServiceError):
        hazard.official_values(*SITE, refresh=True)
    assert hazard.lookup(-2.990001, 104.760002, official=True).hazard["ss"].value == GOOD["ss"]
    assert failure(OTHER).kind == "unreachable"


def drops():
    while True:
        time.sleep(0.05)
        yield b" "


NONSENSE = {
    "zeros": (Reply('{"pga": "0.0000", "ss": 0, "s1": 0.0, "tl": null}'), "no_value"),
    "nulls": (Reply('{"pga": null, "ss": null, "s1": null}'), "no_value"),
    "gal": (Reply('{"pga": 151, "ss": 301, "s1": 253}'), "bad_answer"),
    "negative": (Reply(json.dumps(GOOD | {"s1": -0.2})), "bad_answer"),
    "NaN": (Reply('{"pga": 0.1, "ss": NaN, "s1": 0.2}'), "bad_answer"),
    "true": (Reply(json.dumps(GOOD | {"ss": True})), "bad_answer"),
    "swapped": (Reply(json.dumps(GOOD | {"ss": 0.15, "pga": 0.3})), "bad_answer"),
    "no S1": (Reply('{"pga": 0.1, "ss": 0.3}'), "bad_answer"),
    "a list": (Reply("[" * 100_000), "bad_answer"),
    "HTML": (Reply("<html>Warning: mysqli_connect()</html>"), "bad_answer"),
    "an error": (Reply(json.dumps(GOOD), 500), "bad_answer"),
    "endless": (Reply(itertools.repeat(b" " * 65536)), "bad_answer"),
}


@pytest.mark.parametrize(("reply", "kind"), NONSENSE.values(), ids=NONSENSE)
def test_nonsense_is_refused_and_not_stored(ministry, reply, kind):
    answering(ministry, reply)
    assert failure().kind == kind
    assert hazard.list_stored_sites() == []


@pytest.mark.parametrize("is_silent", [True, False])
def test_a_slow_answer_is_given_up(ministry, monkeypatch, is_silent):
    hazard.official_values(*OTHER)
    monkeypatch.setattr(connection, "SECONDS_TO_ANSWER", 0.5)
    ministry.answer = lambda *_: time.sleep(2) if is_silent else Reply(drops())
    assert failure().kind == "timeout"


REFUSALS = {
    "403": (Reply("Forbidden", 403), "403"),
    "403 in the site's frame": (Reply('<meta name="csrf-token" content="x">No', 403), "403"),
    "429": (Reply("", 429), "too many requests"),
    "401": (Reply("", 401), "login"),
    "a login form": (Reply('<form><input type="password"></form>'), "login"),
    "sent to a login": (Reply("", 302, {"Location": "/login.php"}), "login"),
    "CAPTCHA": (Reply('<div class="g-recaptcha"></div>'), "CAPTCHA"),
}


@pytest.mark.parametrize("page", ["/2021/", QUESTION])
@pytest.mark.parametrize(("reply", "cause"), REFUSALS.values(), ids=REFUSALS)
def test_a_refusal_is_the_last_request(ministry, page, reply, cause):
    ministry.pages[page] = reply
    assert cause in str(failure())
    assert failure(OTHER).kind == "refused"
    assert paths(ministry).index(page) == len(ministry.visits) - 1


@pytest.mark.parametrize("written", [lambda: "7200", lambda: formatdate(time.time() + 7200)])
@pytest.mark.parametrize("status", [429, 503])
def test_retry_after_is_obeyed(ministry, monkeypatch, status, written):
    ministry.pages[QUESTION] = Reply("", status, {"Retry-After": written()})
    failure()
    ministry.pages.clear()
    sent, now = len(ministry.visits), time.time
    monkeypatch.setattr(time, "time", lambda: now() + 7000)
    assert "nothing is sent before" in str(failure())
    assert len(ministry.visits) == sent
    monkeypatch.setattr(time, "time", lambda: now() + 7300)
    assert hazard.lookup(*SITE, official=True).quality == "official"


def test_an_expired_token_is_renewed_once(ministry):
    def expire(*_):
        ministry.token += "x"

    ministry.answer = expire
    assert hazard.lookup(*SITE, official=True).quality == "official"
    assert paths(ministry)[3:] == [QUESTION, "/2021/", QUESTION]

    ministry.visits.clear()
    ministry.pages[QUESTION] = Reply("Page Expired", 419)
    assert failure(OTHER).kind == "refused"
    assert paths(ministry) == ["/2021/", QUESTION] * 2


@pytest.mark.parametrize(
    "robots",
    [
        Reply("User-agent: *\nDisallow: /"),
        Reply("User-agent: *\nDisallow: /*.php$"),
        Reply("User-agent: sni-hazard\nDisallow: /2021/\n\nUser-agent: *\nAllow: /"),
        Reply("", 403),
        Reply("", 500),
    ],
)
def test_robots_txt_is_obeyed(ministry, robots):
    ministry.pages["/robots.txt"] = robots
    failure()
    assert paths(ministry) == ["/robots.txt"]


def test_a_redirect_is_followed_only_on_the_same_host(ministry):
    ministry.token = None
    with StandIn().running() as elsewhere:
        ministry.pages["/2021/"] = Reply("", 302, {"Location": elsewhere.address})
        assert "another host" in str(failure())
        assert elsewhere.visits == []
    ministry.pages = {"/2021/": Reply("", 302, {"Location": "a"}), "/2021/a": Reply("<html>")}
    assert hazard.lookup(*SITE, official=True).quality == "official"


def test_a_wrong_known_point_stops_everything(ministry):
    ministry.answer = lambda *_: Reply('{"pga": 0.532, "ss": 1.19, "s1": 0.538}')
    assert failure().kind == "check_failed"
    assert ministry.asked == []


def test_a_value_far_from_the_estimate_is_kept_with_a_notice(ministry):
    def codes(position):
        return [notice.code for notice in hazard.lookup(*position, official=True).notices]

    assert "official_far_from_map" not in codes(OTHER)
    answering(ministry, Reply(json.dumps(GOOD | {"ss": 1.1})))
    assert "official_far_from_map" in codes(SITE)
    assert hazard.lookup(*SITE, official=True).hazard["ss"].value == 1.1


def test_a_certificate_must_be_trusted(monkeypatch, tmp_path):
    monkeypatch.setattr(pacing, "PAUSE_SECONDS", 0)
    authority, tls = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    with standing_in(tls) as ministry:
        assert failure().kind == "certificate"
        assert ministry.visits == []
        if sys.platform == "linux":  # where this variable names the system's trust store
            authority.cert_pem.write_to_path(tmp_path / "ca.pem")
            monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
            assert hazard.lookup(*SITE, official=True).quality == "official"


@pytest.mark.parametrize("address", ["http://service.invalid/", "ftp://127.0.0.1/", "nonsense"])
def test_plain_http_is_only_for_loopback(monkeypatch, address):
    monkeypatch.setenv("SNI_HAZARD_OFFICIAL_URL", address)
    with pytest.raises(hazard.OfficialServiceError, match="https://"):
        connection.service_address()


def test_the_limit_is_for_any_24_hours(ministry, monkeypatch):
    assert (pacing.SITES_A_DAY, connection.SECONDS_TO_ANSWER) == (300, 30)
    with pacing.opened() as store:
        store.executemany("INSERT INTO questions VALUES (?, 0)", [(time.time(),)] * 298)
    hazard.official_values(*SITE)
    sent, now = len(ministry.visits), time.time
    monkeypatch.setattr(time, "time", lambda: now() + 23 * 3600)
    assert failure(OTHER).kind == "daily_limit"
    assert len(ministry.visits) == sent
    monkeypatch.setattr(time, "time", lambda: now() + 24.1 * 3600)
    hazard.official_values(*OTHER)


@pytest.mark.slow
def test_processes_keep_two_seconds_apart_and_outlive_a_kill(ministry):
    """Only a least interval is asserted, which a busy machine cannot break."""

    def start(position):
        program = f"import hazard; hazard.official_values{position}"
        return subprocess.Popen([sys.executable, "-c", program], env=os.environ)

    hazard.official_values(*KNOWN_POINT)
    ministry.visits.clear()
    with start((-7, 110)) as killed:
        while not ministry.visits and killed.poll() is None:
            time.sleep(0.01)
        killed.kill()
    assert [process.wait() for process in [start(SITE), start(OTHER)]] == [0, 0]
    times = [visit.began for visit in ministry.visits]
    assert min(b - a for a, b in itertools.pairwise(times)) >= 2
    assert {(site.lat, site.lon) for site in hazard.list_stored_sites()} >= {SITE, OTHER}
