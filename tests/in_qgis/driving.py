"""Helpers that work QGIS and the plugin's widgets, and read what they show."""

import csv
import html
import os
import ssl
import subprocess
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import qgis.utils
from qgis import core
from qgis.PyQt.QtCore import QCoreApplication, QEvent
from qgis.utils import iface

PYTHON = os.environ["UGSOLAR_TOOLKIT"]
NAME = "ugsolar_qgis"
project = core.QgsProject.instance()


def wait(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        QCoreApplication.processEvents()
        time.sleep(0.01)
    for _ in range(5):
        QCoreApplication.processEvents()


def close_designer():
    """Its layout. Outside an event loop a closed window lives on, and outlives its layout."""
    (designer,) = iface.openLayoutDesigners()
    layout = designer.layout()
    designer.close()
    QCoreApplication.sendPostedEvents(None, QEvent.DeferredDelete)
    return layout


def press(button, runner):
    assert button.isEnabled()
    button.click()
    wait(lambda: runner.task is None, 900)


def run(panel):
    press(panel.run, panel.runner)
    assert not [item.text() for item in iface.messageBar().items() if item.level() == 2]


def message():
    return html.unescape(iface.messageBar().currentItem().text())


def children():
    found = subprocess.run(["pgrep", "-P", str(os.getpid()), "-a"], capture_output=True, text=True)
    return [line for line in found.stdout.splitlines() if "ugsolar" in line]


def command_line(*arguments):
    command = [PYTHON, "-I", "-m", "ugsolar_gis", *map(str, arguments)]
    return subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout


def rows_of(path):
    with Path(path).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def layers():
    group = project.layerTreeRoot().findGroups()[0]
    return {node.name(): node.layer() for node in group.findLayers()}


def column(table, index):
    return [table.item(row, index).text() for row in range(table.rowCount())]


def memory_layer(kind, name, shapes, crs="EPSG:4326"):
    layer = core.QgsVectorLayer(f"{kind}?crs={crs}&field=name:string", name, "memory")
    wgs84 = core.QgsCoordinateReferenceSystem("EPSG:4326")
    for label, wkt in shapes.items():
        feature, shape = core.QgsFeature(layer.fields()), core.QgsGeometry.fromWkt(wkt)
        shape.transform(core.QgsCoordinateTransform(wgs84, layer.crs(), project))
        feature.setGeometry(shape)
        feature["name"] = label
        layer.dataProvider().addFeatures([feature])
    layer.updateExtents()
    return project.addMapLayer(layer)


def square(west, south, side=0.5):
    return core.QgsGeometry.fromRect(
        core.QgsRectangle(west, south, west + side, south + side)
    ).asWkt()


def script(folder, body):
    """A stand-in for Python that passes the version check and then does ``body``."""
    path = folder / "ugsolar-python"
    path.write_text(f'#!/bin/sh\ncase "$*" in *--version) exec "{PYTHON}" "$@";; esac\n{body}\n')
    path.chmod(0o755)
    return str(path)


def reload_plugin():
    assert qgis.utils.unloadPlugin(NAME)
    QCoreApplication.sendPostedEvents(None, QEvent.DeferredDelete)
    assert qgis.utils.loadPlugin(NAME)
    assert qgis.utils.startPlugin(NAME)
    panel = qgis.utils.plugins[NAME].panel
    wait(lambda: panel.notice.runner.task is None)
    return panel


def add_criterion(panel, role, layer, km=0, **rule):
    criteria = panel.sites.criteria
    criteria.role.setCurrentText(role)
    criteria.layer.setLayer(layer)
    criteria.distance.setValue(km)
    for test, numbers in rule.items():
        criteria.test.setValue(test)
        criteria.numbers.setText(numbers)
    criteria.add.click()


def choose_district(panel, name):
    panel.map.area.setCurrentText("Districts")
    panel.map.districts.setCheckedItems([name])


@contextmanager
def listening(status, body="", certificate=None):
    """A server on the loopback address that gives every request one status.

    It sends ``body``, or what ``server.pages`` has for the path. As a proxy with a
    ``certificate``, it answers inside a tunnel itself, like one that inspects traffic.
    """

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.seen.append((self.path, self.headers["Proxy-Authorization"]))
            self.send_response(status)
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            self.wfile.write(server.pages.get(self.path, body).encode())

        do_POST = do_GET

        def do_CONNECT(self):
            if certificate is None:
                return self.do_GET()
            self.send_response(200)
            self.end_headers()
            tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            tls.load_cert_chain(certificate)
            with suppress(OSError), tls.wrap_socket(self.connection, server_side=True) as tunnel:
                Handler(tunnel, self.client_address, server)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.seen, server.pages = [], {}
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
