import gc
import os
import shutil
import subprocess
import sys
from pathlib import Path

import geopandas as gpd
import numpy as np
import pytest
import rasterio
import shapely
import xarray as xr
from affine import Affine
from hypothesis import settings
from typer.testing import CliRunner

import ugsolar_gis as ug
from ugsolar_gis.cli.commands import app

ROOT = Path(__file__).resolve().parents[1]
SYSTEM_PATH = "/usr/bin:/bin"
BOX_KM2 = 12308.464  # longitude 32-33, latitude 0-1

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def slow_examples(in_ci):
    """Settings for a slow property test, which tries a third of its examples outside CI."""
    return settings(max_examples=in_ci if os.environ.get("CI") else in_ci // 3)


def pytest_configure():
    """Set up the environment that xdist's workers and the tests' own processes inherit."""
    # OpenBLAS's threads spin while they wait, on cores that the other workers need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Otherwise each of some fifty processes would compile the whole package again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


def pytest_collection_finish():
    """Spare the garbage collector from searching the libraries' objects over and over."""
    gc.freeze()


def lacking(what):
    """Skip at once and say why, except in CI, which installs everything."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"not installed: {what}")


def need(*programs):
    if missing := [name for name in programs if not shutil.which(name)]:
        lacking(", ".join(missing))


def need_qgis(*modules):
    """The system's Python, which QGIS runs, once it is known to import QGIS and ``modules``."""
    python = shutil.which("python3", path=SYSTEM_PATH)
    for module in ("qgis.core", *modules):
        command = [python, "-I", "-c", f"import {module}"]
        if not python or subprocess.run(command, capture_output=True, timeout=120).returncode:
            lacking(f"{module} in the system's Python (Debian: python3-{module.split('.')[0]})")
    return python


needs_the_registry = pytest.mark.skipif(
    not os.environ.get("CI"), reason="downloads 200 MB of libraries; set CI=true to run it"
)


def build_plugin(folder, *flags):
    path = folder / "ugsolar_qgis.zip"
    subprocess.run(
        [sys.executable, ROOT / "scripts/build_plugin.py", "-o", path, *flags], check=True
    )
    return path


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """Keep the checksums of the files that tests write out of the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("UGSOLAR_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def plugin_zip(tmp_path_factory):
    return build_plugin(tmp_path_factory.mktemp("dist"))


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the reference data in ../shared/data is absent")
    return folder


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Run ``ugsolar`` in a scratch folder and check its exit code."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("UGSOLAR_DEBUG", "1")

    def run(*arguments, code=0):
        result = CliRunner().invoke(app, [str(a) for a in arguments], catch_exceptions=False)
        assert result.exit_code == code, result.output
        return result

    return run


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@pytest.fixture(scope="session")
def national(tmp_path_factory):
    result = ug.solar_map(resolution=0.05)
    return result, result.save(tmp_path_factory.mktemp("map"), ["gpkg", "netcdf"])


def grid(rows, west=0.0, north=None, step=1.0):
    """A north-up field from rows of values."""
    values = np.array(rows, float)
    north = len(values) * step if north is None else north
    lat = north - (np.arange(values.shape[0]) + 0.5) * step
    lon = west + (np.arange(values.shape[1]) + 0.5) * step
    return xr.DataArray(values, {"lat": lat, "lon": lon}, ("lat", "lon"))


def zones(crs=4326, **named):
    """Zones from boxes or geometries, by name."""
    shapes = [shapely.box(*v) if isinstance(v, tuple) else v for v in named.values()]
    return gpd.GeoDataFrame({"district": list(named)}, geometry=shapes, crs=crs)


def layer(*shapes):
    return gpd.GeoDataFrame(geometry=list(shapes), crs=4326)


def flat(lat=0, **options):
    """Siting on a uniform one-degree square, far from any lake."""
    field = grid(np.full((4, 4), 5.0 if lat == 0 else 3.0), 20, lat + 1, 0.25)
    return ug.sites(raster=field, boundaries=zones(A=(20, lat, 21, lat + 1)), **options)


def removed(result):
    return result.exclusions["excluded_km2"].tolist()[1:-1]


def write_tif(path, values, transform=None, crs=4326, unit=None, dtype="float32", **options):
    """A GeoTIFF of one or more bands; by default over longitude 32-33, latitude 0-1."""
    values = np.array(values, dtype, ndmin=3)
    count, rows, cols = values.shape
    transform = transform or Affine(1 / cols, 0, 32, 0, -1 / rows, 1)
    scales = options.pop("scales", None)
    with rasterio.open(
        path, "w", "GTiff", cols, rows, count, crs, transform, dtype, **options
    ) as f:
        f.write(values)
        if unit:
            f.units = [unit] * count
        if scales:
            f.scales, f.offsets = [scales[0]] * count, [scales[1]] * count
    return path


def plain_balance(made, load, store, round_trip):
    """Each day's unmet energy, hour by hour, once the record has been run through twice."""
    charge = 0
    for _ in range(3):
        unmet = []
        for gain in np.ravel(made - load):
            charge = min(charge + (round_trip * gain if gain > 0 else gain), store)
            unmet.append(max(-charge, 0))
            charge = max(charge, 0)
    return np.reshape(unmet, (-1, 24)).sum(axis=1)
