"""Places by name, and selections in their national context."""

import json
from collections import Counter
from pathlib import Path

import pandas as pd
import pytest
import shapely

import ugsolar_gis as ug
from ugsolar_gis import bundle
from ugsolar_gis.geo.polygons import parts_of


def test_sub_regions_are_connected_and_share_out_the_districts():
    groups = {name: own for name, own in bundle.subregions().items() if name != "Elgon"}
    assert Counter(d for own in groups.values() for d in own) == Counter(
        ug.load_districts()["district"]
    )
    for name in bundle.subregions():
        zones = ug.load_districts(region=name)
        assert len(parts_of(zones.union_all())) == zones["region"].nunique() == 1, name


@pytest.mark.parametrize(
    ("text", "how", "district"),
    [
        ("gulu", "Gulu town", "Gulu"),
        ("Gulu City, Uganda", "Gulu town", "Gulu"),
        ("GULU DISTRICT", "middle of Gulu district", "Gulu"),
        ("fort-portal", "Fort Portal town", "Kabarole"),
        ("Omoro", "middle of Omoro district", "Omoro"),
        ("Sebei sub-region", "middle of Sebei sub-region", "Kween"),
        ("0°18'N, 32.58", "0.3000° N, 32.5800° E", "Kampala"),
    ],
)
def test_names(text, how, district):
    assert ug.point(text)[["placed_by", "district"]].iloc[0].tolist() == [how, district]


def test_the_middle_of_every_district_is_on_its_own_land():
    names = ug.load_districts()["district"]
    rows = ug.point(names + " district")
    lakes = shapely.multipolygons(bundle.features("lakes")[1])
    assert (
        rows["district"].equals(names) and not shapely.contains_xy(lakes, rows.lon, rows.lat).any()
    )


def test_the_command_says_which_was_taken_and_suggests(cli):
    assert "the town was taken" in cli("point", "Gulu").stdout
    assert json.loads(cli("point", "Gulu", "--format", "json").stdout)[0]["lat"] == pytest.approx(
        2.77, abs=0.01
    )
    assert "Kabarole" in cli("point", "Fort", "Portal").stdout
    assert "Give --region Teso" in cli("map", "--district", "teso", code=2).stderr
    assert "Did you mean Karamoja" in cli("point", "Karamojja", code=2).stderr
    assert "Did you mean Entebbe town" in cli("point", "Entebbe district", code=2).stderr
    assert "cannot be used together" in cli("point", "Gulu", "--lat", 1, "--lon", 32, code=2).stderr


def test_each_row_of_a_list_says_how_it_was_placed(tmp_path):
    path = tmp_path / "clinics.csv"
    path.write_text(
        "Facility,Town,District,Lat,Lon\nA,Gulu,Gulu,0.3,32.58\nB,Entebbe,Wakiso,,\n"
        "C,Entebbe,Moroto,,\nD,,Kotido District,,\nE,Lira,,,\nF,,Gullu,,\nG,Gulu,Gulu,,\n"
    )
    with pytest.warns(ug.UgsolarWarning) as said:
        rows = ug.point(sites=path)
    assert rows["placed_by"].tolist() == [
        "coordinates",
        "Entebbe town",
        "middle of Moroto district",
        "middle of Kotido district",
        "Lira town",
        "",
        "Gulu town",
    ]
    assert rows["name"].tolist() == [*"ABCDEFG"]
    assert rows["lat"][1] == ug.point("Entebbe")["lat"].item() and rows["ghi"].isna().sum() == 1
    assert "'Gullu' (Did you mean Gulu" in str(said[0].message) and "line 3, 4" in str(
        said[1].message
    )


@pytest.mark.parametrize(
    ("header", "how"), [("name", "Lira town"), ("district", "middle of Lira district")]
)
def test_a_list_of_one_column(tmp_path, header, how):
    (tmp_path / "list.csv").write_text(f"{header}\nLira\nArua\n")
    assert ug.point(sites=tmp_path / "list.csv")["placed_by"][0] == how


def test_a_selection_has_the_ranks_of_the_whole_country(cli, national):
    done = cli("map", "--district", "Gulu", "--resolution", 0.05, "-o", "out")
    rank = national[0].districts.set_index("district")["rank"]["Gulu"]
    assert pd.read_csv("out/districts.csv")["national_rank"].tolist() == [rank] and rank > 10
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert f"ranks {rank} of 136" in page and "highest mean" not in page
    assert not any(line.startswith("Northern") for line in done.stdout.splitlines())


def test_a_sub_region_is_titled_and_found_in_official_borders(shared):
    result = ug.solar_map(
        region="karamoja", boundaries=shared / "admin/UGA_adm2.json", resolution=0.05
    )
    assert len(result.districts) == 9 and "Karamoja" in repr(result)
    assert result.districts["national_rank"].max() > 9  # among all 135
