"""Overpass's rules and refusals, against a server on the loopback address that enforces them."""

import re
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pytest
import requests
import services
from services import DUPLICATE, RATE_LIMITED, TIMED_OUT, TOO_BUSY, overpass_page

from ugsolar_gis.errors import UgsolarError, UgsolarWarning
from ugsolar_gis.inputs.downloads import osm, overpass_rules
from ugsolar_gis.inputs.vectors.vector_reader import read_vector


@pytest.fixture
def server(monkeypatch, tmp_path):
    with services.serving(monkeypatch, tmp_path / "cache") as local:
        yield local


def fetch(kind="roads"):
    return osm.download_features(kind, None, refresh=True)


def failure(kind="roads"):
    with pytest.raises(UgsolarError) as caught:
        fetch(kind)
    return str(caught.value)


def test_overpass_is_given_time_and_the_user_is_told(server, cli):
    server.faults["highway"] = [RATE_LIMITED, TOO_BUSY]
    said = cli("fetch", "roads").stderr
    assert server.waits == [30, 15] and not server.broken_rules
    assert "Waiting 30 s" in said and "Waiting 15 s" in said


@pytest.mark.parametrize(("asked", "waited"), [(5, 30), (90, 90)])
def test_retry_after_can_only_lengthen_the_pause(server, asked, waited):
    server.faults["highway"] = [(429, "", {"Retry-After": asked})]
    fetch()
    assert server.waits == [waited]


def test_a_pause_too_long_to_wait_for_is_kept_by_later_runs(server):
    server.faults["highway"] = [(429, "", {"Retry-After": 3600})]
    assert "60 minutes" in failure() and "60 minutes" in failure("parks")
    assert len(server.seen) == 1 and not server.waits
    server.skipped_seconds += 3600
    fetch()


def test_the_pause_after_a_rate_limit_holds_for_the_next_query(server):
    server.faults["highway"] = [RATE_LIMITED] * 3
    failure()
    fetch("parks")
    assert server.waits == [30, 30, pytest.approx(30, abs=5)] and not server.broken_rules


@pytest.mark.parametrize(
    ("reply", "sent", "words"),
    [
        (DUPLICATE, 1, "3 times in 5 minutes (duplicate_query)"),
        (RATE_LIMITED, 3, "rate limit"),
        ((200, *RATE_LIMITED[1:]), 3, "rate limit"),
        (TOO_BUSY, 3, "too busy"),
        ((504, ""), 3, "too busy"),
        ((503, ""), 3, "HTTP 503"),
        ((200, b"{", {"Content-Length": 99}), 3, "connection failed"),
        (TIMED_OUT, 1, "Query timed out"),
        ((406, ""), 1, "User-Agent"),
        (overpass_page(200, "runtime error: The dispatcher is off"), 1, "dispatcher is off"),
        (overpass_page(400, "parse error: &quot;wr&quot;"), 1, 'parse error: "wr"'),
        ((200, b'{"elements": ['), 1, "not answer with the data expected"),
        ((200, b'<html><input type="password">'), 1, "sign-in page"),
    ],
)
def test_each_refusal_is_named_and_no_query_goes_a_fourth_time(server, reply, sent, words):
    server.faults["highway"] = [reply] * 9
    said = failure()
    assert words in said and ("sign-in" in said) == ("sign-in" in words)
    assert len(server.seen) == sent and not server.broken_rules


def test_a_run_straight_after_three_attempts_waits_for_its_turn(server):
    server.faults["highway"] = [TOO_BUSY] * 3
    failure()
    with pytest.warns(UgsolarWarning, match=r"Waiting 3\d\d s .* 3 times in 5 minutes|a pause"):
        fetch()
    assert 300 < server.waits[-1] <= 330 and not server.broken_rules


def test_good_replies_count_as_repeats_too_but_only_for_a_while(server):
    for _ in range(3):
        fetch()
    server.skipped_seconds += 331
    for _ in range(3):
        fetch()
    assert not server.waits
    fetch()
    assert len(server.waits) == 1 and not server.broken_rules


def test_a_class_that_fetches_together_is_told_and_then_waits(server, monkeypatch, tmp_path):
    for pupil in "abc":
        monkeypatch.setenv("UGSOLAR_CACHE", str(tmp_path / pupil))
        fetch()
    monkeypatch.setenv("UGSOLAR_CACHE", str(tmp_path / "d"))
    assert "others may be fetching the same" in failure()
    assert len(fetch()) == 1 and len(server.seen) == 5


def test_attempts_that_never_arrive_do_not_count(server, monkeypatch):
    with services.proxying(monkeypatch, server, "user:secret") as proxy:
        for _ in range(4):
            assert "HTTP 407" in failure()
        proxy.use("user:secret")
        fetch()
    assert not server.waits


@pytest.mark.parametrize("damage", ["", "7", '["x"]', "[1e99, 1e99, 1e99]"])
def test_a_damaged_record_of_sendings_is_ignored(server, tmp_path, damage):
    fetch()
    (record,) = tmp_path.glob("cache/*.sent")
    record.write_text(damage)
    fetch()
    assert not server.waits


def test_the_browser_is_sent_to_a_page_that_overpass_accepts(server, tmp_path):
    server.faults["boundary"] = [(406, "")]
    (address,) = re.findall(r"https?://\S+", failure("parks"))
    for agent in ("Mozilla/5.0", requests.utils.default_user_agent()):
        query = {"data": server.seen[0]}
        pasted = requests.get(server.url, query, headers={"User-Agent": agent}, timeout=10)
        assert pasted.status_code == 406
    services.export_from_turbo(server, address, saved := Path(tmp_path, "export.json"))
    assert read_vector(saved).geometry[0].equals(fetch("parks").geometry[0])


def test_the_usual_server_is_not_named_to_overpass_turbo():
    query = '[out:json];way[name~"a+b & c"];out;'
    request = overpass_rules.OverpassRequest(overpass_rules.OVERPASS_URL, {"data": query})
    address = request.browser_advice().split()[-1]
    assert address.startswith(services.TURBO)
    assert parse_qs(urlsplit(address).query) == {"Q": [query]}


@pytest.mark.parametrize("reply", [(200, b"<html><title>Sign in</title>"), (403, b"<html>Blocked")])
def test_a_query_that_the_network_turned_away_does_not_count(server, reply):
    server.faults["highway"] = [reply] * 3
    for _ in range(3):
        assert "Overpass refuses" not in failure()
    server.query_times.clear()  # they were answered on the way
    fetch()
    assert not server.waits
