"""The plugin, installed from its ZIP and driven through its widgets inside QGIS.

tests/test_plugin.py starts QGIS and passes the paths in the environment.
"""

import csv
import html
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest
import qgis.utils
from qgis import core
from qgis.PyQt import QtWidgets
from qgis.PyQt.QtCore import QCoreApplication, QEvent, Qt
from qgis.PyQt.QtTest import QTest
from qgis.utils import iface

PYTHON = os.environ["UGSOLAR_TOOLKIT"]
NAME = "ugsolar_qgis"
project = core.QgsProject.instance()
crashes = []


def wait(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        QCoreApplication.processEvents()
        time.sleep(0.01)
    for _ in range(5):
        QCoreApplication.processEvents()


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
    return qgis.utils.plugins[NAME].panel


@pytest.fixture(scope="session", autouse=True)
def installed():
    import pyplugin_installer

    sys.excepthook = lambda *error: crashes.append(error)  # QGIS's own would open a modal window
    pyplugin_installer.instance().installFromZipFile(os.environ["UGSOLAR_ZIP"])
    assert NAME in qgis.utils.active_plugins


@pytest.fixture
def panel(tmp_path, monkeypatch):
    monkeypatch.setenv("UGSOLAR_PYTHON", PYTHON)
    project.clear()
    qgis.utils.unloadPlugin(NAME)
    core.QgsSettings().remove("ugsolar")
    qgis.utils.loadPlugin(NAME)
    qgis.utils.startPlugin(NAME)
    iface.messageBar().clearWidgets()
    fresh = qgis.utils.plugins[NAME].panel
    fresh.folder.setFilePath(str(tmp_path / "résultats d'été"))
    fresh.map.resolution.setValue(0.05)
    yield fresh
    if crashes:
        raise crashes.pop()[1]
    assert not children()


def test_first_run_offers_set_up_and_accepts_an_existing_python(panel, monkeypatch):
    monkeypatch.delenv("UGSOLAR_PYTHON")
    panel = reload_plugin()
    assert not panel.notice.isHidden() and not panel.run.isEnabled()
    panel.configure.click()
    assert panel.setup.isVisible()
    panel.setup.python.setFilePath("/usr/bin/python3")
    press(panel.setup.use, panel.setup.runner)
    assert "does not have the ugsolar-gis toolkit" in panel.setup.status.text()
    panel.setup.python.setFilePath(PYTHON)
    press(panel.setup.use, panel.setup.runner)
    assert panel.notice.isHidden() and panel.run.isEnabled()


def test_set_up_explains_being_offline_or_too_old(panel, monkeypatch, tmp_path):
    from ugsolar_qgis import installer, toolkit

    monkeypatch.setenv("PIP_NO_INDEX", "1")
    press(panel.setup.install, panel.setup.runner)
    assert "Check the internet connection" in panel.setup.status.text()
    assert "hatchling" in panel.setup.log.toPlainText()
    assert not list(toolkit.environment().parent.iterdir())
    monkeypatch.setattr(installer, "candidates", lambda: [script(tmp_path, "echo 3 9")])
    press(panel.setup.install, panel.setup.runner)
    assert "3.9, which is too old" in panel.setup.status.text()


@pytest.mark.skipif(not os.environ.get("UGSOLAR_TRY_SETUP"), reason="downloads every library")
def test_set_up_for_real(panel, monkeypatch):
    monkeypatch.delenv("UGSOLAR_PYTHON")
    press(panel.setup.install, panel.setup.runner)
    assert panel.setup.status.text().startswith("Ready"), panel.setup.log.toPlainText()
    run(panel)
    assert panel.ranking.table.rowCount() == 136


def test_panel_matches_the_command_line_and_survives_reopening(panel, tmp_path, monkeypatch):
    panel.map.regions.setCheckedItems(["Eastern"])
    panel.map.period.setCurrentText("Jul")
    panel.map.variable.setCurrentIndex(2)
    panel.map.bands.setValue(5)
    panel.map.rule.setCurrentText("The best")
    run(panel)
    command_line(
        "map", "-o", tmp_path / "cli", "--region=Eastern", "--period=jul", "--variable=ghi",
        "--bands=5", "--top-percent=10", "--resolution=0.05",
    )  # fmt: skip
    expected = rows_of(tmp_path / "cli" / "districts.csv")
    bands = json.loads((tmp_path / "cli" / "isodose_bands.geojson").read_bytes())["features"]

    def check():
        assert column(panel.ranking.table, 1) == [row["district"] for row in expected]
        assert column(panel.ranking.table, 2) == [f"{float(row['mean']):.2f}" for row in expected]
        areas = [feature["area_km2"] for feature in layers()["Bands"].getFeatures()]
        assert areas == pytest.approx([band["properties"]["area_km2"] for band in bands])
        colours = {part.symbol().color().name() for part in layers()["Bands"].renderer().ranges()}
        assert len(colours) == 5
        assert layers()["Isodoses"].labelsEnabled()

    check()
    assert project.write(str(tmp_path / "saved.qgz"))
    project.clear()
    wait(lambda: panel.ranking.table.rowCount() == 0)
    assert project.read(str(tmp_path / "saved.qgz"))
    wait(lambda: panel.ranking.table.rowCount() > 0)
    check()

    table = panel.ranking.table
    table.sortByColumn(3, Qt.DescendingOrder)
    largest = max(expected, key=lambda row: float(row["area_km2"]))["district"]
    assert table.item(0, 1).text() == largest
    QTest.mouseClick(
        table.viewport(), Qt.LeftButton, pos=table.visualItemRect(table.item(0, 1)).center()
    )
    box = (
        next(f for f in layers()["Districts"].getFeatures() if f["district"] == largest)
        .geometry()
        .boundingBox()
    )
    assert iface.mapCanvas().extent().center().distance(box.center()) < 1e-3

    monkeypatch.setattr(
        QtWidgets.QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path / "export")
    )
    panel.ranking.export.click()
    (copy,) = (tmp_path / "export").iterdir()
    assert {"ghi.tif", "isodose_bands.geojson", "districts.csv"} <= {f.name for f in copy.iterdir()}

    again = reload_plugin()
    assert again.map.regions.checkedItems() == ["Eastern"]
    assert (again.map.period.currentText(), again.map.bands.value()) == ("Jul", 5)


