"""Asking for some kinds of output."""

import json
import subprocess
import sys
import warnings
from itertools import combinations

import pandas as pd
import pytest
from conftest import contents
from matplotlib.figure import Figure

import ugsolar_gis as ug
from ugsolar_gis.feedback import sending_progress_to

ENDINGS = {
    "tables": (".csv",),
    "vectors": (".geojson", ".qml", ".kml"),
    "rasters": (".tif",),
    "report": (".html", ".png"),
}
AREA = {"region": "Teso", "resolution": 0.05}
JOBS = {"map": ug.solar_map, "sites": lambda **more: ug.sites(plant_mw=20, count=1, **more)}


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return {
        name: contents(job(**AREA).save(tmp_path_factory.mktemp(name)))
        for name, job in JOBS.items()
    }


@pytest.mark.parametrize(
    ("job", "kinds"),
    [("map", kinds) for n in (1, 2) for kinds in combinations(ENDINGS, n)]
    + [("sites", (kind,)) for kind in ("tables", "vectors", "report")],
)
def test_only_those_are_written_and_they_are_the_same(job, kinds, whole, tmp_path):
    found = contents(JOBS[job](only=",".join(kinds), **AREA).save(tmp_path))
    endings = tuple(ending for kind in kinds for ending in ENDINGS[kind])
    expected = {name: data for name, data in whole[job].items() if name.endswith(endings)}
    if "report" not in kinds:
        for name in ("contours.geojson", "contours.qml"):  # the picture's own isodoses
            expected.pop(name, None)
    assert json.loads(found.pop("run.json"))["files"] == sorted(expected) == sorted(found)
    assert [name for name in found if found[name] != expected[name]] in ([], ["report.html"])


@pytest.mark.parametrize(
    ("kinds", "unwanted"),
    [("tables,vectors", {"matplotlib", "PIL"}), ("tables,rasters", {"matplotlib", "orjson"})],
)
def test_what_is_not_asked_for_is_not_imported(kinds, unwanted, tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "ugsolar_gis", "map", "-o", tmp_path]
    done = subprocess.run(
        [*command, "--district=Gulu", "--only", kinds], capture_output=True, text=True
    )
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "shapely" in imported and not imported & unwanted
    assert done.returncode == 0 and "Gulu" in done.stdout and "report.html" not in done.stdout


def test_nor_computed(cli):
    stages = set()
    with sending_progress_to(lambda stage, _: stages.add(stage)):
        result = ug.solar_map(only=["rasters"], **AREA)
        assert "Teso" in result._repr_html_() and result.findings
    assert "Measuring the zones" in stages and "Contouring" not in stages
    assert "On average" in cli("map", "--district=Gulu", "--only=rasters").stdout


@pytest.mark.parametrize("kind", ["rasters", "tables"])
def test_a_part_that_was_left_out_is_computed_once_on_first_use_and_not_saved(kind, tmp_path):
    expected, result = ug.solar_map(**AREA), ug.solar_map(only=kind, **AREA)
    for name in ("regions", "districts", "area_curve", "bands", "lines", "concentrated"):
        pd.testing.assert_frame_equal(getattr(result, name), getattr(expected, name))
    assert result.district_bands["area_km2"].equals(expected.district_bands["area_km2"])
    assert result.bands is result.bands and "Teso" in result.plot(Figure().subplots()).get_title()
    saved = set(contents(result.save(tmp_path))) - {"run.json"}
    assert saved and all(name.endswith(ENDINGS[kind]) for name in saved)


@pytest.mark.parametrize(("kind", "early", "late"), [("rasters", 0, 1), ("tables", 1, 0)])
def test_a_warning_comes_once_with_the_part_that_causes_it(kind, early, late):
    def count(caught):
        return sum("Nothing reaches" in str(warning.message) for warning in caught)

    with warnings.catch_warnings(record=True, action="always") as caught:
        result = ug.solar_map(only=kind, threshold=9999, **AREA)
        assert count(caught) == early
        assert result.concentrated.empty and count(caught) == early + late


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (["map", "--only=table"], "Did you mean tables?"),
        (["map", "--only="], "Use: tables, vectors"),
        (["map", "--only=tables", "--format=gpkg"], "Add them to --only"),
        (["sites", "--only=rasters"], "no rasters"),
    ],
)
def test_a_wrong_request_is_refused_before_the_work(cli, flags, expected, tmp_path):
    assert expected in cli(*flags, code=2).stderr and not list(tmp_path.iterdir())
