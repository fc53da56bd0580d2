"""A user's layer of all Uganda's districts serves as the bundled one does."""

import json

import pandas as pd
import pytest
from conftest import zones

import ugsolar_gis as ug
from ugsolar_gis.outputs.files.vectors import write_geojson

QUICK = {"only": "tables", "resolution": 0.05}


@pytest.fixture(scope="module")
def official(shared):
    return ug.load_districts(boundaries=shared / "admin/UGA_adm2.json")


def title(result, folder):
    return json.loads((result.save(folder) / "run.json").read_bytes())["area"]


def test_it_is_called_uganda_and_a_selection_has_its_ranks(official, tmp_path):
    country = ug.solar_map(boundaries=official, **QUICK)
    assert title(country, tmp_path) == "Uganda"
    ranks = country.districts.set_index("district")["rank"]
    chosen = ug.solar_map(boundaries=official, district=["Gulu", "Kabale"], **QUICK)
    assert chosen.districts["national_rank"].tolist() == ranks[["Gulu", "Kabale"]].tolist()
    assert "Among Uganda's 135 districts" in " ".join(chosen.findings)


@pytest.mark.parametrize("change", ["a district less", "a neighbour more"])
def test_a_layer_of_less_or_more_than_the_country_has_no_national_ranks(change, tmp_path):
    layer = ug.load_districts()
    if change == "a district less":
        layer = layer[layer["district"] != "Ngora"]
    else:
        layer = pd.concat([layer, zones(Turkana=(35.2, 1, 35.9, 4))], ignore_index=True)
    result = ug.solar_map(boundaries=layer, **QUICK)
    assert "national_rank" not in result.districts and title(result, tmp_path) != "Uganda"


def test_fetched_borders_carry_their_makers_credit(tmp_path):
    layer = ug.load_districts(region="Teso").assign(source="UBOS, CC BY 3.0 IGO, via geoBoundaries")
    write_geojson(layer, tmp_path / "official.geojson")
    options = {"boundaries": tmp_path / "official.geojson"}
    for result in ug.solar_map(**options, **QUICK), ug.brief("Soroti", **options):
        record = (result.save(tmp_path / type(result).__name__) / "run.json").read_bytes()
        assert b"Zones: official.geojson (UBOS, CC BY 3.0 IGO, via geoBoundaries)" in record


def test_a_district_that_the_layer_lacks_is_answered_with_a_caution(official):
    said = " ".join(ug.brief("Terego", boundaries=official).notes)
    assert "Terego is not in the layer: its outline is the bundled one" in said
    assert "is not in" not in " ".join(ug.point("Arua", boundaries=official).attrs["notes"])