def test_selected_memory_features_give_the_same_numbers_in_utm(panel, monkeypatch):
    for leaked in ("PYTHONHOME", "PYTHONPATH", "PROJ_DATA", "PROJ_LIB", "GDAL_DATA"):
        monkeypatch.setenv(leaked, "/nowhere")
    shapes = {"it's <b>": square(32, 2), "other": square(33, 2)}
    found = []
    for crs in ("EPSG:4326", "EPSG:32636"):
        project.setCrs(core.QgsCoordinateReferenceSystem(crs))
        layer = memory_layer("Polygon", "my zones", shapes, crs)
        layer.selectByIds([1])
        panel.map.area.setCurrentText("Polygon layer")
        panel.map.layer.setLayer(layer)
        panel.map.selected.setChecked(True)
        run(panel)
        (zone,) = layers()["Districts"].getFeatures()
        assert zone["district"] == "it's <b>"
        found.append([zone["area_km2"], zone["mean"], zone["concentrated_km2"]])
    assert found[1] == pytest.approx(found[0], rel=1e-5)
    assert iface.mapCanvas().extent().width() > 10_000  # metres
    assert len(project.layerTreeRoot().findGroups()) == 2
    assert all(layer.isValid() for layer in project.mapLayers().values())


def test_a_raster_layer_is_mapped(panel, tmp_path):
    command_line("map", "-o", tmp_path / "é a", "--district=Gulu", "--variable=ghi")
    panel.map.area.setCurrentText("Districts")
    panel.map.districts.setCheckedItems(["Gulu"])
    panel.map.source.setCurrentText("Raster layer")
    panel.map.raster.setLayer(
        project.addMapLayer(core.QgsRasterLayer(str(tmp_path / "é a/ghi.tif")))
    )
    run(panel)
    (zone,) = layers()["Districts"].getFeatures()
    assert zone["mean"] == pytest.approx(float(rows_of(tmp_path / "é a/districts.csv")[0]["mean"]))


