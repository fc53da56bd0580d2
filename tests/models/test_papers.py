import numpy as np
import pytest
import shapely
import xarray as xr
from conftest import zones

import ugsolar_gis as ug


@pytest.mark.parametrize(
    ("region", "lat", "lon", "expected"),
    [
        ("Northern", 2.25, 32.90, (0.590105, 0.577645, 740.608)),
        ("Eastern", 1.71, 33.61, (0.553571, 0.558436, 720.410)),
        ("Central", 0.32, 32.58, (0.495630, 0.634268, 830.906)),
        ("Western", 0.66, 30.27, (0.504074, 0.532801, 695.410)),
    ],
)
def test_published_spot_values(region, lat, lon, expected):
    row = ug.point(lat, lon, model="published", day=15).iloc[0]
    assert row["region"] == region
    assert row[["rsh", "kt", "spp"]].tolist() == pytest.approx(expected, rel=2e-6)
    assert row["ghi"] == pytest.approx(expected[2] * 24 / np.pi / 1000, rel=2e-6)


def test_bundled_districts_are_a_coverage_without_gaps():
    districts = ug.load_districts()
    assert districts["region"].value_counts().to_dict() == {
        "Northern": 38,
        "Eastern": 37,
        "Western": 35,
        "Central": 26,
    }
    assert districts["district"].is_unique and districts.is_valid.all()
    assert shapely.coverage_is_valid(districts.geometry.to_numpy())
    assert not districts.union_all().interiors
    assert ug.geodesic_area(districts).sum() == pytest.approx(239_218, rel=1e-3)


def test_bundled_regions_agree_with_the_official_ones(shared):
    official = ug.load_districts(shared / "admin/UGA_adm2.json").set_index("district")["region"]
    assert (
        official.to_dict().items()
        <= ug.load_districts().set_index("district")["region"].to_dict().items()
    )


def test_the_grid_names_cells_and_measures_kilometres():
    grid = ug.make_grid(ug.load_districts(), resolution=0.05)
    cell = grid.sel(lat=2.78, lon=32.3, method="nearest")
    assert (cell.district.item(), cell.region.item()) == ("Gulu", "Northern")
    degree = 6371 * np.pi / 180
    assert cell.y.item() == pytest.approx((cell.lat - grid.lat.min()).item() * degree)
    assert cell.x.item() == pytest.approx(
        (cell.lon - grid.lon.min()).item() * degree * np.cos(np.radians(cell.lat.item())), 1e-4
    )


def test_cells_outside_the_box_are_flagged_and_impossible_ones_masked():
    far_north = zones(N=(32, 3, 33, 4.9)).assign(region="Central")
    with pytest.warns(ug.UgsolarWarning) as caught:
        field = ug.evaluate(ug.make_grid(far_north, 0.1), model="published")
    assert field.extrapolated.all() and field.spp.isnull().any()
    assert not (field.rsh > 1).any()
    assert any("physically impossible" in str(warning.message) for warning in caught)


def test_jumps_between_regions_make_no_false_bands():
    # Along their border Western stays under 720 W/m² and Central over 770.
    options = {"model": "published", "region": ["Central", "Western"], "resolution": 0.05}
    result = ug.solar_map(levels=[730, 760], **options)
    assert 730 not in result.bands["lower"].tolist() and result.lines.empty
    districts = ug.load_districts(region=options["region"])
    field = ug.evaluate(ug.make_grid(districts, 0.05), model="published")
    bands = ug.isodose_bands(field.spp, levels=[730, 760], clip=districts)
    assert 730 not in bands["lower"].tolist()
    assert bands["area_km2"].sum() == pytest.approx(ug.geodesic_area(districts).sum())


def test_published_splits_a_zone_without_a_region_among_the_four():
    outline = zones(Uganda=ug.load_districts().union_all())
    one, four = (
        ug.solar_map(model="published", resolution=0.05, boundaries=b).regions
        for b in (outline, None)
    )
    assert one["mean"].item() == pytest.approx(
        np.average(four["mean"], weights=four["area_km2"]), 1e-5
    )


@pytest.mark.parametrize(
    ("scope", "hours"),
    [
        ("national", 11.07),
        ("northern", 7.85),
        ("eastern", 9.57),
        ("central", 8.86),
        ("western", 7.54),
    ],
)
def test_sunshine_maxima_over_the_boxes(scope, hours):
    west, south, east, north = ug.load_model(f"sunshine-{scope}").domain
    nodes = xr.Dataset(
        coords={"lat": np.linspace(south, north, 200), "lon": np.linspace(west, east, 200)}
    )
    assert 12 * ug.evaluate(nodes, model=f"sunshine-{scope}").rsh.max().item() == pytest.approx(
        hours, abs=0.01
    )


@pytest.mark.parametrize(
    ("model", "kt"),
    [("rijks-huxley", 0.475), ("mubiru", 0.477), ("glover-mcculloch", 0.55), ("fao", 0.5),
     ("clearness-tororo-apr", 0.5303), ("clearness-mbarara", 0.5311)],
)  # fmt: skip
def test_relations_at_half_sunshine_on_the_equator(model, kt):
    assert ug.point(0, 31, model=model, rsh=0.5)["kt"].item() == pytest.approx(kt)


def test_fao56_example_10():
    row = ug.point(-22.9, -43.2, model="fao", day=135, rsh=7.1 / 10.9)
    assert row["ghi"].item() * 3.6 == pytest.approx(14.5, abs=0.1)


def test_mubirus_inverse_is_the_papers_eq_5():
    row = ug.point(1, 33, model="mubiru-inverse").iloc[0]
    assert row["rsh"] == pytest.approx(
        -0.171875 + (2.232143 * row["kt"] - 0.61331613) ** 0.5, abs=1e-6
    )


def test_every_equation_is_sound_or_refused_with_a_usable_alternative():
    table = ug.list_models().set_index("name")
    equations = table[table.index.str.count("-") == 2]
    assert len(equations) == 91 and (~equations["usable"]).sum() == 24
    for name, usable in equations["usable"].items():
        if usable:
            assert ug.point(1, 33, model=name, rsh=0.55)["kt"].item() == pytest.approx(
                0.557, abs=0.035
            )
            continue
        with pytest.raises(ug.UgsolarError, match="unusable as printed") as error:
            ug.load_model(name)
        assert table.loc[str(error.value).split("'")[-2], "usable"]
    assert "5.94e+03" in table.loc["clearness-national-jan", "reason"]
    with pytest.raises(ug.UgsolarError, match="a_9"):
        ug.solar_map(model="clearness-tororo", period="jan", district="Tororo")
