"""Downloads, against a server on the loopback address."""

import json
import threading
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pandas as pd
import pytest
from conftest import zones
from services import serving

import ugsolar_gis as ug
from ugsolar_gis.inputs.downloads import download
from ugsolar_gis.solar.periods import MONTHS

POINT = ("fetch", "power", "--lat", "0.3", "--lon", "32.5", "-o", "p.json")


def feature(lat=0.3, lon=32.5, name="ALLSKY_SFC_SW_DWN", series=None):
    series = series or {month.name.upper(): 5.5 for month in MONTHS} | {"ANN": 5.5}
    return {"geometry": {"coordinates": [lon, lat]}, "properties": {"parameter": {name: series}}}


ABOUT = {
    "header": {"fill_value": -999},
    "parameters": {"ALLSKY_SFC_SW_DWN": {"units": "kW-hr/m^2/day"}},
}
GOOD = (200, feature() | ABOUT)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.seen.append(self.path)
        status, body, *headers = self.server.replies.pop(0)
        if status == "stall":
            self.server.done.wait(5)
            return
        data = body.encode() if isinstance(body, str) else json.dumps(body).encode()
        self.send_response(status)
        for key, value in ({"Content-Length": len(data)} | dict(headers)).items():
            self.send_header(key, str(value))
        self.end_headers()
        self.wfile.write(data)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch, tmp_path):
    with serving(monkeypatch, tmp_path / "cache", Handler) as local:
        local.replies, local.done = [], threading.Event()
        monkeypatch.setattr(download, "SILENCE_SECONDS", 0.5)
        yield local
        local.done.set()


def test_a_download_is_cached_until_refreshed(server, cli):
    server.replies += [GOOD, GOOD]
    cli(*POINT)
    cli(*POINT)
    assert len(server.seen) == 1 and server.seen[0].startswith("/climatology/point?")
    cli(*POINT, "--refresh")
    assert len(server.seen) == 2
    assert ug.validate("p.json").pairs["observed"].unique().tolist() == [5.5]


def test_the_region_is_one_parameter_in_a_legal_box_and_can_be_mapped(server, cli):
    cells = [feature(lat + 0.5, lon + 0.5) for lat in range(-2, 5) for lon in range(29, 36)]
    server.replies.append((200, {"features": cells} | ABOUT))
    cli("fetch", "power")
    query = dict(parse_qsl(urlsplit(server.seen[0]).query))
    assert query["parameters"] == "ALLSKY_SFC_SW_DWN"
    assert 2 <= int(query["latitude-max"]) - int(query["latitude-min"]) <= 10
    result = ug.solar_map(raster="power.json")
    assert result.regions["mean"].tolist() == pytest.approx([5.5] * 4)
    assert "NASA Langley" in Path(result.save("out"), "report.html").read_text(encoding="utf-8")


def test_daily_years_of_the_region_are_asked_for_one_by_one(server, cli):
    for year, value in ((2021, 5.0), (2022, 6.0)):
        days = dict.fromkeys(pd.date_range(f"{year}", periods=365).strftime("%Y%m%d"), value)
        cells = [feature(lat, lon, series=days) for lat in (2.5, 3.5) for lon in (31.5, 32.5)]
        server.replies.append((200, {"features": cells} | ABOUT))
    cli("fetch", "power", "--temporal", "daily", "--start", 2021, "--end", 2022)
    assert "start=20210101&end=20211231" in server.seen[0]
    assert "start=20220101&end=20221231" in server.seen[1]
    assert ug.point(2.8, 32.3, raster="power.json")["ghi"].item() == pytest.approx(5.5)


def test_passing_faults_are_retried_with_growing_waits(server, cli):
    server.replies += [(429, "", ("Retry-After", 7)), (503, ""), ("stall", ""), GOOD]
    cli(*POINT, "--temporal", "daily", "--start", "2020", "--end", "2021")
    assert server.waits == [7, 2, 4]
    assert "start=20200101&end=20211231" in server.seen[-1]


def test_retry_after_may_be_a_date_or_over_a_minute(server, cli):
    date = formatdate(server.now() + 100, usegmt=True)
    server.replies += [(503, "", ("Retry-After", date)), (429, "", ("Retry-After", 120)), GOOD]
    assert "Waiting 120 s" in cli(*POINT).stderr
    assert server.waits == [pytest.approx(100, abs=10), 120]


@pytest.mark.parametrize(
    ("reply", "attempts", "words"),
    [
        ((500, ""), 4, "in 4 attempts: HTTP 500"),
        ((200, "{", ("Content-Length", 999)), 4, "connection failed"),
        ((422, {"messages": ["Too small a box."]}), 1, "Too small a box."),
        ((422, {"detail": [{"msg": "Bad year"}]}), 1, "Bad year"),
        ((400, {"message": "Over the sea."}), 1, "Over the sea."),
        ((429, ""), 4, "too many requests"),
        ((200, feature(series={"JAN": -999.0}) | ABOUT), 1, "no values of ALLSKY"),
        ((404, "<html>"), 1, "save the file: http://127.0.0.1"),
        ((200, "<html>Sign in"), 1, "sign-in page"),
        ((511, ""), 1, "sign-in page"),
        (
            (200, "<html><title>Down for works</title><a>Sign in</a>"),
            1,
            "web page titled 'Down for works'",
        ),
        ((200, "{}"), 1, "not answer with the data expected"),
        ((429, "", ("Retry-After", 3600)), 1, "left alone for 60 minutes"),
        (
            (200, feature(name="T2M") | {"messages": ["Radiation removed."]}),
            1,
            "Radiation removed.",
        ),
    ],
)
def test_a_failed_download_leaves_no_file(server, cli, tmp_path, reply, attempts, words):
    server.replies += [reply] * 9
    Path("p.json").write_text("earlier")
    said = cli(*POINT, code=2).stderr
    assert words in said and ("sign-in" in said) == ("sign-in" in words)
    assert len(server.seen) == attempts
    assert [path.read_text() for path in tmp_path.rglob("*")] == ["earlier"]


def test_boundaries_come_with_their_regions(server, cli):
    def layer(**named):
        return 200, zones(**named).rename(columns={"district": "shapeName"}).to_json()

    about = 200, {"gjDownloadURL": f"{server.url}/2.geojson", "boundaryLicense": "CC BY 3.0 IGO"}
    server.replies += [about, layer(A=(32, 2, 33, 3), B=(32, 0, 33, 1.6))]
    server.replies += [
        (200, {"gjDownloadURL": f"{server.url}/1.geojson"}),
        layer(NORTHERN=(30, 1.5, 35, 4), Central=(30, -1, 35, 1.5)),
    ]
    assert "CC BY 3.0 IGO" in cli("fetch", "boundaries", "-o", "b.geojson").stdout
    assert server.seen[0] == "/gbHumanitarian/UGA/ADM2/"
    assert ug.load_districts("b.geojson")["region"].tolist() == ["Northern", "Central"]
