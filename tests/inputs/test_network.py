"""Voltages, statuses and names, as people write them."""

import pytest
import shapely
from conftest import layer

import ugsolar_gis as ug
from ugsolar_gis.inputs.siting.network import read_network
from ugsolar_gis.inputs.siting.siting_layers import read_layers

LINE, POINT = shapely.LineString([(32, 1), (33, 1)]), shapely.Point(32, 1)


def network(shape=LINE, **fields):
    count = len(next(iter(fields.values())))
    return read_network(read_layers(layer(*[shape] * count).assign(**fields), None))


@pytest.mark.parametrize(
    ("header", "cells", "levels"),
    [
        ("Voltage", ["33 kV", "11 and 33 kV", "132/33"], [(33,), (33, 11), (132, 33)]),
        ("voltage", ["132000;33000", "33000", "400"], [(132, 33), (33,), (0.4,)]),
        ("VOLT", ["33,000 V", "11KV", "415V", "0,4 kV"], [(33,), (11,), (0.415,), (0.4,)]),
        ("voltage_kv", [400, 132.0, None, 0], [(400,), (132,), (), ()]),
        ("kv", ["400/220/132/33", "33000"], [(400, 220, 132, 33), (33,)]),
        ("Voltage", [400, 132, 415], [(400,), (132,), (0.415,)]),
        ("NominalVoltage", ["33-11kV", "MV", "50 kVA", "-9999"], [(33, 11), (), (), ()]),
        ("Name", ["Lira to Gulu 132kV", "Line 33", "500 kVA"], [(132,), (), ()]),
        ("kVA", [100, 33], [(), ()]),
    ],
)
def test_voltages(header, cells, levels):
    assert network(**{header: cells}).features["levels"].tolist() == levels


def test_several_fields_are_sides_unless_one_is_the_operating_voltage():
    assert network(POINT, hv_kv=[132], lv_kv=[33]).features["levels"].item() == (132, 33)
    assert network(design_kv=[400], operating_kv=[132]).features["levels"].item() == (132,)


@pytest.mark.parametrize(
    ("header", "working", "others"),
    [
        (
            "Status",
            "Operational",
            ["planned", "Under Construction", "decommissioned", "Not in use"],
        ),
        ("STATUS", "in service", ["out of service", "Non-operational", "De-energised", "Inactive"]),
        ("Situation", "Existing", ["Proposed", "to be commissioned", "Committed 2027"]),
        ("remarks", "existing", ["planned"]),
        ("In service", "Yes", ["No"]),
        ("power", "line", ["construction", "proposed"]),
        ("proposed:power", None, ["line"]),
    ],
)
def test_what_is_not_in_service_is_left_out_and_counted(header, working, others):
    cells = [working, *others]
    found = network(**{header: cells}, name=[str(i) for i in range(len(cells))])
    assert found.features["name"].tolist() == ["0"] and sum(found.left_out.values()) == len(others)


def test_a_status_that_is_not_understood_is_kept_with_a_warning():
    with pytest.warns(ug.UgsolarWarning, match="'status' is B are taken to be in service"):
        assert len(network(status=["B", "planned", "live"]).features) == 2


def test_a_filter_on_the_status_outranks_ours(tmp_path):
    layer(LINE, LINE).assign(Status=["Planned", "Retired"]).to_file(tmp_path / "g.gpkg")
    with pytest.raises(ug.UgsolarError, match=r"No line or substation of g\.gpkg is in service"):
        read_network(read_layers(tmp_path / "g.gpkg", None))
    chosen = read_layers(f"{tmp_path}/g.gpkg|where=Status='Planned'", None)
    assert len(read_network(chosen).features) == 1


def test_names_come_from_the_features_own_fields():
    fields = {"District name": ["Gulu"] * 3, "Substation": ["Lira"] * 3}
    found = network(**fields, Line_Name=["A", None, None], Feeder=["x", "B", "Unknown"])
    assert found.features["name"].tolist() == ["A", "B", "line 3 of the layer"]
    assert network(POINT, **fields).features["name"].tolist() == ["Lira"] * 3


def test_pylons_are_no_substations():
    found = network(POINT, power=["substation", "tower", "generator"])
    assert len(found.features) == 1 and found.left_out == {"tower": 1, "generator": 1}


@pytest.mark.parametrize(
    ("fields", "levels"),
    [
        ({"voltage": ["400;230", "400/230", "132000"]}, [(0.4, 0.23), (0.4, 0.23), (132,)]),
        ({"voltage": ["400"], "power": ["minor_line"]}, [(0.4,)]),
        ({"Voltage": ["400/230", "132 kV"]}, [(400, 230), (132,)]),
        ({"Voltage": ["400/132"]}, [(400, 132)]),
        ({"Name": ["Opuyo 132kV S/S - Katakwi feeder"]}, [()]),
        ({"HV": [33], "LV": [11]}, [(33, 11)]),
        ({"Ratio": ["33/11"], "Primary": [7]}, [(33, 11)]),
    ],
)
def test_low_voltages_are_not_taken_for_high_ones(fields, levels):
    assert network(**fields).features["levels"].tolist() == levels


def test_a_bare_400_among_distribution_lines_is_volts_with_a_warning():
    with pytest.warns(ug.UgsolarWarning, match="400 in 'Voltage' is taken as volts"):
        assert network(Voltage=[400, 33]).features["levels"].tolist() == [(0.4,), (33,)]
    assert network(POINT, Name=["Opuyo 132kV S/S"]).features["levels"].item() == (132,)


@pytest.mark.parametrize(
    "fields",
    [
        {"Name": ["Plantation feeder", "Proposed Soroti-Amuria 33kV"]},
        {"description": ["<td>Existing</td>, upgrade planned", "<td>Status</td><td>Proposed</td>"]},
        {"Name": ["Proposed A", "Proposed B"], "Status": ["Operational", None]},
        {"disused": ["no", "yes"]},
        {"Status": ["Operational (to be decommissioned 2030)", "Operational by 2028"]},
        {"Status": ["Operated by UETCL", "Under construction, not operational"]},
    ],
)
def test_a_status_may_stand_anywhere(fields):
    found = network(**fields, kv=[11, 33])
    assert found.features["levels"].tolist() == [(11,)] and len(found.idle_lines) == 1


def test_a_kml_folder_may_give_the_status(tmp_path):
    line = "<Placemark><LineString><coordinates>{0},1 {0},2</coordinates></LineString></Placemark>"
    folders = [
        f"<Folder><name>{name}</name>{line.format(lon)}</Folder>"
        for name, lon in (("UETCL lines", 32), ("Proposed lines", 33))
    ]
    (tmp_path / "g.kml").write_text(f"<kml><Document>{''.join(folders)}</Document></kml>")
    found = read_network(read_layers(tmp_path / "g.kml", None))
    assert found.shapes[0].bounds == (32, 1, 32, 2) and found.left_out == {"proposed": 1}


def test_a_400_among_other_words_is_unknown():
    with pytest.warns(ug.UgsolarWarning, match="taken as unknown: 400 approx"):
        assert network(Voltage=["33", "400 approx"]).features["levels"].tolist() == [(33,), ()]
