"""Every job says how it read its inputs: briefly at the terminal, and in full where it saves."""

import json
from pathlib import Path

import openpyxl
from conftest import write_tif, zones

import ugsolar_gis as ug

STATION = "Month,Rad (MJ/m2/day),Sun (h),Observer\n1,21,8,A\n4,19,6,A\n7,18,5.5,B\n10,20,7.1,B\n"


def test_a_map_names_its_rasters_unit_and_its_zones_fields(cli):
    write_tif("sun.tif", [[19, 20], [21, 22]], unit="MJ/m2/day")
    zones(A=(32, 0.5, 33, 1)).assign(pop=5).to_file("mine.gpkg")
    done = cli("map", "--raster", "sun.tif", "--boundaries", "mine.gpkg", "-o", "out")
    expected = [
        "Read sun.tif as global horizontal irradiation, in MJ/m2/day.",
        "Read mine.gpkg as 1 zone(s); 'district' as their names. Not used: 'pop'.",
    ]
    assert json.loads(Path("out/run.json").read_bytes())["readings"] == expected
    assert expected[0] in Path("out/report.html").read_text(encoding="utf-8")
    assert " ".join(expected) in " ".join(done.stdout.split())
    assert ug.solar_map(raster="sun.tif", boundaries="mine.gpkg").notes[:2] == expected


def test_a_fit_names_its_columns_with_their_units(cli):
    Path("s.csv").write_text(STATION)
    done = cli("fit", "s.csv", "--lat", 1, "--lon", 32, "-o", "m.json")
    (reading,) = json.loads(Path("m.json").read_bytes())["run"]["readings"]
    assert "'Rad (MJ/m2/day)' as global horizontal irradiation, in mj/m2/day" in reading
    assert "'Month' as the month" in reading and reading.endswith("Not used: 'Observer'.")
    assert "Read s.csv" in done.stdout


def test_many_columns_take_two_lines_until_explained(cli):
    extra = [f"Answer to question number {n} of the survey" for n in range(30)]
    Path("s.csv").write_text(",".join(["name", "lat", "lon", *extra]) + "\nA,1,32" + ",x" * 30)
    done = cli("point", "--sites", "s.csv", "--format", "csv", "-o", "o.xlsx")
    assert done.stdout.startswith("name,") and len(done.stderr.splitlines()) == 2
    assert extra[-1] in openpyxl.load_workbook("o.xlsx")["notes"]["A1"].value
    assert extra[-1] in " ".join(cli("point", "--sites", "s.csv", "--explain").stdout.split())


def test_assumptions_wait_for_explain(cli):
    assert "losses" not in cli("point", "Gulu").stdout
    assert "losses" in cli("point", "Gulu", "--explain").stdout


def test_python_gets_notes_as_plain_text():
    notes = [*ug.point("Gulu").attrs["notes"], *ug.solar_map(district="Gulu").notes]
    assert {type(note) for note in notes} == {str}
