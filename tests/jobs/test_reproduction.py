import geopandas as gpd
import pytest

import ugsolar_gis as ug

# An independent brute-force computation: Northern, Eastern, Central, Western.
AREAS = {
    "as_printed": (29_819, 36_252, 54_305, 83_632),
    "peak_scaled": (27_499, 11_614, 284, 1_475),
    "top_band": (27_330, 1_154, 256, 2_684),
    "top_two_bands": (49_200, 4_591, 1_170, 10_635),
    "area_matched": (29_084.6, 15_368.6, 1_179.6, 635.7),
}


@pytest.fixture(scope="module")
def paper():
    return ug.reproduce()


@pytest.mark.parametrize("method", AREAS)
def test_table3(paper, method):
    rows = paper.table3.query("method == @method")
    assert rows["area_km2"].tolist() == pytest.approx(AREAS[method], rel=1e-3)
    assert rows["fitted"].tolist() == [method == "area_matched"] * 4


def test_area_matched_isodoses_give_table4s_latitudes(paper):
    rows = paper.table3.query("fitted")
    assert rows["level"].tolist() == pytest.approx([744.14, 728.90, 905.89, 720.94], abs=0.01)
    inner = rows["lat_max"].where(rows["region"] != "Central", rows["lat_min"])
    assert inner.tolist() == pytest.approx([2.96, 2.00, 0.91, -0.32], abs=0.07)


def test_table4_with_the_official_districts(shared):
    table = ug.reproduce(boundaries=shared / "admin/UGA_adm2.json").table4
    for rule, found, others in (
        ("intersects_box", [22, 4, 2, 0], [6, 2, 1, 0]),
        ("intersects_lat_range", [22, 11, 5, 0], [6, 26, 1, 12]),
        ("intersects_isodose", [11, 6, 1, 0], [2, 16, 0, 0]),
    ):
        for printed, expected in ((True, found), (False, others)):
            hits = table[rule] & (table["published"] == printed)
            assert hits.groupby(table["region"], sort=False).sum().tolist() == expected


def test_saved_polygons_have_the_tables_areas(paper, tmp_path):
    paper.save(tmp_path)
    western = gpd.read_file(tmp_path / "isodoses_western.geojson")
    assert ug.geodesic_area(western).tolist() == pytest.approx([a[3] for a in AREAS.values()], 1e-3)
    assert len(list(tmp_path.glob("fig*.png"))) == 4
