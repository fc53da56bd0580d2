"""The download services on the loopback address, as their documents describe them, with faults."""

import io
import json
import re
import threading
import zipfile
from contextlib import contextmanager
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import numpy as np
import rasterio
from affine import Affine

from ugsolar_gis.inputs.downloads import download

ZIP = "Uganda_GISdata_LTAym_AvgDailyTotals_GlobalSolarAtlas-v2_GEOTIFF.zip"
SERVICES = ("ATLAS", "DEM", "WORLDCOVER", "OVERPASS", "POWER", "GEOBOUNDARIES")
LINE_LAT = 1.75  # all of this is in and around Soroti
PARK = 33.55, 1.7, 33.62, 1.8


def height(lon, lat):
    """Level, but for a slope of 45% north of 1.9° N. The noise keeps the tiles from packing."""
    return 1100 + 50_000 * np.maximum(lat - 1.9, 0) + np.sin(lon * 9e4 + lat * 7e4) / 2


def cover(lon, lat):
    """Crops, with a wetland between two meridians."""
    return np.where((lon > 33.64) & (lon < 33.68), 90, 40) + 0 * lat


def sunshine(lon, lat):
    return 6.2 - np.abs(lon - 33.6) / 5 + 0 * lat


def tiff(values, west, north, cell, **options):
    with rasterio.MemoryFile() as memory:
        shape = {"width": values.shape[1], "height": len(values), "count": 1, "dtype": values.dtype}
        transform = Affine(cell, 0, west, 0, -cell, north)
        with memory.open(driver="COG", crs=4326, transform=transform, **shape | options) as file:
            file.write(values, 1)
        return memory.read()


def centres(west, north, cell, count):
    steps = (np.arange(count) + 0.5) * cell
    return west + steps, north - steps[:, None]


@cache
def dem_tile(lat, lon):
    corner = lon - 1 / 2400, lat + 1 + 1 / 2400  # pixel centres lie on whole degrees
    values = height(*centres(*corner, 1 / 1200, 1200)).astype("float32")
    return tiff(values, *corner, 1 / 1200, compress="none", blocksize=256)


@cache
def cover_tile(lat, lon):
    """A quarter of the real 36,000 pixels a side, so that the 74 m overview is the first."""
    row = cover(centres(lon, lat + 3, 1 / 3000, 9000)[0], 0).astype("uint8")
    options = {"compress": "deflate", "level": 1, "blocksize": 1024, "overview_count": 1}
    return tiff(
        np.tile(row, (9000, 1)), lon, lat + 3, 1 / 3000, nodata=0, resampling="nearest", **options
    )


@cache
def atlas_zip():
    ghi = sunshine(*centres(29.5, 4.5, 0.01, 600)).astype("float32")
    ghi[:, :5] = 1.175e-38
    stream, folder = io.BytesIO(), ZIP.replace("LTAym", "LTAy").removesuffix(".zip")
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(f"{folder}/DNI.tif", np.random.default_rng(0).bytes(3_000_000))
        archive.writestr(f"{folder}/GHI.tif", tiff(ghi, 29.5, 4.5, 0.01))
    return stream.getvalue()


def way(*points, **more):
    return {"type": "way", "geometry": [{"lon": x, "lat": y} for x, y in points], **more}


def overpass(query):
    if "boundary" in query:
        w, s, e, n = PARK
        hole = [(33.57, 1.71), (33.58, 1.71), (33.58, 1.72), (33.57, 1.72), (33.57, 1.71)]
        members = [
            way((w, s), (e, s), (e, n), role="outer"),
            way((w, s), (w, n), (e, n), role="outer"),
            way(*hole, role="inner"),
            {"type": "node", "role": "label", "lat": s, "lon": w},
        ]
        found = [{"type": "relation", "members": members, "tags": {"boundary": "national_park"}}]
    elif "substation" in query:
        tags = {"power": "substation", "voltage": "33000;132000"}
        found = [{"type": "way", "center": {"lon": 33.6, "lat": LINE_LAT}, "tags": tags}]
    elif "power" in query:
        found = [way((33, LINE_LAT), (34.5, LINE_LAT), tags={"power": "line"})]
    else:
        found = [way((33.5, 1), (33.5, 3), tags={"highway": "trunk", "name": "A104"})]
    return {"version": 0.6, "generator": "Overpass API", "elements": found}


class Handler(BaseHTTPRequestHandler):
    """``server.faults`` maps a word of a request to what is done to its next few."""

    def do_POST(self):
        self.answer(parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode()))

    def do_GET(self):
        self.answer(parse_qs(urlsplit(self.path).query))

    def answer(self, form):
        asked = form["data"][0] if form else self.path
        self.server.seen.append(asked)
        queues = (queue for word, queue in self.server.faults.items() if word in asked and queue)
        fault = next(queues, [None]).pop(0)
        if isinstance(fault, tuple):
            return self.reply(*fault)
        if form:
            stock = not self.headers["User-Agent"].startswith(("ugsolar-gis/", "Mozilla"))
            return self.reply(406, "") if stock else self.reply(200, overpass(asked))
        if asked == "/download/Uganda":
            return self.reply(200, [{"name": "Uganda_poster.pdf", "size": "9"}, {"name": ZIP}])
        if asked == f"/download/Uganda/{ZIP}":
            return self.reply(302, "", {"Location": "/signed"})
        if tile := re.search(r"([NS])(\d\d)(?:_00_)?E(\d{3})(_00_DEM|_Map).tif", asked):
            make = cover_tile if tile[4] == "_Map" else dem_tile
            return self.part(
                make(int(tile[2]) * (1 if tile[1] == "N" else -1), int(tile[3])), fault
            )
        return self.part(atlas_zip(), fault) if asked == "/signed" else self.reply(404, "")

    def part(self, data, fault):
        span = re.fullmatch(r"bytes=(\d+)-(\d+)", self.headers["Range"] or "")
        if fault == "no ranges" or not span:
            return self.reply(200, data)
        first, last = int(span[1]), min(int(span[2]), len(data) - 1)
        headers = {"Content-Range": f"bytes {first}-{last}/{len(data)}"}
        headers |= {"ETag": "new"} if fault == "changed" else {}
        body = data[first : last + 1]
        cut = min(len(body), 100_000) if fault == "cut" else None
        return self.reply(206, body[:cut], headers | {"Content-Length": len(body)})

    def reply(self, status, body, headers=None):
        data = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.send_response(status)
        for key, value in ({"Content-Length": len(data)} | (headers or {})).items():
            self.send_header(key, str(value))
        self.end_headers()
        self.server.sent += len(data)
        self.wfile.write(data)

    def log_message(self, *_):
        pass


@contextmanager
def serving(monkeypatch, cache, handler=Handler):
    """Point every service at a server of our own, and record the waits in place of sleeping."""
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        server.seen, server.waits, server.faults, server.sent = [], [], {}, 0
        server.url = f"http://127.0.0.1:{server.server_port}"
        for name in SERVICES:
            monkeypatch.setenv(f"UGSOLAR_{name}_URL", server.url)
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        monkeypatch.setenv("UGSOLAR_CACHE", str(cache))
        monkeypatch.setattr(download, "sleep", server.waits.append)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()
