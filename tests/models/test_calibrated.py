"""The default model against what it was, and was not, fitted to."""

import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
import xarray as xr
from conftest import ROOT, zones

import ugsolar_gis as ug
from rasters.seasons import fit_seasons
from rasters.year import fit_year
from ugsolar_gis import bundle
from ugsolar_gis.models import air, calibrated
from ugsolar_gis.models.chain import Places
from ugsolar_gis.solar.periods import MONTH_DAYS, MONTHS

ATLAS = "grids/gsa_ghi_annual_10arcmin.tif"
NORMALS = "grids/sunshine_normals_half_degree.tif"
SOROTI = 1.72469, 33.622
METHODS = (ROOT / "docs/methods.md").read_text(encoding="utf-8")


def test_months_average_to_the_year_and_worst_is_the_lowest():
    grid = ug.make_grid(zones(all=calibrated.DOMAIN), 0.05)
    months = np.array([ug.evaluate(grid, period=month.name).ghi for month in MONTHS])
    year = ug.evaluate(grid)
    assert np.average(months, 0, MONTH_DAYS) == pytest.approx(year.ghi.to_numpy(), 1e-12)
    assert ug.evaluate(grid, period="worst").ghi.to_numpy() == pytest.approx(months.min(axis=0))
    xr.testing.assert_allclose(year.kt, 0.52 * year.rsh + 0.2707 * np.cos(np.radians(year.lat)))


@pytest.mark.parametrize(
    "call", [lambda: ug.point(-6, 39), lambda: ug.solar_map(boundaries=zones(K=(35, 0, 38, 1)))]
)
def test_it_refuses_outside_its_domain(call):
    with pytest.raises(ug.UgsolarError, match="`raster`"):
        call()


def test_the_stated_error_is_the_held_out_one_of_the_bundled_fit(shared):
    year, stored = fit_year(shared / ATLAS), calibrated.fitted_parameters()
    assert len(stored["year"]) <= 40
    assert {tuple(row[:-1]): row[-1] for row in stored["year"]} == pytest.approx(
        year.coefficients, rel=1e-4
    )
    assert year.scores == stored["held_out"]
    assert ug.load_model().error == year.scores["rmse"] <= 0.09
    assert year.scores["district_rank_correlation"] >= 0.97
    for name in ("rmse", "rmse_rough", "rmse_level", "rmse_abroad", "district_rank_correlation"):
        assert f"{year.scores[name]:.3f}" in METHODS


def test_the_atlas_does_not_pass_for_an_independent_test(shared):
    result = ug.validate(shared / ATLAS)
    ours, papers = result.metrics.itertuples()
    assert ours.rmse < ours.held_out_rmse and ours.fitted_to == "Global Solar Atlas"
    assert [w.split()[0] for w in result.warnings if "NOT an independent" in w] == ["calibrated"]
    assert (papers.rmse, papers.mbe, papers.district_rank_correlation) == pytest.approx(
        (0.48, 0.08, 0.27), abs=0.01
    )
    assert not papers.fitted_to and ug.load_model("published").error == round(papers.rmse, 3)
    assert f"{papers.rmse:.3f}" in METHODS


def test_soroti_which_no_fit_has_seen(shared, tmp_path):
    days = pd.read_csv(shared / "ground/soroti_daily.csv", parse_dates=["date"])
    observed = days.groupby(days["date"].dt.month)["ghi_kwh_m2_day"].mean().to_numpy()
    year, *months = ug.point(*SOROTI, monthly=True)["ghi"]
    rmse = np.sqrt(np.mean((months - observed) ** 2))
    assert year == pytest.approx(np.average(observed, weights=MONTH_DAYS), rel=0.03)
    assert rmse <= 0.25 and np.argmin(months) == np.argmin(observed)
    assert ug.load_model().seasonal_error == pytest.approx(rmse / observed.mean(), abs=0.001)
    measured = ug.validate(shared / "ground/soroti_daily.csv", "calibrated").metrics
    assert measured["monthly_rmse"].item() == pytest.approx(rmse, abs=0.005)

    # The network has a station on the same spot; whatever it reads changes nothing.
    network = pd.read_csv(shared / "ground/katongole_2023_monthly.csv")
    network.loc[network["location"].str.startswith("Soroti"), "Jul"] = 1
    network.to_csv(tmp_path / "network.csv")
    sse = shared / "grids/nasa_sse6_ghi_monthly_1deg.tif"
    seasons = fit_seasons(sse, shared / NORMALS, tmp_path / "network.csv", SOROTI)
    stored = calibrated.fitted_parameters()
    assert seasons.coefficients == pytest.approx(np.array(stored["seasonal"]), abs=1e-6)
    assert seasons.scores == stored["seasons_in_sample"]
    for share in (*seasons.scores.values(), ug.load_model().seasonal_error):
        assert f"{share:.1%}" in METHODS


def test_the_northern_seasons_follow_the_sunshine_normals(shared):
    """In-sample, as the normals have a quarter of the weight. FAO-56 turns them into GHI."""
    towns = ug.point(["Gulu", "Arua", "Kitgum", "Lira", "Moroto"], monthly=True)
    months = towns[towns["period"] != "annual"]
    with rasterio.open(shared / NORMALS) as normals:
        spots = months[["lon", "lat"]].drop_duplicates().to_numpy()
        sunshine = np.array(list(normals.sample(spots))) / 1000
    ghi, kt = (months[name].to_numpy().reshape(-1, 12) for name in ("ghi", "kt"))
    ours, theirs = (
        values / np.average(values, 1, MONTH_DAYS)[:, None]
        for values in (ghi, (0.25 + 0.5 * sunshine) * ghi / kt)
    )
    assert np.sqrt(np.mean((ours - theirs) ** 2, axis=1)).max() <= 0.045


def test_the_field_has_no_false_peak_blocks_or_shorelines():
    assert ug.solar_map(variable="ghi", only="tables").regions["max"].max() <= 6.4
    # From Masaka to Tororo: low relief, two edges of GLDAS's blocks and Lake Victoria's shore.
    ghi = ug.evaluate(ug.make_grid(zones(strip=(31.5, -0.8, 34, 0.6)), 0.01)).ghi
    lakes = shapely.union_all(bundle.features("lakes")[1])
    assert 0.2 < shapely.contains_xy(lakes, *np.meshgrid(ghi.lon, ghi.lat)).mean() < 0.8
    assert max(np.abs(ghi.diff(axis)).max() for axis in ("lat", "lon")) < 0.02  # in a kilometre


def test_air_cools_with_height_and_changes_with_the_month():
    def months(lat, lon):
        return [air.air_temperature(Places(np.array(lat), np.array(lon), m)) for m in MONTHS]

    # Kasese, at 960 m, lies 30 km from the Rwenzori's crest, which is above 3,000 m.
    assert 13 < np.mean(months(0.18, 30.1)) - np.mean(months(0.38, 29.88)) < 20
    gulu = months(2.78, 32.28)  # hot in the dry season, cool in the rains
    assert np.argmax(gulu) + 1 in (2, 3) and np.argmin(gulu) + 1 in (7, 8) and np.ptp(gulu) > 3
