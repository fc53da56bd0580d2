"""A data folder goes by its files' contents, and accounts for every one."""

import json
from pathlib import Path

import geopandas as gpd
import numpy as np
import pytest
import shapely
from affine import Affine
from conftest import BOX_KM2, layer, write_tif, zones

import ugsolar_gis as ug

BOX = {
    "boundaries": zones(A=(32, 0, 33, 1)),
    "keep_water": True,
    "top_percent": 100,
    "only": "tables",
    "max_area": 1e5,
}
LINE = layer(shapely.LineString([(32.1, -1), (32.1, 2)]))
SQUARE = layer(shapely.box(32, 0, 32.25, 1))


@pytest.fixture
def data(cli):
    Path("data").mkdir()
    return Path("data")


def search(**options):
    return ug.sites(data="data", **BOX | options)


def removed(result):
    return result.exclusions["excluded_km2"].tolist()[:-1]


def warned(result, *words):
    return any(all(word in warning for word in words) for warning in result.warnings)


@pytest.mark.parametrize(
    ("name", "fields", "columns"),
    [
        ("waterways_lines", {}, []),
        ("power_lines", {"waterway": "river"}, []),
        ("lines", {"fclass": "stream"}, []),
        ("railway_grid", {"railway": "rail", "voltage": 25000}, []),
        ("water_distribution", {}, []),
        ("contour_lines", {"elev": 1100}, []),
        ("planned_transmission", {"kv": 132}, []),
        ("grid", {"highway": "primary"}, ["distance_roads_km"]),
        ("roads", {}, ["distance_roads_km"]),
        ("export", {"Voltage": "33 kV"}, ["distance_grid_km"]),
        ("along_the_highway", {"power": "line"}, ["distance_grid_km"]),
        ("Uganda lines", {}, ["distance_grid_km"]),
    ],
)
def test_lines_go_by_their_fields_before_their_name(data, name, fields, columns):
    LINE.assign(**fields).to_file(data / f"{name}.gpkg")
    result = search()
    assert [column for column in result.zones if column.startswith("distance")] == columns
    assert warned(result, "Not used", name) == (not columns)


@pytest.mark.parametrize("name", ["grid_cells", "roads", "power_plants"])
def test_the_shapes_must_agree_too(data, name):
    SQUARE.to_file(data / f"{name}.geojson")
    assert warned(search(), "Not used", name)


def test_substations_may_be_a_table_and_a_list_of_clinics_is_none(data):
    (data / "uetcl.csv").write_text("Name,kV,Lat,Lon\nHome,220/132,0.5,32.5")
    (data / "power_plants.csv").write_text("Name,kV,Lat,Lon\nDam,132,0.4,32.4")
    (data / "clinics.csv").write_text("Name,Lat,Lon\nA,0.4,32.4")
    result = search(plant_mw=20, count=1)
    assert result.plants["connection"].item() == "Home"
    assert warned(result, "clinics.csv", "power_plants.csv")


def test_one_reply_may_hold_parks_lines_and_rivers(data):
    def way(tags, *points):
        geometry = [{"lon": lon, "lat": lat} for lon, lat in points]
        return {"type": "way", "tags": tags, "geometry": geometry}

    elements = [
        way({"waterway": "river"}, (32.5, 0), (32.5, 1)),
        way({"power": "line", "voltage": "132000"}, (33, 0), (33, 1)),
        way({"boundary": "national_park"}, *SQUARE.geometry[0].exterior.coords),
    ]
    (data / "interpreter").write_text(json.dumps({"elements": elements}))
    result = search()
    assert removed(result) == pytest.approx([BOX_KM2 / 4]) and result.parks_excluded
    assert result.zones["distance_grid_km"].item() == pytest.approx(0.375 * 111.3, rel=0.01)


