"""Connections to the grid, against closed forms on synthetic networks."""

import re
from pathlib import Path
from xml.etree import ElementTree

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from conftest import grid, layer, zones
from pyproj import Geod

import ugsolar_gis as ug

GEOD = Geod(ellps="WGS84")
KM_EAST = 111.315  # in a degree at 0.5° N
CELL = 0.04  # km, of the working grid on the strip
WORKS = 75_970  # USD/MW
# A strip 110 km long that is sunnier to the east, with a substation at its western end.
STRIP = {
    "raster": grid(np.tile(np.linspace(4, 6, 200), (8, 1)), 20, 0.52, 0.005),
    "boundaries": zones(A=(20, 0.48, 21, 0.52)),
    "air_temperature": 25,
    "max_area": 1e5,
}


def station(lon=20.0, kv="132/33", name="Home", **fields):
    return layer(shapely.Point(lon, 0.5)).assign(name=name, voltage=kv, **fields)


def line(kv, west=20.0, east=21.0, lat=0.5, name="Feeder", **fields):
    shape = shapely.LineString([(west, lat), (east, lat)])
    return layer(shape).assign(name=name, voltage=kv, **fields)


def search(megawatts, *layers, **options):
    return ug.sites(plant_mw=megawatts, grid=list(layers), **{"count": 1, **STRIP, **options})


def km_from_home(plant):
    return GEOD.inv(20, 0.5, plant["lon"], plant["lat"])[2] / 1000


def test_20_mw_passes_a_sunnier_11_kv_line_and_a_long_feeder_for_the_substation():
    plant = search(20, station(), line("33 kV"), line("11 kV", 20.9, lat=0.51)).plants.iloc[0]
    assert plant[["connection", "connection_kind", "connection_kv"]].tolist() == [
        "Home",
        "substation",
        33,
    ]
    assert plant["connection_km"] == pytest.approx(km_from_home(plant), rel=1e-4)
    assert 0.389 + 0.13 < plant["connection_km"] < 0.8  # clear of the yard and the feeder
    spur = 150_000 * plant["connection_km"]  # 20 MW needs two circuits
    assert plant["connection_usd"] == pytest.approx(spur + 250_000 + 20 * WORKS)
    yearly = (18e6 + plant["connection_usd"]) * 0.1 / (1 - 1.1**-25) + 300_000
    assert plant["lcoe_usd_mwh"] == pytest.approx(yearly / (20 * plant["pv"]))


def test_a_free_spur_runs_towards_the_sun_as_far_as_two_circuits_may():
    plant = search(20, station(kv="33 kV"), connection_cost=0).plants.iloc[0]
    assert 16 < plant["connection_km"] <= 2 * 165 / 20


def test_half_a_megawatt_taps_the_feeders_sunny_end():
    plant = search(0.5, station(), line("33 kV")).plants.iloc[0]
    assert plant[["connection", "connection_kind", "connection_kv"]].tolist() == [
        "Feeder",
        "line",
        33,
    ]
    assert km_from_home(plant) > 110 and plant["connection_km"] < 0.0616 + 0.03 + 3 * CELL
    assert plant["connection_usd"] == pytest.approx(
        1e5 * plant["connection_km"] + 50_000 + WORKS / 2
    )


@pytest.mark.parametrize(
    ("kv", "megawatts", "rise", "mw_km"), [(33, 3, 5, 165), (33, 3, 2.5, 82.5), (11, 1, 5, 18.33)]
)
def test_a_tap_goes_as_far_as_the_voltage_allows(kv, megawatts, rise, mw_km):
    found = search(megawatts, station(), line(kv), voltage_rise=rise, bay_cost=1e9)
    plant = found.plants.iloc[0]
    assert plant["connection_kind"] == "line"
    way = (plant["lon"] - 20) * KM_EAST + plant["connection_km"]
    assert way == pytest.approx(mw_km / megawatts, abs=0.25)


def test_a_transmission_line_needs_a_new_station_and_a_reach_limits_the_spur():
    plant = search(20, line("132 kV"), station_cost=2e6).plants.iloc[0]
    assert plant["connection_usd"] == pytest.approx(2e5 * plant["connection_km"] + 2e6 + 20 * WORKS)
    assert (
        4.4 < search(20, (station(), 5000), connection_cost=0).plants["connection_km"].item() <= 5
    )


def test_a_small_substation_takes_no_more_than_its_own_feeder():
    far = station(20.9, "33/11", "Far")
    assert search(5, station(), far).plants["connection"].item() == "Home"
    assert search(1, station(), far).plants["connection"].item() == "Far"
    # Nor does it feed the 33 kV line that it hangs on.
    assert search(5, station(), far, line(33), bay_cost=1e9).plants["lon"].item() < 20.3


