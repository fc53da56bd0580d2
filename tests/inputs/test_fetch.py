"""From an empty folder to plant sites, against a server on the loopback address."""

import json
import re
from pathlib import Path
from urllib.parse import urlsplit

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import requests
import services
import shapely

import ugsolar_gis as ug
from ugsolar_gis.inputs.vectors.vector_reader import read_vector

SOROTI = "--district", "Soroti"


@pytest.fixture
def server(monkeypatch, tmp_path):
    with services.serving(monkeypatch, tmp_path / "cache") as local:
        yield local


def assert_holds(path, truth):
    with rasterio.open(path) as file:
        t, values = file.transform, file.read(1)
    lon = t.c + (np.arange(values.shape[1]) + 0.5) * t.a
    lat = t.f + (np.arange(len(values))[:, None] + 0.5) * t.e
    np.testing.assert_allclose(values, truth(lon, lat), rtol=1e-5)
    return t.a


def assert_sound(folder):
    """Clear of the park and the wetland, which are sunnier, and on spurs to the substation."""
    plants = gpd.read_file(f"{folder}/plants.geojson")
    park = shapely.box(*services.PARK) - shapely.box(33.57, 1.71, 33.58, 1.72)
    assert len(plants) == 2 and not plants.intersects(park | shapely.box(33.64, 0, 33.68, 3)).any()
    assert plants["lon"][0] == pytest.approx(33.625, abs=0.0015)  # the nearest cell left
    assert plants["connection_kind"].tolist() == ["substation"] * 2
    assert plants["distance_grid_km"].min() > 0.42 and plants["distance_roads_km"][0] > 5
    left = gpd.read_file(f"{folder}/zones.geojson").total_bounds
    assert left[3] == pytest.approx(1.9, abs=0.002)
    page = Path(folder, "report.html").read_text(encoding="utf-8")
    assert all(word in page for word in ("Solargis", "WorldDEM-90", "ESA WorldCover", "ODbL"))


def search(cli, *more):
    return cli(
        "sites",
        "--data",
        "data",
        "--plant-mw",
        20,
        "--count",
        2,
        "--spacing",
        "5km",
        "-o",
        "out",
        *more,
    )


def test_everything_is_fetched_once_and_used(server, cli):
    assert "MB" in cli("fetch", "all", "-o", "data", *SOROTI).stdout
    assert assert_holds("data/dem.tif", services.height) == pytest.approx(1 / 1200)
    assert assert_holds("data/landcover.tif", services.cover) == pytest.approx(1 / 1500)
    assert_holds("data/atlas.tif", services.sunshine)
    assert gpd.read_file("data/parks.geojson").geometry[0].area == pytest.approx(0.007 - 0.0001)
    assert gpd.read_file("data/substations.geojson")["kv"].tolist() == [132]
    assert not [path for path in Path("cache").iterdir() if path.is_dir()]
    server.seen.clear()
    cli("fetch", "all", "-o", "data", *SOROTI)
    assert not server.seen
    assert "Warning" not in search(cli).stderr
    assert_sound("out")

    # The same line with a reach takes the folder's place, and is not charged twice.
    plan = ug.sites(data="data", near="data/grid.geojson@3km", top_percent=100)
    assert [c for c in plan.zones if c.startswith("distance")] == [
        "distance_grid_km",
        "distance_roads_km",
    ]
    assert plan.zones["distance_grid_km"].max() < 3
    wider = ug.sites(data="data", region="Eastern", model="calibrated")
    assert any("Fetched for less" in warning for warning in wider.warnings)


@pytest.mark.parametrize(
    ("what", "whole"), [("atlas", services.atlas_zip), ("dem", lambda: services.dem_tile(0, 32))]
)
def test_only_the_part_needed_is_downloaded(server, cli, what, whole):
    cli("fetch", what, "-o", "one.tif", "--district", "Kampala")
    assert server.sent < len(whole()) / 2


