"""Off-grid systems, against a plain hourly loop, measured weather and a real load."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely
from conftest import grid, plain_balance

import ugsolar_gis as ug
from ugsolar_gis import bundle
from ugsolar_gis.jobs.offgrid.generated_weather import climates_at, generated_yields
from ugsolar_gis.options.groups import Panel
from ugsolar_gis.resources.model_resource import ModelResource
from ugsolar_gis.solar.array import Mount
from ugsolar_gis.solar.balance import make_duty, unmet_energy
from ugsolar_gis.solar.equipment import OFF_GRID_LOSSES

SOROTI = {"lat": 1.72469, "lon": 33.622}
ARUA = {"lat": 3.041, "lon": 31.053, "tilt": 5}
ARUA_HOURS = "series/pvgis_hourly_arua_2019.csv"
MINIGRID = "loads/agoro_minigrid.csv"


def one(*place, **given):
    return ug.size(*place, **given).iloc[0]


def array_over_load(days, **given):
    return one(load=100, battery=100 * days, margin=0, **given)["yield_kwh"] / 100


@pytest.mark.parametrize(("chemistry", "round_trip"), [("lithium", 0.9), ("lead-acid", 0.8)])
def test_real_hours_and_a_real_load_balance_as_a_plain_loop(shared, chemistry, round_trip):
    watts = pd.read_csv(shared / ARUA_HOURS, skiprows=10, nrows=8760)["P"].to_numpy()
    made = 40 * np.roll(watts, 3) / 1000  # from UTC to local time
    load = pd.read_csv(shared / MINIGRID)["load"].to_numpy()
    files = {"weather": shared / ARUA_HOURS, "profile": shared / MINIGRID}
    ours = one(pv=40, battery=90, losses=14, chemistry=chemistry, **files)
    unmet, grown = (plain_balance(made, load * k, 90, round_trip) for k in (1, 1.2))
    assert ours["short_days_pct"] == pytest.approx(100 * np.mean(unmet > 0))
    assert ours["short_days_plus20_pct"] == pytest.approx(100 * np.mean(grown > 0))
    assert ours["short_feb_pct"] == pytest.approx(100 * np.mean(unmet[31:59] > 0))
    assert ours["unmet_pct"] == pytest.approx(100 * unmet.sum() / load.sum(), rel=1e-4)
    assert ours["yield_kwh"] == pytest.approx(made.sum() / 365, rel=1e-5)
    assert 3 < ours["short_days_pct"] < 50


def test_a_steep_panel_in_amsterdam_needs_what_pvlib_says(shared):
    ours = one(weather=shared / "series/amsterdam.epw", load=10, battery=15, losses=10.7, margin=0)
    assert ours["pv_kwp"] == pytest.approx(33.8, rel=0.1)


@pytest.mark.parametrize(("days", "expected"), [(1, 1.74), (1.5, 1.37), (2, 1.27)])
def test_aruas_real_hours_give_the_reference_arrays(shared, days, expected):
    assert array_over_load(days, weather=shared / ARUA_HOURS) == pytest.approx(expected, rel=0.015)


@pytest.mark.parametrize(
    ("days", "expected"),
    [
        pytest.param(1, 1.74, marks=pytest.mark.xfail(strict=True, reason="14% low: see methods")),
        (1.5, 1.37),
        (2, 1.27),
    ],
)
def test_generated_hours_size_an_even_load_as_aruas_real_ones(days, expected):
    assert array_over_load(days, **ARUA) == pytest.approx(expected, rel=0.12)


@pytest.mark.parametrize(
    ("days", "low", "high"), [(1, 1.95, 2.21), (1.5, 1.57, 1.91), (2, 1.41, 1.83)]
)
def test_generated_hours_size_a_minigrid_as_aruas_real_ones(shared, days, low, high):
    ours = array_over_load(days, profile=shared / MINIGRID, **ARUA)
    assert 0.88 * low <= ours <= 1.12 * high


@pytest.mark.parametrize("days", [0.75, 1, 2])
def test_generated_days_size_as_sorotis_measured_ones_do(shared, days):
    measured = array_over_load(days, weather=shared / "ground/soroti_daily.csv")
    assert array_over_load(days, **SOROTI) == pytest.approx(measured, rel=0.1)
    if days == 1:  # the reference figure has no tilt, which costs July 2%
        assert measured == pytest.approx(1.44, rel=0.06)


def test_the_default_design_is_no_knife_edge_at_any_town():
    towns = shapely.get_coordinates(bundle.towns()[1])
    designs = ug.size(towns[:, 1], towns[:, 0], load=10)
    resource = ModelResource(ug.load_model(), Panel(losses=OFF_GRID_LOSSES))
    climates = climates_at(resource, designs.assign(model_region=""))
    at_night = (np.arange(24) < 6) | (np.arange(24) >= 18)
    for design in designs.itertuples():
        pv = generated_yields(climates[design.Index], Mount())
        for load, battery, night in ((11, 1, 0.5), (10, 0.9, 0.5), (10, 1, 0.6)):
            hours = np.broadcast_to(load * np.where(at_night, night, 1 - night) / 12, pv.shape)
            duty = make_duty(pv, hours, 0.9)
            unmet = unmet_energy(duty, design.pv_kwp, battery * design.battery_kwh)
            assert np.mean(unmet > 0) <= 0.05, (design.district, load, battery, night)
    assert designs["short_days_plus20_pct"].max() <= 2


def test_a_village_design_stands_a_real_minigrid_in_real_weather(shared):
    design = one(3.041, 31.053, profile="village", load=105)
    files = {"weather": shared / ARUA_HOURS, "profile": shared / MINIGRID}
    replayed = one(pv=design["pv_kwp"], battery=design["battery_kwh"], **files)
    assert replayed["short_days_pct"] <= 2
    assert design["inverter_kw"] >= pd.read_csv(shared / MINIGRID)["load"].max()


def test_the_four_questions_agree_and_no_neighbour_is_cheaper():
    def size(**given):
        return one("Gulu", load=100, module_watts=5, **given)

    best = size()
    assert 1.8 < best["short_days_plus20_pct"] <= 2 and best["short_days_pct"] < 1
    assert size(battery=best["battery_kwh"])["pv_kwp"] == pytest.approx(best["pv_kwp"], rel=0.01)
    assert min(size(pv=best["pv_kwp"] * k)["cost_usd"] for k in (0.85, 1.15)) > best["cost_usd"]
    smaller = size(pv=0.65 * best["pv_kwp"], battery=best["battery_kwh"])
    by_month = smaller.filter(regex=r"short_\w{3}_pct").astype(float)
    assert smaller["short_days_pct"] == pytest.approx(by_month.mean(), rel=0.03)
    assert smaller["short_days_pct"] > 4 and by_month.idxmax()[6:9] in ("jun", "jul")


def test_a_margin_is_more_load_and_leaves_an_offer_alone():
    grown, plain = one("Lira", load=10, margin=50), one("Lira", load=15, margin=0)
    sizes = ["pv_kwp", "battery_kwh", "inverter_kw"]
    assert grown[sizes].tolist() == plain[sizes].tolist() and grown["load_kwh"] == 10
    offer = ug.size("Lira", load=10, pv=4, battery=7, margin=50)
    later = one("Lira", load=12, pv=4, battery=7)["short_days_pct"]
    assert offer["short_days_plus20_pct"].item() == later > offer["short_days_pct"].item()
    assert f"{later:.1f}% with 20% more load" in " ".join(offer.attrs["notes"])


def test_the_yield_is_a_points_with_the_losses_of_a_small_system():
    system, place = one("Moroto", load=5, pv=2, battery=5), ug.point("Moroto", losses=0)
    kept = 0.95 * 0.96 * 0.97 * 0.93 * 0.97
    assert system["yield_kwh"] == pytest.approx(2 * place["pv"].item() / 365 * kept, rel=1e-5)
    assert f"Default: {OFF_GRID_LOSSES:.1f}," in " ".join(ug.size.__doc__.split())


def test_the_purchase_is_what_a_spreadsheet_gives():
    row = one("Gulu", load=24, chemistry="lead-acid", module_watts=550, lifetime=12, pv_price=900)
    assert (row["modules"] - 1) * 0.55 < row["pv_kwp"] <= row["modules"] * 0.55
    assert row["inverter_kw"] == 1.5  # 1 kW, with 20% and then 25% more
    assert row["battery_nominal_kwh"] == pytest.approx(row["battery_kwh"] / 0.6)
    assert row["autonomy_days"] == pytest.approx(row["battery_kwh"] / 24)
    battery, inverter = 300 * row["battery_kwh"], 173 * 1.5
    assert row["cost_usd"] == pytest.approx(900 * 0.55 * row["modules"] + battery + inverter)
    discount = 1.1 ** -np.arange(13)
    replaced = battery * (discount[5] + discount[10]) + inverter * discount[10]
    lifetime = row["cost_usd"] * (1 + 0.02 * discount[1:].sum()) + replaced
    served = 24 * 365 * (1 - row["unmet_pct"] / 100) * discount[1:].sum()
    assert (row["lifetime_usd"], row["usd_per_kwh"]) == pytest.approx((lifetime, lifetime / served))


def test_health_centres_get_two_days_of_autonomy_unless_told_otherwise():
    assert one("Gulu", profile="HC III")["autonomy_days"] == pytest.approx(2.4, rel=0.01)
    assert one("Gulu", profile="HC III", autonomy=0)["autonomy_days"] < 1.7
    assert one("Gulu", load=5, autonomy=3, margin=0)["battery_kwh"] == 15
    offer = ug.size("Gulu", profile="HC III", pv=5, battery=8)
    assert "less than the 2 days" in " ".join(offer.attrs["notes"])


def test_a_pump_stores_water_and_needs_little_more_than_its_load():
    pump = one("Gulu", load=20, profile="pump")
    assert pump["battery_kwh"] == pump["battery_nominal_kwh"] == 0
    assert 1.2 < pump["yield_kwh"] / 20 < 1.6 and pump["short_days_plus20_pct"] <= 2
    assert one("Gulu", load=20, profile="pump", autonomy=0.5)["pv_kwp"] > 1.1 * pump["pv_kwp"]


def test_the_distance_to_the_grid_is_geodesic_and_to_lines_in_service():
    lines = [shapely.LineString([(x, 2), (x, 3)]) for x in (32.32, 32.301)]
    network = gpd.GeoDataFrame({"status": ["operational", "planned"]}, geometry=lines, crs=4326)
    rows = ug.size([2.5, 2.5, np.nan], [32.3, 33, 33], load=1, pv=1, battery=1, grid=network)
    metres = pyproj.Geod(ellps="WGS84").inv([32.3, 33], [2.5] * 2, [32.32] * 2, [2.5] * 2)[2]
    expected = [*np.divide(metres, 1000), np.nan]
    assert rows["distance_grid_km"].tolist() == pytest.approx(expected, rel=1e-3, nan_ok=True)
    assert "1 of 2 site(s) lie within 5 km" in " ".join(rows.attrs["notes"])


def test_a_list_is_sized_as_its_rows_are_alone(cli, tmp_path):
    (tmp_path / "clinics.csv").write_text(
        'Name,District,Daily load (Wh)\nA,Kabale,"12,000"\nB,Moroto,3 kWh\nC,Moroto,\nD,Nowhere,5\n'
    )
    done = cli("size", "--sites", "clinics.csv", "--battery", 15, "-o", "sized.csv")
    rows = pd.read_csv("sized.csv")
    assert rows["load_kwh"][:2].tolist() == [12, 3] and rows["pv_kwp"][2:].isna().all()
    alone = ug.size("Kabale district", load=12, battery=15)["pv_kwp"].item()
    assert rows["pv_kwp"][0] == pytest.approx(alone) and rows["Name"].tolist() == [*"ABCD"]
    assert rows["why_blank"].str[:7].tolist()[2:] == ["No load", "No coor"]
    assert "diesel" in done.stdout and "have no load" in done.stderr


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("load_kwh_day", 6),
        ("Load K Wh Day", 6),
        ("dailyLoadWh", 6000),
        ("Demand (watt-hours)", "6,000"),
        ("kWh per week", 42),
        ("Annual consumption, MWh", 2.1915),
    ],
)
def test_a_load_in_any_unit(header, cell):
    sites = pd.DataFrame({"name": ["Gulu"], header: [cell], "Peak load (kW)": [2]})
    assert ug.size(sites=sites, pv=2, battery=5)["load_kwh"].item() == pytest.approx(6)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"place": "Gulu"}, "No load is given"),
        ({"place": "Gulu", "load": 10, "battery": 4}, "must last the night"),
        ({"place": "Gulu", "load": 10, "pv": 1}, "No battery"),
        ({"place": "Gulu", "profile": "clinic"}, "Unknown `profile`"),
        ({"place": "Gulu", "profile": "pump"}, "No load is given"),
        ({"place": "Gulu", "profile": "pump", "load": 1, "battery": 1}, "takes no `battery`"),
        ({"place": "Gulu", "profile": "school", "night_share": 40}, "hours of its own"),
        ({"place": "Gulu", "load": 1, "margin": -1}, "`margin` must"),
        ({"place": "Gulu", "load": [1, 2]}, "2 values for 1 place"),
        ({"place": ["Gulu", "Lira"], "load": [1, -2]}, "`load` must"),
        ({"lat": 40, "lon": 0, "load": 1}, "outside the calibrated"),
        ({"sites": pd.DataFrame({"name": ["Gulu"], "load_kw": [2]})}, "is a power"),
        ({"sites": pd.DataFrame({"name": ["Gulu"], "load": ["a lot"]})}, "is not a load"),
        ({"sites": pd.DataFrame({"name": ["Gulu"], "kWh/month": ["1,200"]})}, "could be thousands"),
        (
            {"weather": pd.DataFrame({"month": range(1, 13), "ghi_kwh_m2_day": 5}), "load": 1},
            "Dull days",
        ),
    ],
)
def test_what_cannot_be_sized_is_explained(options, words):
    with pytest.raises(ug.UgsolarError, match=words):
        ug.size(**options)


def test_rasters_without_months_or_abroad_are_warned_of():
    with pytest.warns(ug.UgsolarWarning, match="dull season is missed"):
        ug.size(0.5, 32.5, raster=grid(np.full((2, 2), 5.0), 32, 1, 0.5), load=1, battery=1)
    with pytest.warns(ug.UgsolarWarning, match="those of Uganda"):
        ug.size(0.5, 2.5, raster=grid(np.full((2, 2), 5.0), 2, 1, 0.5), load=1, battery=1)
