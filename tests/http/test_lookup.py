import asyncio
import random

import httpx2
import pytest

import hazard
from hazard.atlas.atlas import installed_atlas
from hazard.errors import HazardError
from hazard_api.http import lookup_pool as pool
from hazard_api.http.answers import answer as model_of
from hazard_api.http.queries import LookupQuery
from tests.http.checks import problem, unworded
from tests.http.live import run_async

PALEMBANG = {"lat": "-2.99", "lon": "104.76"}
QUESTIONS = [
    PALEMBANG,
    {**PALEMBANG, "site_class": "tanah sedang", "risk": "IV", "lang": "id"},
    {**PALEMBANG, "edition": "2012", "method": "contour", "spectrum": "mcer"},
    {**PALEMBANG, "vs30": "400", "tl": "12", "spectrum": "vertical"},
    {**PALEMBANG, "site_class": "SF"},
    {"lat": "2°59'24\" LS", "lon": "104,76", "ss": "0,3"},
    {"lat": "9669500", "lon": "473300", "crs": "UTM 48S"},
    {"where": "Kota Bandung", "method": "nearest"},
    {"ss": "0.3", "s1": "0.25", "site_class": "SD"},
    {"zone": "3", "site_class": "SD"},
    {"lat": "-8.5", "lon": "120.5", "edition": "2002"},
    {"lat": "3.14", "lon": "101.69"},
]


def as_flags(question):
    return [f"--{name.replace('_', '-')}={value}" for name, value in question.items()]


@pytest.mark.parametrize("question", QUESTIONS, ids=str)
def test_lookup_gives_what_the_command_prints_in_the_documented_shape(client, cli, question):
    response = client.get("/v1/lookup", params=question)
    assert response.status_code == 200
    assert unworded(response.json()) == unworded(cli("lookup", "--json", *as_flags(question)).json)
    documented = model_of(hazard.SiteResult).model_validate(response.json())
    assert documented.model_dump(mode="json", exclude_unset=True) == response.json()


def test_compare_gives_what_the_command_prints(client, cli):
    question = {**PALEMBANG, "site_class": "SD", "zone": "2", "ss": "0.3", "s1_2012": "0.2"}
    answer = client.get("/v1/compare", params=question).json()
    assert unworded(answer) == unworded(cli("compare", "--json", *as_flags(question)).json)
    assert list(answer["editions"]) == ["2019", "2012", "2002"]
    assert (
        model_of(hazard.Comparison)(**answer).model_dump(mode="json", exclude_unset=True) == answer
    )


def test_compare_takes_a_choice_of_editions(client):
    answer = client.get("/v1/compare", params={**PALEMBANG, "editions": "2012, 2019"}).json()
    assert list(answer["ratios"]) == ["2019/2012"]


def test_own_values_give_the_design_values_of_the_tables(client):
    design = client.get("/v1/lookup?ss=0.5&s1=0.3&site_class=SD").json()["design"]
    assert (design["fa"], design["fv"]) == (1.4, 2.0)
    assert (design["sds"], design["sd1"]) == pytest.approx((0.7 * 2 / 3, 0.4), abs=1e-6)


def test_a_site_abroad_is_answered_with_a_status(client):
    response = client.get("/v1/lookup?lat=3.14&lon=101.69")
    assert response.status_code == 200
    assert (response.json()["status"], response.json()["design"]) == ("outside_indonesia", None)


@pytest.mark.parametrize("route", ["lookup", "compare"])
def test_empty_boxes_and_cache_busters_change_nothing(client, route):
    plain = f"/v1/{route}?lat=-2.99&lon=104.76"
    padded = client.get(f"{plain}&where=&site_class=&risk=&ss=&zone=&conservative=&lang=&_=17")
    assert padded.json() == client.get(plain).json()


@pytest.mark.parametrize("route", ["lookup", "compare"])
@pytest.mark.parametrize(
    ("query", "field", "advice"),
    [
        ("", "lat", "give a latitude and a longitude"),
        ("lat=-2.99", "lon", "needs a longitude"),
        ("lat=104.76&lon=-2.99", "lat", "swapped"),
        ("lat=nan&lon=104", "lat", '"nan"'),
        ("lat=-2&lon=1e999", "lon", "-180 and 180|1e999"),
        ("where=Bandung&site_class=SX", "site_class", "SA to SF"),
        ("where=Bandung&risk=V", "risk", "I, II, III or IV"),
        ("where=Bandung&ss=inf", "ss", "not a number"),
        ("where=Bandung&ss=30", "ss", "in g"),
        ("where=Bandung&zone=2.5", "zone", "whole number"),
        ("where=Bandung&zone=" + "9" * 400, "zone", "at most 6"),
        ("where=Bandung&lang=fr", "lang", "en, id"),
        ("where=Bandung&siteclass=SD", "siteclass", "Did you mean site_class"),
        ("where=Bandung&risk=I&risk=IV", "risk", "twice"),
        ("where=Bandungg", "where", "Bandung, Jawa Barat"),
    ],
)
def test_bad_input_names_the_field_and_the_advice(client, route, query, field, advice):
    detail = problem(client.get(f"/v1/{route}?{query}"), 422, field)
    assert any(words in detail for words in advice.split("|")), detail