def test_a_broken_download_goes_on_where_it_stopped(server, cli):
    cli("fetch", "dem", "-o", "first", *SOROTI)
    whole, server.sent = server.sent, 0
    server.faults["N01_00_E033"] = [None] * 6 + [(503, "")] * 4
    assert "N01_00_E033_00_DEM.tif" in cli("fetch", "dem", *SOROTI, code=2).stderr
    assert not Path("data/dem.tif").exists() and server.sent > whole / 5
    cli("fetch", "dem", *SOROTI)
    assert server.sent < whole + 200_000
    assert Path("data/dem.tif").read_bytes() == Path("first/dem.tif").read_bytes()


@pytest.mark.parametrize("fault", ["cut", "no ranges"])
def test_a_poor_server_still_gives_the_right_cells(server, cli, fault):
    server.faults["DEM"] = [fault] * 999
    cli("fetch", "dem", *SOROTI)
    assert_holds("data/dem.tif", services.height)
    assert not server.waits


@pytest.mark.parametrize(
    ("what", "word", "faults", "said"),
    [
        ("dem", "DEM", [(403, "")], "HTTP 403"),
        ("dem", "DEM", [(200, b"<html>Sign in")], "sign-in page"),
        ("dem", "DEM", [None, "changed"], "changed on the server"),
        ("atlas", "signed", [(200, b"<html>Sign in")], "sign-in page"),
        ("atlas", "Uganda", [(200, []), (404, "")], "GEOTIFF.zip"),
        ("parks", "boundary", [(200, {"elements": [], "remark": "runtime error: slow"})], "slow"),
        ("parks", "boundary", [(200, {"elements": []})], "is empty"),
    ],
)
def test_a_bad_reply_is_neither_saved_nor_cached(server, cli, what, word, faults, said):
    server.faults[word] = list(faults)
    assert said in cli("fetch", what, *SOROTI, code=2).stderr
    assert not list(Path("data").glob("*"))
    cli("fetch", what, *SOROTI)


@pytest.mark.parametrize("faults", [[(404, "")], [(200, [])], [(200, b"<html>")], [(500, "")] * 4])
def test_without_the_atlas_list_the_usual_file_is_tried(server, cli, faults):
    server.faults["Uganda"] = list(faults)
    cli("fetch", "atlas", "--district", "Kampala")
    assert_holds("data/atlas.tif", services.sunshine)


def test_one_failed_service_spares_the_rest(server, cli):
    server.faults["DEM"] = [(500, "")] * 4
    assert "Saved: " in cli("fetch", "all", *SOROTI, code=2).stderr
    assert len(list(Path("data").iterdir())) == 6
    assert "has no dem" in search(cli, "--only=tables").stderr


def test_files_from_a_browser_work_as_they_are(server, cli):
    server.faults[""] = [(403, "")] * 8
    addresses = re.findall(r"https?://\S+", cli("fetch", "all", *SOROTI, code=2).stderr)
    Path("data").mkdir()
    for i, address in enumerate(addresses):
        if address.startswith(services.TURBO):
            services.export_from_turbo(server, address, Path("data", f"export ({i}).json"))
            continue
        assert address.startswith(server.url)
        name = Path(urlsplit(address).path).name
        Path("data", name).write_bytes(
            requests.get(address, headers={"User-Agent": "Mozilla"}).content
        )
    search(cli, *SOROTI)
    assert_sound("out")
    server.seen.clear()
    for what in ("atlas", "dem", "landcover"):
        cli("fetch", what, *SOROTI)
    assert not server.seen
    before = pd.read_csv("out/plants.csv")
    search(cli, "--only=tables")
    assert pd.read_csv("out/plants.csv")["lon"].tolist() == pytest.approx(before["lon"], abs=1e-3)


OUT_OF_SERVICE = {
    "construction:power={} construction:voltage=400000": "construction",
    "power=construction construction={} voltage=400000": "construction",
    "power=construction construction:power={} voltage=400000": "construction",
    "power={} status=under_construction voltage=400000": "construction",
    "proposed:power={} voltage=400000": "proposed",
    "power=proposed proposed={} proposed:voltage=400000": "proposed",
    "planned:power={} voltage=400000": "planned",
    "disused:power={} voltage=400000": "disused",
    "power={} disused=yes voltage=400000": "disused",
}


