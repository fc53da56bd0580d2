"""What users stored with releases 0.1 and 0.2 still opens whole."""

import datetime
import json
import os
import shutil
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest
from conftest import contents

import ugsolar_gis as ug

STORED = Path(__file__).parent / "stored"
each_release = pytest.mark.parametrize("release", ["0.1", "0.2"])
NEW_MAP = ("map", "--district", "Gulu", "--resolution", "0.05", "--only", "tables")


@each_release
def test_a_model_gives_what_it_gave(release):
    then = pd.read_csv(STORED / release / "model_values.csv")
    now = ug.point(lat=1, lon=32, model=STORED / release / "model.json", rsh=0.5, period="jul")
    for column in ("kt", "spp", "ghi"):
        assert now[column][0] == pytest.approx(then[column][0], rel=1e-8)


@each_release
def test_fetched_irradiation_and_borders_are_read(release):
    observed = ug.validate(STORED / release / "power.json").pairs["observed"]
    assert sorted(set(observed)) == pytest.approx([5 + month / 10 for month in range(12)])
    places = pd.DataFrame({"lat": [2.82, 1.98], "lon": [32.22, 33.42]})  # the squares' corners
    assert not {"Gulu", "Soroti"} <= set(ug.point(sites=places)["district"])
    found = ug.point(sites=places, boundaries=STORED / release / "districts.geojson")
    assert found["district"].tolist() == ["Gulu", "Soroti"]


def test_a_fetched_folder_of_0_2_is_used_and_credited(tmp_path):
    data = STORED / "0.2/data"
    result = ug.sites(data=data, district="Soroti", plant_mw=20, count=1, only="tables")
    (plant,) = result.plants.itertuples()
    assert (plant.connection_kind, plant.connection_kv) == ("substation", 132)
    assert plant.ghi == pytest.approx(6.2, abs=0.02)  # the stored atlas's; the model has under 6.1
    assert not gpd.read_file(data / "parks.geojson").intersects(plant.geometry).any()
    removed_km2 = result.exclusions.set_index("criterion")["excluded_km2"]
    assert removed_km2["parks"] == pytest.approx(0.0069 * 12_303, rel=0.01)  # square degrees
    assert removed_km2["forest, built-up, water and wetland"] > 100
    record = (result.save(tmp_path) / "run.json").read_text(encoding="utf-8")
    for source in ("Global Solar Atlas", "OpenStreetMap", "WorldCover"):
        assert source in record


@each_release
def test_a_results_raster_maps_to_its_own_table(release):
    folder = STORED / release / "results"
    again = ug.solar_map(
        raster=folder / "spp.tif", boundaries=folder / "districts.geojson", variable="spp"
    )
    stored = pd.read_csv(folder / "districts.csv")
    assert again.districts["mean"].tolist() == pytest.approx(stored["mean"].tolist(), rel=1e-4)


@each_release
def test_a_results_folder_is_known_for_ours_and_an_edit_in_it_is_kept(release, cli):
    folder = Path(shutil.copytree(STORED / release / "results", "results"))
    record = json.loads((folder / "run.json").read_bytes())
    written = datetime.datetime.fromisoformat(record["created"]).timestamp() + 1
    for path in folder.iterdir():  # git keeps no times, by which a folder of 0.1 is judged
        os.utime(path, (written, written))
    (folder / "districts.csv").write_bytes(b"edited")

    cli(*NEW_MAP, "-o", folder)
    left = contents(folder)
    assert left.pop("districts.set-aside-1.csv") == b"edited"
    assert set(left) == {"run.json", *json.loads(left["run.json"])["files"]}