def test_the_map_tool_shows_a_point_and_its_months(panel):
    canvas = iface.mapCanvas()
    project.setCrs(core.QgsCoordinateReferenceSystem("EPSG:32636"))
    canvas.setExtent(core.QgsRectangle(488_870, 248_680, 488_890, 248_700))  # 2.25 N, 32.9 E
    panel.probe.pick.click()
    QTest.mouseClick(canvas.viewport(), Qt.LeftButton)
    wait(lambda: panel.probe.table.rowCount() == 13)
    expected = json.loads(
        command_line("point", "--lat=2.25", "--lon=32.9", "--monthly", "--format=json")
    )
    assert column(panel.probe.table, 1) == [f"{row['ghi']:.2f}" for row in expected]
    assert panel.probe.caption.text().startswith("Lira")


def test_sites_tab_takes_project_layers(panel):
    panel.map.area.setCurrentText("Polygon layer")
    panel.map.layer.setLayer(memory_layer("Polygon", "area", {"A": square(33, 2.5)}))
    panel.map.rule.setCurrentText("At or above")
    panel.map.threshold.setValue(500)
    parks = memory_layer("Polygon", "Parks", {"P": square(33, 2.5, 0.25)}, "EPSG:32636")
    grid = memory_layer("LineString", "grid", {"L": "LINESTRING(33 3, 33.5 3)"})
    panel.forms.setCurrentWidget(panel.sites)
    for role, layer, km in (("Exclude", parks, 0), ("Stay near", grid, 100)):
        panel.sites.role.setCurrentText(role)
        panel.sites.layer.setLayer(layer)
        panel.sites.distance.setValue(km)
        panel.sites.add.click()
    run(panel)
    zones = list(layers()["Zones, by LCOE"].getFeatures())
    (whole,) = layers()["Districts"].getFeatures()
    assert sum(zone["area_km2"] for zone in zones) == pytest.approx(0.75 * whole["area_km2"], 1e-3)
    assert panel.ranking.table.rowCount() == len(zones)
    assert all(zone["distance_grid_km"] > 0 for zone in zones)
    assert not iface.messageBar().items()


@pytest.mark.parametrize(
    ("body", "expected"),
    [(None, "Did you mean published?"), ("kill -SEGV $$", "stopped unexpectedly")],
)
def test_errors_reach_the_message_bar(panel, tmp_path, monkeypatch, body, expected):
    if body:
        monkeypatch.setenv("UGSOLAR_PYTHON", script(tmp_path, body))
    panel.map.model.setCurrentText("publshed")
    press(panel.run, panel.runner)
    assert expected in message()
    assert "Traceback" not in message() and "Exception" not in message()
    assert panel.run.isEnabled() and not project.mapLayers()


def test_another_version_of_the_toolkit_is_refused(panel, tmp_path, monkeypatch):
    fake = tmp_path / "old-python"
    fake.write_text("#!/bin/sh\necho ugsolar-gis 0.0.1\n")
    fake.chmod(0o755)
    monkeypatch.setenv("UGSOLAR_PYTHON", str(fake))
    press(panel.run, panel.runner)
    assert "is 0.0.1" in message()


@pytest.mark.parametrize("how", ["cancel", "unload"])
def test_stopping_leaves_no_process_and_no_layers(panel, tmp_path, how):
    panel.map.resolution.setValue(0.001)
    panel.run.click()
    wait(lambda: panel.bar.format() == "Computing the field")
    assert children()
    if how == "cancel":
        press(panel.cancel, panel.runner)
    else:
        panel = reload_plugin()
    assert not children() and not project.mapLayers()
    assert not list(tmp_path.glob("*/map-*"))
    panel.map.resolution.setValue(0.1)
    run(panel)
    assert panel.ranking.table.rowCount() == 136


