"""Several files as one raster, and rasters that are not irradiation."""

import pickle
import zipfile

import numpy as np
import pytest
import rasterio
import xarray as xr
from affine import Affine
from conftest import grid, write_tif

import ugsolar_gis as ug
from ugsolar_gis.inputs.rasters.raster_sources import open_grid

CELL = 0.01
HEIGHTS = np.random.default_rng(0).integers(900, 1500, (40, 60)).astype("float32")
ATLAS = {"TIFFTAG_ARTIST": "Solargis"}


def write_tile(path, rows, cols, values=HEIGHTS, cell=CELL, **options):
    corner = Affine(cell, 0, 32 + cols.start * CELL, 0, -cell, 1 - rows.start * CELL)
    path.parent.mkdir(exist_ok=True)
    return write_tif(path, values[..., rows, cols], corner, **options)


def write_layer(path, value, description=None, tags=None, unit=None):
    write_tif(path, np.full((4, 4), value), unit=unit)
    with rasterio.open(path, "r+") as file:
        file.update_tags(**tags or {})
        file.set_band_description(1, description or "")
    return path


def cells_of(found):
    return found.read(np.array([0]), slice(0, found.shape[0]), slice(0, found.shape[1]))[0]


@pytest.mark.parametrize("given", ["folder", "pattern", "list", "zip"])
def test_tiles_that_share_a_row_or_leave_a_gap_are_the_raster_they_were_cut_from(tmp_path, given):
    folder = tmp_path / "tiles"
    files = [
        write_tile(folder / "a_south.tif", slice(20, 40), slice(30, 60)),
        write_tile(folder / "b_east.tif", slice(0, 21), slice(30, 60)),
        write_tile(folder / "c_west.tif", slice(0, 21), slice(0, 31)),
    ]
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for file in files:
            archive.write(file, file.name)
    sources = {"folder": folder, "pattern": folder / "*.tif", "list": files}
    found = open_grid(sources.get(given, tmp_path / "all.zip"), None, None)
    expected = HEIGHTS.copy()
    expected[21:, :30] = np.nan
    np.testing.assert_array_equal(cells_of(pickle.loads(pickle.dumps(found))), expected)
    assert found.transform.almost_equals(Affine(CELL, 0, 32, 0, -CELL, 1))
    window = found.read(np.array([0]), slice(15, 25), slice(25, 35))[0]
    np.testing.assert_array_equal(window, expected[15:25, 25:35])


def test_srtm_tiles_are_joined(tmp_path):
    for name, height in (("N01E032", 1000), ("N01E033", 1100)):
        np.full((1201, 1201), height, ">i2").tofile(tmp_path / f"{name}.hgt")
    cells = cells_of(open_grid(tmp_path, None, None))
    assert cells.shape == (1201, 2401) and (cells[0, 0], cells[-1, -1]) == (1000, 1100)


@pytest.mark.parametrize(
    ("name", "cols", "options", "said"),
    [
        ("dem_b.tif", slice(10, 40), {}, "same ground"),
        ("dem_b.tif", slice(30, 60), {"cell": 0.02}, "cell size"),
        ("dem_b.tif", slice(30, 60), {"crs": 4210}, "CRS"),
        ("dem_b.tif", slice(30, 60), {"unit": "ft"}, "unit"),
        ("slope_b.tif", slice(30, 60), {}, "what they hold"),
    ],
)
def test_files_that_are_not_tiles_of_one_raster_are_refused(tmp_path, name, cols, options, said):
    write_tile(tmp_path / "dem_a.tif", slice(0, 40), slice(0, 30))
    write_tile(tmp_path / name, slice(0, 40), cols, **options)
    with pytest.raises(ug.UgsolarError, match=said):
        open_grid(tmp_path, None, None)