def test_an_ambiguous_name_lists_candidates_that_resolve(client):
    response = client.get("/v1/lookup?where=Sukamaju")
    problem(response, 422, "where", "ambiguous_place")
    chosen = response.json()["candidates"][1]
    answer = client.get("/v1/lookup", params={"where": chosen["label"]}).json()
    assert (answer["lat"], answer["lon"]) == (chosen["lat"], chosen["lon"])


@pytest.mark.parametrize(
    ("lang", "header", "words"),
    [
        ("", "", "outside"),
        ("", "id-ID,id;q=0.9,en;q=0.8", "di luar"),
        ("", "fr, en;q=0.5, id;q=0.7", "di luar"),
        ("", "id;q=0, en;q=x", "outside"),
        ("en", "id", "outside"),
        ("id", "en", "di luar"),
    ],
)
def test_language_comes_from_the_query_or_else_the_header(client, lang, header, words):
    url = f"/v1/lookup?lat=3.14&lon=101.69&lang={lang}"
    assert words in client.get(url, headers={"Accept-Language": header}).json()["message"]


def random_query(chance):
    question = {"lat": round(chance.uniform(-9, 4), 4), "lon": round(chance.uniform(98, 120), 4)}
    options = {
        "edition": ["2019", "2012", "2002"],
        "site_class": ["SB", "SC", "SE", "SF", "SX"],
        "risk": ["I", "IV"],
        "method": ["nearest", "contour"],
        "conservative": [True],
        "vs30": [150, 800, 1],
        "ss": [0.4, 40],
        "s1": [0.7],
        "tl": [6],
        "zone": [3],
        "lat": [None, 95],
    }
    extras = {name: chance.choice(values) for name, values in options.items()}
    return LookupQuery(**question | {k: v for k, v in extras.items() if chance.random() < 0.15})


def outcome(answer):
    if isinstance(answer, HazardError):
        return type(answer), answer.text, answer.field
    return answer.to_dict()


def alone(query):
    try:
        return query.lookup(installed_atlas())
    except HazardError as error:
        return error


@pytest.mark.slow
def test_lookups_evaluated_together_give_what_each_gives_alone(monkeypatch):
    chance, sizes, evaluate = random.Random(4), [], pool.evaluate_sites
    queries = [random_query(chance) for _ in range(300)]

    def counting(sites, *rest):
        sizes.append(len(sites))
        return evaluate(sites, *rest)

    async def together():
        lookups = map(pool.LookupPool(installed_atlas()).lookup, queries)
        return await asyncio.gather(*lookups, return_exceptions=True)

    monkeypatch.setattr(pool, "evaluate_sites", counting)
    assert list(map(outcome, run_async(together()))) == [outcome(alone(q)) for q in queries]
    assert max(sizes) > 50


@pytest.mark.slow
@pytest.mark.parametrize(
    ("question", "slow_part", "said"),
    [
        ({"where": "Palembnag"}, "hazard.positions.resolving.search_places", "Did you mean"),
        (
            {**PALEMBANG, "method": "contour"},
            "hazard_api.http.lookup_pool.evaluate_sites",
            "contours",
        ),
        (
            {"lat": "9669500", "lon": "473300", "crs": "UTM 48S"},
            "hazard.positions.resolving.to_wgs84",
            "Palembang",
        ),
    ],
)
def test_slow_lookups_leave_the_servers_process(client, monkeypatch, question, slow_part, said):
    monkeypatch.setattr(slow_part, None)
    assert said in client.get("/v1/lookup", params=question).text


def test_a_cancelled_lookup_leaves_the_others_their_answers():
    async def scenario():
        lookups = pool.LookupPool(installed_atlas())
        first, second = (
            asyncio.create_task(lookups.lookup(LookupQuery(ss=ss, s1=0.2))) for ss in (0.3, 0.4)
        )
        await asyncio.sleep(0)
        first.cancel()
        return await asyncio.wait_for(second, 10)

    assert run_async(scenario()).design.ss == 0.4


@pytest.mark.slow
def test_concurrent_clients_each_get_their_own_site(live_url):
    values = [round(0.2 + n / 100, 2) for n in range(40)]

    async def ask_all():
        async with httpx2.AsyncClient(base_url=live_url, trust_env=False, timeout=30) as http:
            return await asyncio.gather(*(http.get(f"/v1/lookup?ss={v}&s1=0.2") for v in values))

    assert [answer.json()["design"]["ss"] for answer in run_async(ask_all())] == values