def test_two_files_of_a_kind_are_not_merged_or_chosen_in_silence(data):
    SQUARE.to_file(data / "parks.gpkg")
    SQUARE.translate(0.5).to_frame("geometry").assign(IUCN_CAT="II").to_file(data / "b.gpkg")
    write_tif(data / "ghi_coarse.tif", np.full((2, 2), 5.0), unit="kWh/m2/day")
    write_tif(data / "ghi_fine.tif", np.full((8, 8), 6.0), unit="kWh/m2/day")
    result = search()
    assert removed(result) == pytest.approx([BOX_KM2 / 2]) and set(result.zones["ghi"]) == {6}
    assert warned(result, "used together", "b.gpkg", "parks.gpkg")
    assert warned(result, "ghi_fine.tif is used, and not ghi_coarse.tif")


@pytest.mark.parametrize(
    ("name", "classes", "share"),
    [
        ("landcover", [10, 40, 30, 90], 0.5),
        ("ESA WorldCover clip", [10, 10, 10, 10], 1),
        ("landcover", [10, 2, 11, 12], None),
        ("landcover", [10, 10, 10, 10], None),
        ("land_cover_globeland30", [10, 20, 30, 80], None),
        ("worldcover", [10, 190, 210, 50], None),
    ],
)
def test_worldcovers_codes_are_only_for_worldcover(data, name, classes, share):
    write_tif(data / f"{name}.tif", [classes], dtype="uint8")
    result = search()
    assert removed(result) == pytest.approx([share * BOX_KM2] if share else [])
    assert warned(result, "Not used", name) == (share is None)
    assert any("Not checked" in n and "wetland" in n for n in result.notes) == (share is None)


@pytest.mark.parametrize(
    ("name", "value", "unit", "used"),
    [
        ("dem", 1200, None, True),
        ("dem_slope", 1200, None, False),
        ("dem_hillshade", 1200, None, False),
        ("dem", 35, None, False),
        ("elevation", 1200, "degree", False),
    ],
)
def test_heights_must_be_heights(data, name, value, unit, used):
    write_tif(data / f"{name}.tif", np.full((4, 4), value), unit=unit)
    result = search()
    assert ("slope over 20%" in set(result.exclusions["criterion"])) == used
    assert warned(result, "Not used", name) != used
    assert warned(search(dem=data / f"{name}.tif"), "as you asked") != used


@pytest.mark.parametrize("inner", [".", "Uganda_GISdata/LTAy"])
def test_an_unzipped_atlas_gives_its_ghi(data, inner):
    (data / inner).mkdir(parents=True, exist_ok=True)
    for name, value in {"DNI": 4.5, "GHI": 5.5, "OPTA": 3, "TEMP": 7, "ELE": 1100}.items():
        write_tif(data / inner / f"{name}.tif", np.full((4, 4), value))
    result = search()
    assert set(result.zones["ghi"]) == {5.5} and removed(result) == []


def test_adjacent_tiles_are_one_dem(data):
    for west, rise in ((32, 0), (32.5, 1000)):
        heights = 1000 + rise * np.tile(np.arange(50.0)[:, None], 25)
        write_tif(data / f"srtm_{west}.tif", heights, Affine(0.02, 0, west, 0, -0.02, 1))
    for result in (search(), ug.sites(dem="data/*.tif", **BOX)):
        assert removed(result)[0] == pytest.approx(BOX_KM2 / 2, rel=0.05)


def test_lines_of_the_folder_that_a_given_grid_replaces_are_named(tmp_path):
    lines = [shapely.LineString([(33.3, lat), (33.9, lat)]) for lat in (1.7, 1.9)]
    fields = {"voltage": [132_000] * 2, "status": ["operational", "planned"]}
    gpd.GeoDataFrame(fields, geometry=lines, crs=4326).to_file(tmp_path / "grid.geojson")
    whole = str(tmp_path / "grid.geojson")
    planned = f"{whole}|where=status='planned'"
    options = {"district": "Soroti", "resolution": 0.05, "only": "tables", "data": tmp_path}
    warning = "takes the place of"
    assert warning in " ".join(ug.sites(grid=planned, **options).warnings)
    assert warning not in " ".join(ug.sites(grid=[whole, planned], **options).warnings)
