"""The picture of a solar map: its colours, isodoses, hatching and footer."""

import matplotlib
import numpy as np
import pytest
import shapely
import xarray as xr
from conftest import write_tif, zones
from matplotlib.figure import Figure
from PIL import Image, ImageColor

import ugsolar_gis as ug
from ugsolar_gis.jobs.isodoses import thinning
from ugsolar_gis.outputs import footers, palette
from ugsolar_gis.outputs.colour_bar import lay_out_colour_bar
from ugsolar_gis.outputs.figures.map_page import write_footer
from ugsolar_gis.outputs.shading import make_shading

matplotlib.use("agg")
SQUARE = {"boundaries": zones(A=(32, 0, 33, 1)), "keep_water": True}


@pytest.fixture(scope="module")
def national():
    return ug.solar_map(resolution=0.02)


def values_along(field, line):
    lon, lat = (xr.DataArray(axis) for axis in shapely.get_coordinates(line).T)
    return field.interp(lon=lon, lat=lat).dropna("dim_0").to_numpy()


def test_the_ramp_darkens_steadily_in_grey():
    greys = [ImageColor.getcolor(each, "L") for each in palette.sun_colours(np.linspace(0, 1, 17))]
    assert (np.diff(greys) < 0).all() and greys[0] - greys[-1] > 120


def test_the_colours_are_not_spent_on_two_mountains(national):
    values = national.field["spp"].to_numpy()
    places = make_shading(national._job).scale.place(values[np.isfinite(values)])
    eighths = np.histogram(places, 8, (0, 1))[0] / places.size
    assert eighths.max() < 0.25 and (eighths > 0.04).sum() >= 7
    assert national.bands["area_km2"].max() > 0.3 * national.bands["area_km2"].sum()


@pytest.mark.parametrize("options", [{}, {"variable": "kt", "bands": 5}])
def test_isodoses_lie_at_their_level_and_include_the_bands_edges(options):
    result = ug.solar_map(resolution=0.0125, **options)
    isodoses, field = make_shading(result._job).isodoses, result.field[result.variable]
    for row in isodoses.itertuples():
        assert values_along(field, row.geometry) == pytest.approx(row.level, rel=1e-3)
        assert float(row.label) == pytest.approx(row.level, rel=1e-3)
    assert isodoses["level"][isodoses["is_edge"]].tolist() == result.lines["level"].tolist()
    between = isodoses[~isodoses["is_edge"]]
    assert len(between) >= 3 and between["label"].astype(float).equals(between["level"])


def test_a_jump_at_a_regions_border_makes_no_isodose():
    result = ug.solar_map(model="published", resolution=0.0125)
    isodoses = make_shading(result._job).isodoses
    points, row = shapely.get_coordinates(isodoses.geometry, return_index=True)
    lon, lat = (xr.DataArray(axis) for axis in points.T)
    nearest = result.field["spp"].sel(lon=lon, lat=lat, method="nearest").to_numpy()
    assert (np.abs(nearest - isodoses["level"].to_numpy()[row]) < 2).mean() > 0.99


def test_the_legend_gives_irradiation_beside_spp(national):
    bar = lay_out_colour_bar(national._job, make_shading(national._job), least_gap=0.01)
    usual = [tick for tick in bar.own.ticks if tick.place > 0.15]
    places, spp = [tick.place for tick in usual], [float(tick.text) for tick in usual]
    ticks = [tick for tick in bar.other.ticks if tick.place > places[0]]
    assert len(ticks) > 5 and bar.other.heading == "kWh/m²/day"
    for tick in ticks:
        daily = np.interp(tick.place, places, spp) * 24 / np.pi / 1000
        assert float(tick.text) == pytest.approx(daily, abs=0.005)


def test_the_inside_of_a_concentrated_area_shows_in_grey(tmp_path):
    raster = write_tif(
        tmp_path / "r.tif", np.tile(np.repeat([5.0, 6.0], 20), (40, 1)), unit="kWh/m2/day"
    )
    axes = ug.solar_map(raster=raster, threshold=5.5, **SQUARE).plot()
    axes.figure.canvas.draw()
    grey = Image.fromarray(np.asarray(axes.figure.canvas.buffer_rgba())).convert("L")

    def contrast(lon):
        x, y = axes.transData.transform((lon, 0.2)).astype(int)
        return np.ptp(np.asarray(grey)[::-1][y : y + 15, x : x + 15])

    assert contrast(32.2) < 5 and contrast(32.8) > 35


