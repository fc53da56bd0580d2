"""A terminal gives the answer and the few cautions that bear on it; nothing is lost elsewhere."""

import io
import json
import re
from pathlib import Path

import pandas as pd
import pytest
from conftest import ROOT

import ugsolar_gis as ug
from ugsolar_gis.cli.printing.paragraphs import print_notes
from ugsolar_gis.notes import Caution, Method

pytestmark = pytest.mark.filterwarnings("ignore::ugsolar_gis.UgsolarWarning")
RELEASED = json.loads((ROOT / "tests/data/released_notes.json").read_bytes())  # by release 0.2
SOUTH, MOUNTAINS, SPP = "ground records read", "Near mountains", "half-sine"


def notes_printed(output):
    """The lines of the paragraph that ends by pointing to --explain."""
    (paragraph,) = (part for part in output.split("\n\n") if "--explain adds" in part)
    return paragraph[: paragraph.index("--explain adds")].splitlines()


@pytest.mark.parametrize(
    ("command", "said"),
    [
        ("point Lira", {SPP}),
        ("point Kampala", {SPP, SOUTH}),
        ("point Kapchorwa", {SPP, MOUNTAINS}),
        ("map --only tables --resolution 0.05", {SPP, SOUTH, MOUNTAINS}),
        ("map --only tables --district Lira --variable ghi", set()),
        ("sites --only tables --district Lira", set()),
        ("sites --only tables --district Mpigi --plant-mw 5", {SOUTH}),
        ("brief Kasese", {SOUTH, MOUNTAINS}),
    ],
)
def test_five_lines_at_most_and_only_on_what_is_shown(cli, command, said):
    lines = notes_printed(cli(*command.split()).stdout)
    assert 0 < len(lines) <= 5
    assert {topic for topic in (SOUTH, MOUNTAINS, SPP) if topic in " ".join(lines)} == said


def test_cautions_that_find_no_room_are_counted_and_explained(capsys):
    notes = [Method("How."), *(Caution(f"Limit {n} in full.", f"Limit {n}.") for n in range(7))]
    print_notes(notes, explain=False)
    *shown, pointer = capsys.readouterr().out.splitlines()
    assert shown == [f"Limit {n}." for n in range(5)] and "2 more caution" in pointer
    print_notes(notes, explain=True)
    assert capsys.readouterr().out.splitlines() == notes


def test_explain_and_the_record_hold_every_note_and_finding(cli):
    result = ug.sites(district="Mpigi", plant_mw=5)
    done = cli("sites", "--district=Mpigi", "--plant-mw=5", "--only=tables", "--explain", "-o", "o")
    record = json.loads(Path("o/run.json").read_bytes())
    for text in (*result.findings, *result.notes):
        assert type(text) is str and text in record["notes"]
        assert text in " ".join(done.stdout.split())
    assert "Credit: Districts" in done.stdout


@pytest.mark.parametrize(
    ("job", "run"),
    [
        ("point", lambda: ug.point("Gulu").attrs["notes"]),
        ("map", lambda: ug.solar_map(region="Northern", resolution=0.05).notes),
        ("brief", lambda: ug.brief("Soroti").notes),
        ("zones", lambda: ug.sites(district="Gulu").notes),
    ],
)
def test_python_keeps_the_released_notes(job, run):
    notes = " ".join(run())
    assert [note for note in RELEASED[job]["notes"] if note not in notes] == []


def test_csv_and_json_keep_the_released_columns_and_their_digits(cli):
    (as_json,) = json.loads(cli("point", "Gulu", "--format=json").stdout)
    as_csv = pd.read_csv(io.StringIO(cli("point", "Gulu", "--format=csv").stdout)).iloc[0]
    released = RELEASED["point"]["columns"]
    for row in (as_json, as_csv.to_dict()):
        assert list(row)[: len(released)] == released
        assert (row["ghi"], row["ghi_error"]) == pytest.approx((5.877759284, 0.069), abs=1e-9)


def test_figures_to_invest_on_carry_the_whole_uncertainty(cli):
    row = ug.point("Gulu").iloc[0]
    reference = 0.08 / 1.2816  # Solargis's P90
    ghi_share = ((0.069 / row.ghi) ** 2 + reference**2) ** 0.5
    assert row.ghi_uncertainty == pytest.approx(row.ghi * ghi_share, rel=1e-4)
    assert row.pv_uncertainty == pytest.approx(row.pv * (ghi_share**2 + 0.04**2) ** 0.5, rel=1e-4)
    for command in ("point", "brief"):
        assert re.search(r"5\.9 ± 0\.4 .* 1,730 ± 130 .*1,550", cli(command, "Gulu town").stdout)
    plants = cli("sites", "--district=Gulu", "--plant-mw=20", "--only=tables").stdout
    assert re.search(r" 35 ± 3 +3[12] +1,7\d0 +6\d ± 5\n", plants)


@pytest.mark.parametrize("place", [["Gulu"], ["--lat=2.7746", "--lon=32.299"]])
def test_one_places_table_fits_a_narrow_terminal(cli, place):
    heading, _, *table = cli("point", *place, "--monthly").stdout.split("\n\n")[0].splitlines()
    assert all(fact in heading for fact in ("2.7746", "32.2990", "Gulu", "Northern"))
    assert len(table) > 13
    assert max(map(len, table)) <= 80


def test_mountains_get_the_mountain_error():
    held_out = {"Gulu": 0.069, "Kapchorwa": 0.122}
    assert ug.point(list(held_out))["ghi_error"].tolist() == pytest.approx([*held_out.values()])
    shares = []
    for district, error in held_out.items():
        regions = ug.solar_map(district=district, variable="ghi", only="tables").regions
        assert regions["error"].item() == pytest.approx(error)
        plants = ug.sites(district=district, plant_mw=1, count=1, only="tables").plants
        shares.append(plants["uncertainty_pct"].item())
    assert shares == pytest.approx([7.5, 7.7], abs=0.05)


def test_reproduce_opens_with_its_verdict(cli):
    verdict = cli("reproduce").stdout.splitlines()[:4]
    assert [line.split()[:3] for line in verdict] == [
        ["Northern", "reproduces:", "its"],
        ["Eastern", "does", "not"],
        ["Central", "reproduces,", "to"],
        ["Western", "does", "not"],
    ]
    assert "chosen after seeing the result" in verdict[2]