def test_nothing_is_placed_where_nothing_can_take_it(tmp_path):
    found = search(20, line("11 and 33 kV"))
    assert found.plants.empty and found.zones["lcoe_usd_mwh"].isna().all()
    assert any("the most is 8.25 MW" in warning for warning in found.warnings)  # 165 over 20 km
    assert any("assumed to be 20 km" in note for note in found.notes)
    assert "connection_kv" in pd.read_csv(found.save(tmp_path, "gpkg") / "plants.csv")


def test_zones_follow_the_same_rule(tmp_path):
    found = ug.sites(grid=[station(), line(33)], top_percent=100, **STRIP | {"max_area": 1.5})
    table = found.zones
    taps = table[table["connection_kind"] == "line"]
    way = taps.apply(km_from_home, axis=1)
    assert len(taps) > 20 and 150 < (taps["capacity_mw"] * way).max() <= 165
    assert set(table["connection"][table["lon"] > 20.7]) == {"Home"}
    cut_off = ug.sites(grid=line(11), top_percent=100, **STRIP)
    assert "cannot take the whole capacity of 1 of the 1" in cut_off.findings[0]
    assert "No connection" in (cut_off.save(tmp_path) / "report.html").read_text(encoding="utf-8")


def test_unknown_voltages_are_assumed_and_said():
    bare = layer(shapely.LineString([(20.5, 0.51), (21, 0.51)]))
    found = search(20, station(), bare)
    assert found.plants["connection"].item() == "Home"
    assert any("1 of 1 line(s) state no voltage" in n and "33 kV" in n for n in found.notes)
    alone = search(20, bare)
    assert alone.plants["connection_kv"].item() == 132 and "NOT SCREENED" in " ".join(
        alone.warnings
    )
    assert search(20, bare, unknown_kv=33).plants.empty


def test_near_keeps_its_meaning_and_suggests_the_grid():
    found = ug.sites(near=line("11 kV"), plant_mw=20, count=1, **STRIP)
    plant = found.plants.iloc[0]
    assert plant["lon"] > 20.99 and "connection" not in plant
    assert plant["connection_usd"] == pytest.approx(1e5 * plant["distance_layer_km"])
    assert any("Give it with `grid`" in warning for warning in found.warnings)


@pytest.mark.parametrize("setback", [30, 250])
def test_footprints_stand_clear_of_a_tangle_of_lines_and_roads(setback):
    random = np.random.default_rng(0)
    ends = random.uniform((20.9, 0.47), (21, 0.53), (2, 14, 2, 2))
    lines, roads = (layer(*shapely.linestrings(each)) for each in ends)
    found = search(1, lines.assign(kv=33), near=roads, count=30, spacing=0, setback=setback)
    plants, everything = found.plants.to_crs(32634), pd.concat([lines, roads]).to_crs(32634)
    gaps = plants.distance(everything.union_all())
    assert len(plants) == 30 and setback <= gaps.min() < setback + 2000 * CELL


def test_the_search_finds_what_trying_every_cell_would():
    from ugsolar_gis.geo.frame import Frame
    from ugsolar_gis.jobs.siting.choosing import Pricing, Separation, choose_cheapest_cells

    frame = Frame(20, 0.3, 0.001, 0.001, 300, 250)
    allowed = np.random.default_rng(0).random((300, 250)) < 0.3

    def cost(lon, lat):  # changes by less than 1.3 a km
        return np.sin(100 * lon) + np.cos(91 * lat) + lon

    pricing = Pricing(cost, lambda lon, lat, km: cost(lon, lat) - 1.3 * km)
    found = choose_cheapest_cells(allowed, frame, pricing, Separation(3, 0.5), 500)
    lon, lat = (axis[allowed] for axis in np.meshgrid(frame.lon, frame.lat))
    expected = []
    while len(lon):
        best = cost(lon, lat).argmin()
        expected.append((lon[best], lat[best]))
        far = GEOD.inv(lon, lat, *np.full((len(lon), 2), expected[-1]).T)[2] >= 3000
        lon, lat = lon[far], lat[far]
    assert len(found) > 50 and found == pytest.approx(np.array(expected))