def test_a_rough_raster_gets_smoothed_isodoses_and_keeps_its_gaps(tmp_path):
    values = np.linspace(5, 6, 300) + np.random.default_rng(0).normal(0, 0.05, (300, 300))
    values[:60, :60] = np.nan
    raster = write_tif(tmp_path / "r.tif", values, unit="kWh/m2/day")
    result = ug.solar_map(raster=raster, only="report", **SQUARE)
    shading = make_shading(result._job)
    assert shapely.get_num_geometries(shading.isodoses.geometry.to_numpy()).sum() < 150
    assert np.isnan(shading.values).mean() == pytest.approx(0.04, abs=0.001)
    page = (result.save(tmp_path / "out") / "report.html").read_text(encoding="utf-8")
    assert "Isodoses are smoothed" in page and "No data" in page


def test_a_uniform_raster_is_drawn_in_one_colour(tmp_path):
    raster = write_tif(tmp_path / "r.tif", np.full((4, 4), 5.5), unit="kWh/m2/day")
    result = ug.solar_map(raster=raster, variable="ghi", **SQUARE)
    assert len(make_shading(result._job).image().getcolors()) == 1
    page = (result.save(tmp_path / "out") / "report.html").read_text(encoding="utf-8")
    assert "nan" not in page.split("base64")[1].partition('"/>')[2]


def test_a_yield_too_large_to_keep_is_thinned_to_the_same_values(monkeypatch, tmp_path):
    raster = write_tif(
        tmp_path / "r.tif", np.random.default_rng(0).uniform(5, 6, (30, 30)), unit="kWh/m2/day"
    )
    result = ug.solar_map(raster=raster, variable="pv", **SQUARE)
    monkeypatch.setattr(thinning, "IN_MEMORY_CELLS", 0)
    thinned = thinning.thin_field(result._job, across=10)
    assert thinned.shape == (10, 10)
    assert thinned.to_numpy() == pytest.approx(result.field["pv"].sel(thinned.coords), rel=1e-4)


def test_a_footer_has_three_lines_of_whole_notes_within_its_width():
    fig = Figure((6, 2))
    notes = [f"Note {number} says that the model errs more in mountains." for number in range(20)]
    write_footer(fig, (0, 1), 6 * 72, notes, ["Somebody"])
    block = fig.texts[0]
    assert block.get_text().count("\n") == 2 and block.get_text().endswith("mountains.")
    assert block.get_window_extent().width <= fig.bbox.width


def footer_of(**options):
    result = ug.solar_map(**options)._job
    return " ".join(footers.map_footer(result, make_shading(result)))


def test_a_ratio_is_written_without_a_unit():
    result = ug.solar_map(variable="kt", threshold=0.6, resolution=0.05)
    sentences = " ".join(footers.map_footer(result._job, make_shading(result._job)))
    assert "at or above 0.6." in sentences
    assert "fraction" not in " ".join([sentences, *result.notes, *result.findings])


def test_a_footer_says_what_would_mislead(tmp_path):
    assert "colours are squeezed below 6" in footer_of(resolution=0.05)
    assert "Take the area as uniform" in footer_of(district="Kampala", period="jul")
    assert "No land is at or above 2000" in footer_of(district="Gulu", threshold=2000)
    values = np.where(np.arange(16).reshape(4, 4) < 4, [5, 5.5, 6, 6.5], np.nan)
    raster = write_tif(tmp_path / "r.tif", values, unit="kWh/m2/day")
    words = "the 25% of the land that has data. Ranked on under half their land: A."
    assert words in footer_of(raster=raster, **SQUARE)


@pytest.mark.parametrize(("panel", "jumps"), [({}, True), ({"azimuth": 0}, False)])
def test_a_step_in_yield_at_the_equator_is_explained(panel, jumps):
    south, north = ug.point([-0.01, 0.01], 30.7, period="jun", **panel)["pv"]
    footer = footer_of(district="Kasese", variable="pv", period="jun", **panel)
    assert (south > 1.1 * north) == ("yields jump there" in footer) == jumps


def test_the_legend_fits_in_a_users_figure(national):
    figure = Figure((8, 6))
    axes = national.plot(figure.subplots())
    figure.draw_without_rendering()
    assert axes.get_tightbbox().x1 <= figure.bbox.x1
