import os
import socket

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from affine import Affine
from conftest import contents, write_tif, zones
from dask.callbacks import Callback
from distributed import Client, LocalCluster
from services import centres, cover, height

import ugsolar_gis as ug
from ugsolar_gis.feedback import sending_progress_to
from ugsolar_gis.geo import tiles, windowed_fields
from ugsolar_gis.geo.contouring import overlay


@pytest.fixture(scope="module")
def cluster():
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=2, **options) as local:
        yield local


@pytest.mark.parametrize("kill", [False, True])
def test_a_cluster_gives_the_in_memory_result(cluster, tmp_path, monkeypatch, kill):
    waves = np.sin(np.arange(400) / 13)
    values = 5 + waves * waves[:, None] + np.random.default_rng(0).normal(0, 0.01, (400, 400))
    values[100:130, 50:200] = np.nan
    options = {
        "raster": write_tif(tmp_path / "r.tif", values),
        "boundaries": zones(a=(32, 0, 32.4, 1), b=(32.4, 0.1, 32.9, 0.9)),
    }
    monkeypatch.setattr(overlay, "_TILE", 40)
    expected = ug.solar_map(**options)
    monkeypatch.setattr(windowed_fields, "IN_MEMORY_CELLS", 0)

    with Client(cluster, set_as_default=False) as client:
        before = set(client.run(os.getpid).values())
        victims = [min(before)] * kill

        def halfway(stage, fraction):
            if stage == "Contouring" and fraction > 0.3 and victims:
                os.kill(victims.pop(), 9)

        done = cluster.scheduler.n_tasks
        with sending_progress_to(halfway):
            result = ug.solar_map(scheduler=cluster.scheduler_address, **options)
        assert cluster.scheduler.n_tasks - done > 50
        assert (before <= set(client.run(os.getpid).values())) != kill
    for name in ("districts", "district_bands", "bands", "lines", "concentrated"):
        pd.testing.assert_frame_equal(
            getattr(result, name), getattr(expected, name), check_exact=True
        )


@pytest.fixture
def on_workers(cluster, monkeypatch):
    """The names of the functions that are sent to the cluster."""
    sent, submit = set(), Client.submit

    def watched(client, function, *arguments, **options):
        sent.add(getattr(function, "func", function).__name__)
        return submit(client, function, *arguments, **options)

    monkeypatch.setattr(Client, "submit", watched)
    return sent


@pytest.mark.parametrize("source", ["calibrated", "published", "raster", "large raster"])
def test_a_yield_map_runs_and_is_saved_on_a_cluster(
    cluster, on_workers, source, tmp_path, monkeypatch
):
    options = {"model": source, "region": "Teso", "variable": "pv"}
    if "raster" in source:
        ghi = ug.solar_map(region="Teso", variable="ghi", only="rasters").save(tmp_path / "in")
        options |= {"model": None, "raster": ghi / "ghi.tif"}
    expected = contents(ug.solar_map(only="tables,rasters", **options).save(tmp_path / "here"))
    if source == "large raster":
        monkeypatch.setattr(windowed_fields, "IN_MEMORY_CELLS", 0)
    result = ug.solar_map(scheduler=cluster.scheduler_address, only="tables,rasters", **options)
    found = contents(result.save(tmp_path / "there"))
    assert [name for name in expected if found[name] != expected[name]] == ["run.json"]
    assert "_fill_gaps" in on_workers and ("_compute_window" in on_workers) != (
        source == "large raster"
    )


def test_siting_runs_on_a_cluster(cluster, on_workers, tmp_path):
    lon, lat = centres(33.3, 2.1, 0.001, 700)
    where = Affine(0.001, 0, 33.3, 0, -0.001, 2.1)
    options = {
        "district": "Soroti",
        "plant_mw": 20,
        "dem": write_tif(tmp_path / "dem.tif", height(lon, lat), where),
        "exclude": f"{write_tif(tmp_path / 'cover.tif', cover(lon, lat), where)}|values=90@300m",
    }
    expected, found = ug.sites(**options), ug.sites(scheduler=cluster.scheduler_address, **options)
    assert (
        len(found.plants)
        and {"_read_tile_states", "_buffer_tile", "_compute_window", "_tile_stats"} <= on_workers
    )
    for name in ("plants", "zones", "exclusions"):
        pd.testing.assert_frame_equal(
            getattr(found, name), getattr(expected, name), check_exact=True
        )


def test_a_scheduler_that_does_not_answer_is_explained(monkeypatch):
    monkeypatch.setattr(tiles, "_CONNECT_SECONDS", 1)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(ug.UgsolarError, match="No Dask scheduler"):
            ug.solar_map(scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")


@pytest.mark.parametrize("model", ["calibrated", "published"])
def test_evaluate_stays_lazy_on_a_chunked_grid(model):
    grid, runs = ug.make_grid(ug.load_districts(), 0.1), []
    with Callback(start=runs.append):
        lazy = ug.evaluate(grid.chunk(lat=20, lon=25), model=model, period="jul")
    assert lazy.spp.chunks and not runs
    xr.testing.assert_identical(lazy.compute(), ug.evaluate(grid, model=model, period="jul"))