def tags_of(text):
    return dict(tag.split("=") for tag in text.split())


@pytest.mark.parametrize("route", ["fetch", "browser"])
def test_the_grids_voltage_and_status_reach_the_search(server, cli, route):
    """The line in service is of 132 kV, whatever it may become, and the nearer ones are idle."""
    line = "power=line voltage=132000 proposed:voltage=400000 name=Live"
    station = "power=substation voltage:primary=132000 voltage:secondary=33000 name=Live"
    server.features = [
        services.way((33, 1.5), (34.5, 1.5), tags=tags_of(line)),
        {"type": "node", "lon": 33.6, "lat": 1.5, "tags": tags_of(station)},
        services.way((33, 1.6), (34, 1.6), tags=tags_of("power=construction construction=plant")),
    ]
    for number, text in enumerate(OUT_OF_SERVICE):
        lat = 1.6 + number / 30
        server.features += [
            services.way((33, lat), (34.5, lat), tags=tags_of(text.format("line"))),
            {"type": "node", "lon": 33.6, "lat": lat, "tags": tags_of(text.format("substation"))},
        ]
    files = ["data/grid.geojson", "data/substations.geojson"]
    if route == "fetch":
        cli("fetch", "grid", *SOROTI)
    else:
        files = ["export.json", "export (1).json"]
        server.faults["power"] = [(406, "")] * 2
        addresses = re.findall(r"https://\S+", cli("fetch", "grid", *SOROTI, code=2).stderr)
        for address, file in zip(addresses, files, strict=True):
            services.export_from_turbo(server, address, Path(file))
    for file in files:
        features = read_vector(file)
        assert features["status"].tolist() == ["", *OUT_OF_SERVICE.values()]
        assert features["kv"].tolist() == [132] + [400] * len(OUT_OF_SERVICE)

    def connections(*grid):
        flags = [part for file in grid for part in ("--grid", file)]
        cli("sites", *SOROTI, *flags, "--plant-mw", 50, "--count", 2, "--only", "tables", "-o", "o")
        return pd.read_csv("o/plants.csv")

    plants = connections(*files)
    assert set(plants["connection"]) == {"Live"} and set(plants["connection_kv"]) == {132}
    if route == "fetch":
        plants = connections(f"{files[0]}|where=status='proposed'")
        assert set(plants["connection_kv"]) == {400}


def test_a_track_that_was_a_line_is_not_fetched_as_one(server, cli):
    tags = tags_of("highway=track disused:power=line")
    server.features.append(services.way((33, 1.6), (34, 1.6), tags=tags))
    cli("fetch", "grid")
    assert read_vector("data/grid.geojson")["kind"].tolist() == ["line"]


def test_a_district_with_no_grid_gets_a_warning_and_no_file(server, cli):
    server.features = []
    assert "has no grid within 50 km" in cli("fetch", "grid", *SOROTI).stderr
    assert not list(Path("data").glob("*"))


def test_a_file_of_the_users_own_is_not_replaced(server, cli):
    Path("parks.geojson").write_text("mine")
    assert "would be lost" in cli("fetch", "parks", "-o", "parks.geojson", code=2).stderr
    assert Path("parks.geojson").read_text() == "mine"


def test_provenance_of_format_1_still_selects_and_credits(cli):
    about = {
        "format_version": 1,
        "credit": "Its maker",
        "bounds": [32, 0, 33, 1],
        "region": [],
        "district": ["Kampala"],
    }
    park = json.dumps(
        {
            "type": "Feature",
            "properties": {},
            "geometry": shapely.box(32.5, 0, 32.55, 1).__geo_interface__,
        }
    )
    start = f'{{"type":"FeatureCollection","ugsolar":{json.dumps(about)},"features":['
    Path("parks.geojson").write_text(f"{start}\n{park}\n]}}")
    plan = ug.sites(data=".")
    assert plan.parks_excluded and plan.resource.districts["district"].tolist() == ["Kampala"]
    assert "Its maker" in json.loads(Path(plan.save("out"), "run.json").read_bytes())["sources"]