def test_each_plant_has_a_page_and_phones_get_plain_placemarks(tmp_path):
    found = search(20, station(name="A <b>"), line(33), count=2, spacing="3km")
    assert "share a connection: A <b> (1, 2)" in " ".join(found.findings)
    folder = found.save(tmp_path)
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert not re.search("SPP|[Cc]oncentrated|A <b>", page)
    sections = re.findall(r'<section class="plant".*?</section>', page, re.DOTALL)
    for section, plant in zip(sections, found.plants.itertuples(), strict=True):
        assert "A &lt;b&gt;: a bay at the substation, at 33 kV" in section
        assert f"{round(18e6 + plant.connection_usd, -3):,.0f}" in section
        p90 = re.search(r"P90, GWh a year</dt><dd>([\d.]+)<", section)[1]
        assert float(p90) == pytest.approx(plant.energy_p90_gwh, rel=0.025)
        assert "wetland, settlements" in section
    marks = ElementTree.parse(folder / "plants.kml").findall(".//{*}Placemark")
    shapes = [mark[-1].tag.rpartition("}")[2] for mark in marks]
    assert shapes == ["Point"] * 2 + ["LineString"] * 4
    lengths = gpd.read_file(folder / "spurs.geojson").to_crs(32634).length / 1000
    assert lengths.tolist() == pytest.approx(found.plants["connection_km"].tolist(), rel=1e-3)


def test_the_solar_map_of_a_search_is_whole():
    options = {"district": "Gulu", "resolution": 0.05, "top_percent": 100}
    theirs, ours = ug.solar_map(**options), ug.sites(plant_mw=20, **options).resource
    pd.testing.assert_frame_equal(ours.bands, theirs.bands)
    pd.testing.assert_frame_equal(ours.districts, theirs.districts)


def test_five_real_sites_stand_by_substations(shared, cli):
    layers = shared / "layers"
    lines = layers / "Distribution_Lines_2016_Operational.shp"
    grids = [f"--grid={path}" for path in (lines, layers / "substations.csv")]
    flags = "--region=Eastern", "--plant-mw=20", "--only=tables,vectors", "--explain"
    done = cli("sites", *flags, *grids)
    plants = gpd.read_file(Path("ugsolar-sites/plants.geojson")).to_crs(32636)
    assert set(plants["connection_kind"]) == {"substation"} and plants["connection"][0] == "Opuyo"
    assert plants.distance(gpd.read_file(lines).to_crs(32636).union_all()).min() >= 30
    assert "2 'planned'" in done.stdout


def test_a_plant_keeps_off_a_line_that_is_being_built():
    first = search(20, station()).plants.geometry[0]
    across = layer(shapely.LineString([(first.centroid.x, 0.4), (first.centroid.x, 0.6)]))
    moved = search(20, station(), across.assign(status="Under construction")).plants.geometry[0]
    assert moved.distance(across.geometry[0]) * KM_EAST >= 0.03


def test_plants_on_pieces_of_one_feeder_are_said_to_share_it():
    pieces = [line("33 kV", 20 + i / 20, 20.05 + i / 20, name=f"Piece {i}") for i in range(4)]
    plan = search(2, station(), *pieces, count=3, spacing="6km")
    assert plan.plants["connection"].nunique() == 3
    assert "may share a connection" in " ".join(plan.findings)


def test_a_long_spur_past_a_weak_line_is_explained():
    plan = search(20, station(19.7), line("33 kV"))
    assert plan.plants["connection_km"][0] > 33 and "pass nearer parts" in " ".join(plan.findings)


def test_a_substation_with_its_coordinates_exchanged_is_named():
    astray = layer(shapely.Point(0.5, 20.5)).assign(name="Astray", voltage="132/33")
    assert "Astray lie far away" in " ".join(search(20, station(), astray).warnings)


def test_a_plant_where_a_raster_has_no_data_is_named():
    flat_west = grid(np.full((8, 100), 1000.0), 20, 0.52, 0.005)
    plan = ug.sites(plant_mw=20, count=1, dem=flat_west.assign_attrs(units="m"), **STRIP)
    assert plan.plants["lon"][0] > 20.5 and "NOT checked there" in " ".join(plan.findings)


def test_parks_that_are_filtered_are_warned_of(tmp_path):
    boxes = layer(shapely.box(20.1, 0.4, 20.2, 0.6), shapely.box(20.8, 0.4, 21, 0.6))
    boxes.assign(kind=["CFR", "NP"]).to_file(tmp_path / "parks.gpkg")
    plan = ug.sites(exclude=f"{tmp_path}/parks.gpkg|where=kind='CFR'", **STRIP)
    assert "ONLY SOME PARKS" in plan.warnings[0]


def test_zones_on_one_substation_are_not_to_be_added_up():
    plan = ug.sites(grid=station(20.5), top_percent=100, **STRIP | {"max_area": 20})
    total = plan.zones["capacity_mw"].sum()
    assert f"zones, of {total:,.0f} MW in all, connect to Home." in " ".join(plan.findings)
