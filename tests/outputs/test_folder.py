"""A folder is written all or nothing."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import geopandas as gpd
import numpy as np
import pytest
import rasterio.shutil
import shapely
from conftest import contents, grid

import ugsolar_gis as ug
from ugsolar_gis.outputs.files import geotiff, monthly_netcdf, vectors
from ugsolar_gis.outputs.files.folder import output_folder
from ugsolar_gis.outputs.pages import report

SMALL = ("--district", "Gulu", "--resolution", "0.05")
NO_PICTURE = ("--only", "tables,vectors,rasters")
RECORD = {"software": "ugsolar-gis"}


def test_a_new_run_removes_only_its_own_stale_files(cli):
    cli("map", "-o", "out", "--variable", "pv", *SMALL, *NO_PICTURE)
    Path("out/notes.txt").write_text("mine")
    assert "Gulu" in cli("map", "-o", "out", *SMALL, *NO_PICTURE).stdout
    assert "pv.tif" not in contents("out") and contents("out")["notes.txt"] == b"mine"
    assert (
        "an input"
        in cli("map", "-o", "out", "--raster", "out/ghi.tif", "--district", "Gulu", code=2).stderr
    )


def test_somebody_elses_file_is_never_replaced(cli):
    Path("districts.csv").write_text("mine")
    assert "not from an earlier run" in cli("map", "-o", ".", *SMALL, *NO_PICTURE, code=2).stderr
    assert contents(".") == {"districts.csv": b"mine"}


@pytest.mark.parametrize(
    ("fault", "code"), [(KeyboardInterrupt(), 130), (OSError(28, "No space"), 2)]
)
def test_a_run_that_fails_late_leaves_the_last_one_whole(cli, monkeypatch, fault, code):
    cli("map", "-o", "out", *SMALL, *NO_PICTURE)
    before = contents("out")

    def fail(*_):
        raise fault

    monkeypatch.setattr(report, "write_report", fail)
    cli("map", "-o", "out", "--period", "jan", *SMALL, code=code)
    assert contents("out") == before


@pytest.mark.parametrize("edited", [False, True])
@pytest.mark.parametrize("moves", range(6))
def test_a_locked_file_at_any_point_of_the_swap_is_rolled_back(
    tmp_path, monkeypatch, moves, edited
):
    def write(*names):
        with output_folder(tmp_path, RECORD) as scratch:
            for name in names:
                (scratch / name).write_text(str(names))

    write("a", "b")
    if edited:
        (tmp_path / "b").write_text("mine")
    before, replace, calls = contents(tmp_path), Path.replace, iter(range(99))

    def locked(path, target):
        if next(calls) == moves:
            raise PermissionError(13, "in use")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(ug.UgsolarError, match="in use"):
        write("b", "c")
    assert contents(tmp_path) == before


@pytest.mark.skipif(os.name == "nt", reason="needs signals")
def test_a_terminated_run_leaves_nothing(tmp_path):
    command = [sys.executable, "-m", "ugsolar_gis", "map", "-o", tmp_path / "out", *SMALL]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not list(tmp_path.glob("out/.*/new/ghi.tif")):
            time.sleep(0.005)
        process.send_signal(signal.SIGTERM)
        assert "Interrupted" in process.stderr.read()
    assert not list(tmp_path.iterdir())


def test_a_second_run_is_refused_while_the_first_writes(tmp_path):
    command = [sys.executable, "-m", "ugsolar_gis", "map", "-o", tmp_path, *SMALL]
    with output_folder(tmp_path, RECORD) as scratch:
        (scratch / "a").write_text("first")
        second = subprocess.run(command, capture_output=True, text=True)
        with pytest.raises(ug.UgsolarError, match="Another run"), output_folder(tmp_path, RECORD):
            pass
    assert second.returncode == 2 and "Another run" in second.stderr
    assert set(contents(tmp_path)) == {"a", "run.json"} and contents(tmp_path)["a"] == b"first"


def test_a_fit_replaces_only_a_model_file(cli):
    for name in ("in.csv", "mine.csv"):
        Path(name).write_text("rsh,kt\n0.2,0.35\n0.4,0.46\n0.6,0.55\n0.8,0.64\n")
    before = contents(".")
    assert "not a model file" in cli("fit", "in.csv", "-o", "mine.csv", code=2).stderr
    assert contents(".") == before
    for form in ("angstrom", "quadratic"):
        cli("fit", "in.csv", "-o", "m.json", "--form", form)
    assert json.loads(Path("m.json").read_bytes())["form"] == "quadratic"


@contextmanager
def room_for(size):
    """Let no file grow past ``size`` bytes, as on a disk that is nearly full."""
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


NOISE = grid(np.random.default_rng(0).random((600, 600)), step=0.01).assign_attrs(
    units="fraction", long_name="x"
)
LAYER = gpd.GeoDataFrame(geometry=shapely.buffer(shapely.points(range(300), 0), 0.4), crs=4326)
WRITERS = {
    "a.tif": lambda path: geotiff.write_geotiff(NOISE, path),
    "a.nc": lambda path: monthly_netcdf.write_monthly_netcdf(
        iter([NOISE[:99].to_dataset(name="kt")] * 12), {}, path
    ),
    "a.gpkg": lambda path: vectors.write_geopackage({"a": LAYER}, {"a": "<qgis/>"}, path),
    "a.geojson": lambda path: vectors.write_geojson(LAYER, path),
}


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("share", [0.001, 0.3, 0.9, 0.999])
def test_a_full_disk_is_named_and_leaves_the_last_run_whole(tmp_path, name, share):
    def save():
        with output_folder(tmp_path, RECORD) as scratch:
            WRITERS[name](scratch / name)

    save()
    before = contents(tmp_path)
    with (
        pytest.raises(ug.UgsolarError, match="disk full"),
        room_for(int(share * len(before[name]))),
    ):
        save()
    assert contents(tmp_path) == before


def test_a_copy_that_gdal_cuts_short_in_silence_is_noticed(tmp_path, monkeypatch):
    copy = rasterio.shutil.copy

    def cut_short(source, target, **options):
        copy(source, target, **options)
        os.truncate(target, target.stat().st_size - 1000)

    monkeypatch.setattr(rasterio.shutil, "copy", cut_short)
    with pytest.raises(ug.UgsolarError, match="disk full"), output_folder(tmp_path, RECORD) as new:
        geotiff.write_geotiff(NOISE, new / "a.tif")


def test_a_file_that_is_held_open_stops_the_run_before_its_work(cli, monkeypatch):
    cli("map", "-o", "out", *SMALL, *NO_PICTURE)
    before, replace = contents("out"), Path.replace

    def as_on_windows(path, target):
        if path.name == "districts.csv":
            raise PermissionError(13, "The file is being used by another process")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    monkeypatch.setattr(ug, "solar_map", lambda **_: pytest.fail("the work was started"))
    assert "Close its files in other programs" in cli("map", "-o", "out", code=2).stderr
    assert contents("out") == before