def test_algorithms_chain_in_a_model(panel, tmp_path):
    import processing

    model = core.QgsProcessingModelAlgorithm("chain")
    source = core.QgsProcessingModelChildParameterSource
    steps = {
        "ugsolar:map": {"OUTPUT": str(tmp_path / "m"), "DISTRICT": "Gulu, Lira"},
        "native:centroids": {"INPUT": ("ugsolar:map", "DISTRICTS")},
        "ugsolar:point": {
            "INPUT": ("native:centroids", "OUTPUT"),
            "OUTPUT": str(tmp_path / "p.gpkg"),
        },
    }
    for name, inputs in steps.items():
        step = core.QgsProcessingModelChildAlgorithm(name)
        step.setChildId(name)
        for key, value in inputs.items():
            given = (
                source.fromChildOutput(*value)
                if isinstance(value, tuple)
                else source.fromStaticValue(value)
            )
            step.addParameterSources(key, [given])
        model.addChildAlgorithm(step)
    output = core.QgsProcessingModelOutput("out")
    output.setChildOutputName("OUTPUT")
    model.childAlgorithm("ugsolar:point").setModelOutputs({"out": output})
    model.updateDestinationParameters()
    (name,) = [parameter.name() for parameter in model.destinationParameterDefinitions()]
    processing.run(model, {name: str(tmp_path / "p.gpkg")})
    points = list(core.QgsVectorLayer(str(tmp_path / "p.gpkg")).getFeatures())
    assert sorted(point["solar_district"] for point in points) == ["Gulu", "Lira"]
    assert all(point["spp"] == pytest.approx(point["mean"], rel=0.02) for point in points)


def test_the_toolbox_loads_one_group(panel, tmp_path):
    import processing

    processing.runAndLoadResults("ugsolar:map", {"OUTPUT": str(tmp_path / "m"), "DISTRICT": "Gulu"})
    wait(lambda: project.layerTreeRoot().findGroups())
    assert list(layers()) == ["Concentrated area", "Isodoses", "Districts", "Bands"]
    assert len(project.mapLayers()) == 4


def test_fit_validate_and_reproduce(panel, tmp_path):
    import processing

    table = tmp_path / "station é.csv"
    lines = (f"{m},{m / 15},{0.2 + 0.5 * m / 15}\n" for m in range(1, 13))
    table.write_text("month,rsh,kt\n" + "".join(lines))
    common = {"INPUT": str(table), "LAT": 1.0}
    fitted = processing.run("ugsolar:fit", {**common, "OUTPUT": str(tmp_path / "m.json")})["OUTPUT"]
    assert json.loads(Path(fitted).read_bytes())["coefficients"]["rsh"] == pytest.approx(0.5)
    tested = processing.run(
        "ugsolar:validate", {**common, "MODEL": f"fao,{fitted}", "OUTPUT": str(tmp_path / "v")}
    )
    assert [float(row["rmse"]) < 1e-6 for row in rows_of(tested["METRICS"])] == [False, True]
    paper = processing.run("ugsolar:reproduce", {"OUTPUT": str(tmp_path / "r")})
    assert len(rows_of(paper["TABLE3"])) == 20
    provider = core.QgsApplication.processingRegistry().providerById("ugsolar")
    assert all(len(algorithm.shortHelpString()) > 80 for algorithm in provider.algorithms())


def test_a_geopackage_opens_styled(tmp_path):
    command_line("map", "-o", tmp_path / "g", "--district=Gulu", "--format=gpkg")
    layer = core.QgsVectorLayer(f"{tmp_path}/g/isodoses.gpkg|layername=isodose_bands")
    assert len(layer.renderer().ranges()) == 8
