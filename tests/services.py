"""The download services on the loopback address, as their documents describe them, with faults."""

import base64
import io
import json
import os
import re
import select
import socket
import ssl
import sys
import threading
import time
import zipfile
from contextlib import contextmanager
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import numpy as np
import rasterio
import requests
from affine import Affine

from ugsolar_gis.inputs.downloads import waiting

ZIP = "Uganda_GISdata_LTAym_AvgDailyTotals_GlobalSolarAtlas-v2_GEOTIFF.zip"
SIGNED = "/signed?Expires=1&Signature=a%2Bb"
TURBO = "https://overpass-turbo.eu/"  # never called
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


def usual_features():
    """What OpenStreetMap holds, unless a test adds to ``server.features``."""
    w, s, e, n = PARK
    hole = [(33.57, 1.71), (33.58, 1.71), (33.58, 1.72), (33.57, 1.72), (33.57, 1.71)]
    members = [
        way((w, s), (e, s), (e, n), role="outer"),
        way((w, s), (w, n), (e, n), role="outer"),
        way(*hole, role="inner"),
        {"type": "node", "role": "label", "lat": s, "lon": w},
    ]
    substation = {"power": "substation", "voltage": "33000;132000"}
    return [
        {"type": "relation", "members": members, "tags": {"boundary": "national_park"}},
        {"type": "way", "center": {"lon": 33.6, "lat": LINE_LAT}, "tags": substation},
        way((33, LINE_LAT), (34.5, LINE_LAT), tags={"power": "line"}),
        way((33.5, 1), (33.5, 3), tags={"highway": "trunk", "name": "A104"}),
    ]


def passes_filter(tags, text):
    """Apply one of Overpass's tag filters: key=value, key~pattern or ~pattern~pattern."""
    form = re.fullmatch(r'(~?)("[^"]+"|\w+)([=~])("[^"]+"|\w+)', text)
    key_is_pattern, key, sign, value = (part.strip('"') for part in form.groups())
    keys = [own for own in tags if re.search(key, own)] if key_is_pattern else {key} & set(tags)
    return any(tags[own] == value if sign == "=" else re.search(value, tags[own]) for own in keys)


def overpass(query, features):
    """Select features by the query's tag filters. Its area and box are ignored."""
    statements = re.findall(r"(?:way|wr|nwr)\[([^;]+)\]\(area\.a\)", query)
    found = [
        feature
        for feature in features
        if any(
            all(passes_filter(feature["tags"], text) for text in statement.split("]["))
            for statement in statements
        )
    ]
    return {"version": 0.6, "generator": "Overpass API", "elements": found}


def overpass_page(status, error):
    """One of Overpass's refusals, as a fault. They are HTML, whatever the query asked for."""
    page = (
        '<?xml version="1.0" encoding="UTF-8"?>\n<html><head><title>OSM3S Response</title></head>'
        f'<body><p><strong style="color:#FF0000">Error</strong>: {error} </p></body></html>'
    )
    return status, page.encode(), {"Content-Type": "text/html; charset=utf-8"}


DISPATCHER = "runtime error: open64: 0 Success Dispatcher_Client::request_read_and_idx"
DUPLICATE = overpass_page(200, f"{DISPATCHER}::duplicate_query")
RATE_LIMITED = overpass_page(429, f"{DISPATCHER}::rate_limited")
TOO_BUSY = overpass_page(504, f"{DISPATCHER}::timeout")
TIMED_OUT = 200, {"elements": [], "remark": "runtime error: Query timed out after 301 seconds."}


def export_from_turbo(server, address, path):
    """Do as overpass turbo's page does on Run and Export, but against our own server."""
    (text,) = parse_qs(urlsplit(address).query)["Q"]
    query, base = re.fullmatch(r"(.*)\{\{data:overpass,server=(.*)\}\}", text).groups()
    assert base == f"{server.url}/api/"
    headers = {"User-Agent": "Mozilla/5.0", "Referer": TURBO}
    reply = requests.post(f"{base}interpreter", {"data": query}, headers=headers, timeout=10)
    path.write_text(json.dumps(reply.json(), indent=2), encoding="utf-8")


class Handler(BaseHTTPRequestHandler):
    """``server.faults`` maps a word of a request to what is done to its next few."""

    def do_POST(self):
        self.answer(parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode()))

    def do_GET(self):
        self.answer(parse_qs(urlsplit(self.path).query))

    def answer(self, form):
        is_overpass = "data" in form
        asked = form["data"][0] if is_overpass else self.path
        self.server.seen.append(asked)
        if is_overpass and (refusal := self.overpass_refusal(asked)):
            self.server.broken_rules.append(refusal[0])
            return self.reply(*refusal)
        queues = (queue for word, queue in self.server.faults.items() if word in asked and queue)
        fault = next(queues, [None]).pop(0)
        if isinstance(fault, tuple):
            if is_overpass and fault[0] == 429:
                self.server.rate_limited_until = self.server.now() + 30
            return self.reply(*fault)
        if is_overpass:
            return self.reply(200, overpass(asked, self.server.features))
        if asked == "/download/Uganda":
            return self.reply(200, [{"name": "Uganda_poster.pdf", "size": "9"}, {"name": ZIP}])
        if asked == f"/download/Uganda/{ZIP}":
            return self.reply(302, "", {"Location": SIGNED})
        if tile := re.search(r"([NS])(\d\d)(?:_00_)?E(\d{3})(_00_DEM|_Map).tif", asked):
            make = cover_tile if tile[4] == "_Map" else dem_tile
            return self.part(
                make(int(tile[2]) * (1 if tile[1] == "N" else -1), int(tile[3])), fault
            )
        return self.part(atlas_zip(), fault) if asked == SIGNED else self.reply(404, "")

    def overpass_refusal(self, query):
        """The reply to a client that breaks one of Overpass's rules, or None."""
        agent = self.headers.get("User-Agent", "")
        is_stock = not agent or agent.lower().startswith(("python", "curl", "wget"))
        if is_stock or (agent.startswith("Mozilla") and not self.headers["Referer"]):
            return 406, b"<html><title>406 Not Acceptable</title></html>"
        now = self.server.now()
        if now < self.server.rate_limited_until:
            return RATE_LIMITED
        timeout = int(re.search(r"\[timeout:(\d+)\]", query)[1])
        earlier = [then for then in self.server.query_times.get(query, []) if now - then < timeout]
        self.server.query_times[query] = [*earlier, now]
        return DUPLICATE if len(earlier) >= 3 else None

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


