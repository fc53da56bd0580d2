"""Every command gives on Windows what it gave on Linux, where .ci/windows ran it first."""

import json
import os
import shutil
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import pytest
import rasterio
import shapely
import xarray as xr
from every_command import CASES, run_case
from PIL import Image

from ugsolar_gis.cli.commands import app

LINUX = os.environ.get("UGSOLAR_LINUX_RESULTS")
CLOSE = {"rtol": 1e-6, "atol": 1e-9}  # the two C libraries round sines differently


def test_the_cases_cover_every_command():
    commands = {each.name or each.callback.__name__ for each in app.registered_commands}
    groups = {each.name for each in app.registered_groups}
    assert {line.split()[0] for lines in CASES.values() for line in lines} == commands | groups


@pytest.mark.skipif(not LINUX, reason="needs Linux's results, as .ci/windows makes them")
@pytest.mark.parametrize("case", CASES)
def test_the_results_are_those_of_linux(case, tmp_path):
    shutil.copytree(Path(LINUX, "inputs"), tmp_path / "inputs")
    here, there = run_case(case, tmp_path), Path(LINUX, case)
    assert files_in(here) == files_in(there)
    for name in files_in(there):
        print("Comparing", name)
        COMPARISONS[name.suffix](here / name, there / name)


def files_in(folder):
    return sorted(path.relative_to(folder) for path in folder.rglob("*") if path.is_file())


def same_text(here, there):
    """The same words, with either kind of slash and of line end, but no doubled line end."""

    def words(path):
        return path.read_bytes().decode("utf-8").replace("\r\n", "\n").replace("\\", "/")

    assert words(here) == words(there)


def same_frame(here, there):
    pd.testing.assert_frame_equal(here, there, **CLOSE)


def same_csv(here, there):
    same_frame(*(pd.read_csv(path, skip_blank_lines=False) for path in (here, there)))


def same_workbook(here, there):
    sheets, expected = (pd.read_excel(path, sheet_name=None) for path in (here, there))
    assert list(sheets) == list(expected)
    for name in expected:
        same_frame(sheets[name], expected[name])


def same_layers(here, there):
    layers = pyogrio.list_layers(there)
    assert pyogrio.list_layers(here).tolist() == layers.tolist()
    for layer in (name for name, geometry_type in layers if geometry_type):
        found, expected = (gpd.read_file(path, layer=layer) for path in (here, there))
        same_frame(found.drop(columns="geometry"), expected.drop(columns="geometry"))
        for measure in (shapely.area, shapely.length, shapely.bounds):
            measures = (measure(frame.geometry.to_numpy()) for frame in (found, expected))
            np.testing.assert_allclose(*measures, **CLOSE)


def same_raster(here, there):
    with rasterio.open(here) as found, rasterio.open(there) as expected:
        assert found.transform.almost_equals(expected.transform) and found.crs == expected.crs
        np.testing.assert_allclose(found.read(), expected.read(), **CLOSE)


def same_netcdf(here, there):
    xr.testing.assert_allclose(xr.load_dataset(here), xr.load_dataset(there), **CLOSE)


def same_json(here, there):
    found, expected = (json.loads(path.read_bytes()) for path in (here, there))
    if there.name == "run.json":
        for key in ("files", "findings", "notes", "warnings"):
            assert found.get(key) == expected.get(key)
    else:
        assert found["coefficients"] == pytest.approx(expected["coefficients"])


def same_picture(here, there):
    found, expected = (np.array(Image.open(path).convert("RGB"), int) for path in (here, there))
    differs = np.abs(found - expected).max(axis=2) > 32
    assert differs.mean() < 0.001


def same_size(here, there):
    """For documents that hold a date, and pictures packed by another build of zlib."""
    assert here.stat().st_size == pytest.approx(there.stat().st_size, rel=0.05)


COMPARISONS = {
    ".txt": same_text,
    ".qml": same_text,
    ".md": same_text,
    ".csv": same_csv,
    ".xlsx": same_workbook,
    ".geojson": same_layers,
    ".gpkg": same_layers,
    ".kml": same_text,
    ".tif": same_raster,
    ".nc": same_netcdf,
    ".json": same_json,
    ".png": same_picture,
    ".html": same_size,
    ".pdf": same_size,
}
