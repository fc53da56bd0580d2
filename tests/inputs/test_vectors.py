import json
import zipfile

import geopandas as gpd
import pytest
import shapely
from conftest import BOX_KM2, zones

import ugsolar_gis as ug
from ugsolar_gis import limits

HALVES = zones(Wést=(32, 0, 32.5, 1), East=(32.5, 0, 33, 1)).rename(columns={"district": "Name"})


def zipped(path, *files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.write(file, f"folder/{file.name}")
        archive.writestr("__MACOSX/folder/._b.shp", "junk")
    return path


def check_halves(loaded):
    assert loaded["district"].tolist() == ["Wést", "East"]
    assert ug.geodesic_area(loaded).tolist() == pytest.approx([BOX_KM2 / 2] * 2, 1e-5)


@pytest.mark.parametrize(
    ("name", "crs", "packed"),
    [("b.shp", 32636, None), ("b.shp", 21096, "b.ZIP"), ("b.gpkg", 3857, None),
     ("b.geojson", 32735, None), ("b.kml", 4326, None), ("b.kml", 4326, "b.kmz")],
)  # fmt: skip
def test_every_format_and_crs_gives_the_same_zones(tmp_path, name, crs, packed):
    HALVES.to_crs(crs).to_file(tmp_path / name, driver="KML" if name == "b.kml" else None)
    files = list(tmp_path.iterdir())
    check_halves(
        ug.load_districts(zipped(tmp_path / packed, *files) if packed else tmp_path / name)
    )


def test_topojson(tmp_path):
    arcs = [
        [[32.5, 0], [32.5, 1]],
        [[32.5, 1], [32, 1], [32, 0], [32.5, 0]],
        [[32.5, 0], [33, 0], [33, 1], [32.5, 1]],
    ]
    shapes = [
        {"type": "Polygon", "arcs": [a], "properties": {"NAME": n}}
        for n, a in (("Wést", [0, 1]), ("East", [2, -1]))
    ]
    objects = {"z": {"type": "GeometryCollection", "geometries": shapes}}
    (tmp_path / "b.topojson").write_text(
        json.dumps({"type": "Topology", "objects": objects, "arcs": arcs})
    )
    check_halves(ug.load_districts(tmp_path / "b.topojson"))


def test_arc_1960_is_shifted_onto_wgs_84():
    centre = (
        ug.load_districts(zones(21096, P=(449_990, 34_990, 450_010, 35_010))).geometry[0].centroid
    )
    assert (centre.x, centre.y) == pytest.approx((32.5514, 0.3139), abs=1e-4)


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
@pytest.mark.parametrize("name", ["b.shp", "b.geojson", "b.gpkg"])
def test_a_missing_crs_is_asked_for(tmp_path, name):
    HALVES.to_crs(32636).set_crs(None, allow_override=True).to_file(tmp_path / name)
    with pytest.raises(ug.UgsolarError, match="`crs`"):
        ug.load_districts(tmp_path / name)
    check_halves(ug.load_districts(tmp_path / name, crs="EPSG:32636"))


def test_a_layer_is_chosen_only_when_there_is_no_doubt(tmp_path):
    path = tmp_path / "b.gpkg"
    gpd.GeoDataFrame(geometry=[shapely.Point(32, 0)], crs=4326).to_file(path, layer="towns")
    HALVES.to_file(path, layer="halves")
    check_halves(ug.load_districts(path))
    HALVES.head(1).to_file(path, layer="one")
    with pytest.raises(ug.UgsolarError, match="`layer`"):
        ug.load_districts(path)
    check_halves(ug.load_districts(path, layer="HALVES"))
    assert len(ug.load_districts(f"{path}|layername=one")) == 1


def test_the_finest_names_are_used_and_repeats_kept_apart():
    layer = zones(**{k: (i, 0, i + 1, 1) for i, k in enumerate("abcd")}).drop(columns="district")
    layer = layer.assign(
        adm4_en=["Town", "Town", "Town", "Hill"], ADM2_EN=[*"XXYY"], Region="NORTHERN REGION"
    )
    loaded = ug.load_districts(layer)
    assert loaded["district"].tolist() == ["Town (X) (1)", "Town (X) (2)", "Town (Y)", "Hill"]
    assert set(loaded["region"]) == {"Northern"}


def test_bad_geometry_is_repaired_and_no_area_counts_twice():
    bow_tie = shapely.Polygon([(34, 0), (35, 1), (35, 0), (34, 1)])
    layer = zones(
        outer=shapely.force_3d(shapely.box(32, 0, 33, 1), 9),
        inner=(32, 0, 32.25, 1),
        none=None,
        tie=bow_tie,
        dot=shapely.Point(0, 0),
    )
    result = ug.solar_map(boundaries=layer, resolution=0.1, keep_water=True)
    areas = result.districts.set_index("district")["area_km2"] / BOX_KM2
    assert areas.to_dict() == pytest.approx({"outer": 0.75, "inner": 0.25, "tie": 0.5}, 1e-4)
    for words in ("no geometry", "repaired 1", "not polygons", "overlap by 3,077"):
        assert words in " ".join(result.warnings)


@pytest.mark.parametrize(
    ("limit", "words"), [("VERTICES", "Simplify"), ("UNZIPPED_BYTES", "Unpack")]
)
def test_limits_say_what_to_change(tmp_path, monkeypatch, limit, words):
    HALVES.to_file(tmp_path / "b.geojson")
    monkeypatch.setattr(limits, limit, 5)
    with pytest.raises(ug.UgsolarError, match=words):
        ug.load_districts(zipped(tmp_path / "b.zip", tmp_path / "b.geojson"))


@pytest.mark.parametrize(
    ("name", "count", "km2", "regions"),
    [
        ("admin/UGA_adm2.json", 135, 241_513, 4),
        ("admin/UGA_adm4.json", 1520, 241_513, 4),
        ("messy/UGA_districts2010.shp", 112, 241_456, 1),
        ("messy/null_geometry.json", 112, 241_456, 1),
        ("messy/Uganda Regional Boundaries.json", 4, 241_513, 4),
        ("messy/Uganda.kml", 1, None, 1),
    ],
)
def test_real_boundaries_land_on_uganda(shared, name, count, km2, regions):
    result = ug.solar_map(boundaries=shared / name, resolution=0.05, keep_water=True)
    assert (result.districts["district"].nunique(), len(result.regions)) == (count, regions)
    assert result.districts.total_bounds == pytest.approx([29.57, -1.48, 35.0, 4.23], abs=0.06)
    assert result.bands["area_km2"].sum() == pytest.approx(result.districts["area_km2"].sum(), 1e-6)
    assert result.bands.is_valid.all()
    if km2:
        assert result.regions["area_km2"].sum() == pytest.approx(km2, rel=0.002)


@pytest.mark.parametrize("name", ["b.json", "b.shp", "b.zip", "b.gpkg", "b.docx"])
def test_a_broken_file_is_refused(tmp_path, name):
    (tmp_path / name).write_text('{"type": "FeatureCollection"; oops')
    with pytest.raises(ug.UgsolarError, match=name):
        ug.load_districts(tmp_path / name)


def test_every_feature_of_an_archive_counts_and_nothing_else(tmp_path):
    def park(i):
        return zones(**{f"P{i}": (32.1 + i / 5, 0.5, 32.2 + i / 5, 0.6)})

    for i, crs in enumerate((4326, 32636, 4326)):
        (tmp_path / str(i)).mkdir()
        park(i).to_crs(crs).to_file(tmp_path / f"{i}/parks.shp")
    park(3).to_file(tmp_path / "reserve.geojson")
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for file in (*tmp_path.glob("[01]/*"), tmp_path / "reserve.geojson"):
            archive.write(file, file.relative_to(tmp_path))
            archive.writestr(f"__MACOSX/{file.relative_to(tmp_path)}", "not a layer")
        archive.write(zipped(tmp_path / "inner.zip", *tmp_path.glob("2/*")), "deep/inner.zip")
        archive.writestr("metadata.json", '{"title": "Parks"}')
    area = {"boundaries": HALVES, "keep_water": True, "top_percent": 100, "resolution": 0.1}
    plan = ug.sites(exclude=tmp_path / "all.zip", max_area=5000, **area)
    assert plan.exclusions["excluded_km2"][0] == pytest.approx(
        4 * ug.geodesic_area(park(0))[0], 1e-4
    )
    assert "Features read: 4 of all." in plan.notes
    assert ug.load_districts(tmp_path / "all.zip", layer="parks")["district"].tolist() == [
        "P0",
        "P1",
        "P2",
    ]


def test_a_picture_in_a_kml_is_no_feature(tmp_path):
    ring = "32,0 33,0 33,1 32,1 32,0"
    (tmp_path / "a.kml").write_text(
        '<kml xmlns="http://www.opengis.net/kml/2.2"><Document><GroundOverlay><name>Scan</name>'
        "<Icon><href>scan.png</href></Icon><LatLonBox><north>4</north><south>2</south>"
        "<east>34</east><west>30</west></LatLonBox></GroundOverlay><Placemark><name>Park</name>"
        f"<Polygon><outerBoundaryIs><LinearRing><coordinates>{ring}</coordinates></LinearRing>"
        "</outerBoundaryIs></Polygon></Placemark></Document></kml>"
    )
    assert ug.load_districts(tmp_path / "a.kml")["district"].tolist() == ["Park"]