class Proxy(BaseHTTPRequestHandler):
    """A proxy to ``server.target`` and nowhere else, for plain HTTP and for CONNECT.

    It wants ``server.login`` if that is set, and answers ``server.refusal`` if that is.
    """

    def do_CONNECT(self):
        if self.admits(self.path):
            self.send_response(200)
            self.end_headers()
            self.relay(b"")

    def do_GET(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        address = urlsplit(self.path)
        if self.admits(address.netloc):
            path = self.path.removeprefix(f"http://{address.netloc}")
            headers = "".join(f"{key}: {value}\r\n" for key, value in self.headers.items())
            self.relay(f"{self.command} {path} HTTP/1.0\r\n{headers}\r\n".encode() + body)

    do_POST = do_GET

    def admits(self, host):
        self.server.seen.append(self.command)
        login, refusal = self.server.login, self.server.refusal
        wanted = login and f"Basic {base64.b64encode(login.encode()).decode()}"
        if wanted and self.headers["Proxy-Authorization"] != wanted:
            refusal = 407
        elif host != urlsplit(self.server.target.url).netloc:
            refusal = 403
        if refusal:
            self.send_response(refusal)
            self.send_header("Proxy-Authenticate", 'Basic realm="ministry"')
            self.send_header("Content-Length", "0")
            self.end_headers()
        return not refusal

    def relay(self, first_bytes):
        with socket.create_connection(self.server.target.server_address) as target:
            target.sendall(first_bytes)
            other_end = {target: self.connection, self.connection: target}
            while ready := select.select(list(other_end), [], [], 10)[0]:
                data = ready[0].recv(2**16)
                if not data:
                    return
                other_end[ready[0]].sendall(data)

    def log_message(self, *_):
        pass


class LoopbackServer(ThreadingHTTPServer):
    def handle_error(self, request, client_address):
        """A client that hangs up, as on a certificate that it does not trust, is no error."""
        if not isinstance(sys.exception(), OSError):
            super().handle_error(request, client_address)


@contextmanager
def running(handler, certificate=None):
    """Run a server on the loopback address; over TLS, if given one of trustme's certificates."""
    with LoopbackServer(("127.0.0.1", 0), handler) as server:
        server.seen = []
        server.url = f"http://127.0.0.1:{server.server_port}"
        if certificate:  # by name, as Wine matches no address in a certificate
            server.url = f"https://localhost:{server.server_port}"
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            certificate.configure_cert(context)
            server.socket = context.wrap_socket(
                server.socket, server_side=True, do_handshake_on_connect=False
            )
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


@contextmanager
def serving(monkeypatch, cache, handler=Handler, certificate=None):
    """Point every service at a server of our own.

    In place of sleeping, a wait is recorded, and moves on the clock of both client and server.
    """
    with running(handler, certificate) as server:
        server.waits, server.faults, server.sent = [], {}, 0
        server.features, server.broken_rules = usual_features(), []
        server.query_times, server.rate_limited_until = {}, 0
        server.skipped_seconds = 0
        server.now = lambda: time.time() + server.skipped_seconds

        def sleep(seconds):
            server.waits.append(seconds)
            server.skipped_seconds += seconds

        for name in SERVICES:
            monkeypatch.setenv(f"UGSOLAR_{name}_URL", server.url)
        monkeypatch.setenv("UGSOLAR_OVERPASS_URL", f"{server.url}/api/interpreter")
        monkeypatch.setenv("NO_PROXY", "127.0.0.1,localhost")
        monkeypatch.setenv("UGSOLAR_CACHE", str(cache))
        monkeypatch.setattr(waiting, "sleep", sleep)
        monkeypatch.setattr(waiting, "time", server.now)
        yield server


@contextmanager
def proxying(monkeypatch, target, login=None, certificate=None):
    """Put a proxy before the server ``target``. ``proxy.use(login)`` gives the client a login."""
    with running(Proxy, certificate) as proxy:
        proxy.target, proxy.login, proxy.refusal = target, login, None

        def use(login):
            address = proxy.url.replace("://", f"://{login}@") if login else proxy.url
            monkeypatch.setenv("http_proxy", address)
            monkeypatch.setenv("https_proxy", address)

        for name in list(os.environ):
            if name.lower().endswith("_proxy"):
                monkeypatch.delenv(name)
        proxy.use = use
        use(None)
        yield proxy