def test_tiles_of_one_layer_are_chosen_and_named(tmp_path):
    for layer, value in (("ghi", 5.0), ("dni", 4.0)):
        for side, cols, more in (("west", slice(0, 30), 0), ("east", slice(30, 60), 1)):
            values = np.full(HEIGHTS.shape, value + more)
            path = tmp_path / f"{layer}_{side}.tif"
            write_tile(path, slice(0, 40), cols, values, unit="kWh/m2/day")
    rows = ug.point([0.8, 0.8], [32.1, 32.5], raster=tmp_path)
    assert rows["ghi"].tolist() == pytest.approx([5, 6])
    assert "2 joined tiles. Not used: 'dni_east.tif', 'dni_west.tif'" in rows.attrs["notes"][1]


@pytest.mark.parametrize("word", ["ghi_", "b"])
@pytest.mark.parametrize("as_files", [True, False])
def test_layers_numbered_1_to_12_are_months_in_any_order(tmp_path, word, as_files):
    months = sorted(range(1, 13), key=str)
    values = [np.full((4, 4), 4 + month / 10) for month in months]
    if as_files:
        for month, cells in zip(months, values, strict=True):
            write_tif(tmp_path / f"{word}{month}.tif", cells, unit="kWh/m2/day")
    else:
        with rasterio.open(write_tif(tmp_path / "a.tif", values, unit="kWh/m2/day"), "r+") as file:
            file.descriptions = [f"{word}{month}" for month in months]
    for period, expected in (("feb", 4.2), ("oct", 5.0)):
        found = ug.point(0.5, 32.5, raster=tmp_path, period=period)
        assert found["ghi"].item() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "value", "about"),
    [
        ("TEMP", 24.3, {"tags": ATLAS}),
        ("OPTA", 4, {"tags": ATLAS}),
        ("ELE", 1500, {"tags": ATLAS}),
        ("renamed", 24.3, {"tags": ATLAS}),
        ("renamed", 4, {"tags": ATLAS}),
        ("renamed", 1500, {"tags": ATLAS}),
        ("GHI", 24.3, {"tags": ATLAS}),
        ("wind_speed_100m", 5.2, {}),
        ("ghi", 5.2, {"description": "Mean daily rainfall"}),
        ("layer", 5.2, {"description": "Optimum tilt for the highest PV yield"}),
        ("layer", 5.2, {"tags": {"long_name": "Air temperature"}}),
        ("layer", 5.2, {"unit": "m/s"}),
    ],
)
def test_other_quantities_are_not_irradiation(tmp_path, name, value, about):
    path = write_layer(tmp_path / f"{name}.tif", value, **about)
    with pytest.raises(ug.UgsolarError, match=r"not global|not known to be"):
        ug.point(0.5, 32.5, raster=path)


def test_a_stated_unit_outranks_a_name(tmp_path):
    path = write_layer(tmp_path / "temp.tif", 5.5, unit="kWh/m2/day")
    assert ug.point(0.5, 32.5, raster=path)["ghi"].item() == pytest.approx(5.5)


def test_an_unzipped_atlas_gives_its_ghi_and_names_the_rest(tmp_path):
    folder = tmp_path / "Uganda_GISdata_GlobalSolarAtlas-v2_GEOTIFF"
    folder.mkdir()
    for name, value in {"GHI": 2007.5, "DNI": 1500.5, "TEMP": 24.3, "OPTA": 4}.items():
        write_layer(folder / f"{name}.tif", value)
    rows = ug.point(0.5, 32.5, raster=tmp_path)
    assert rows["ghi"].item() == pytest.approx(5.5)
    assert "Not used: 'DNI.tif', 'OPTA.tif', 'TEMP.tif'" in rows.attrs["notes"][1]


def test_the_variable_chosen_from_a_netcdf_file_is_named(tmp_path):
    field = grid(np.full((4, 4), 5.0), 32, 1, 0.25)
    layers = {"ghi": field.assign_attrs(units="kWh/m2/day"), "wind": field}
    xr.Dataset(layers).to_netcdf(tmp_path / "a.nc", engine="h5netcdf")
    note = ug.point(0.5, 32.5, raster=tmp_path / "a.nc").attrs["notes"][0]
    assert "'ghi' as the raster. Not used: 'wind'" in note
    with pytest.raises(ug.UgsolarError, match="holds wind"):
        ug.point(0.5, 32.5, raster=tmp_path / "a.nc", band="wind")
