"""Only what is provably ours and unchanged is destroyed, whichever writer is at work."""

import datetime
import json
import os
import shutil
import sqlite3
import time
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
import rasterio
import services
from conftest import contents, write_tif, zones

import ugsolar_gis as ug
from ugsolar_gis.api import downloads
from ugsolar_gis.inputs.files import files_among
from ugsolar_gis.outputs.files.folder import output_folder
from ugsolar_gis.outputs.files.replacing import replacing_file

RECORD = {"software": "ugsolar-gis"}
TABLES = "--district", "Gulu", "--resolution", "0.05", "--only", "tables"


def write_folder(folder, text, names=("a.csv", "b.csv")):
    with output_folder(folder, RECORD) as scratch:
        for name in names:
            (scratch / name).write_text(text)


def write_file(path, text):
    with replacing_file(path) as scratch:
        scratch.write_text(text)


def set_aside(folder="."):
    return {path.name: path.read_bytes() for path in Path(folder).glob("*.set-aside-*")}


def edit(name):
    Path(name).write_bytes(edited := Path(name).read_bytes() + b"\n ")
    return edited


@pytest.mark.parametrize(
    ("command", "name"),
    [
        (("point", "Gulu"), "out.csv"),
        (("point", "Gulu"), "out.xlsx"),
        (("size", "Gulu", "--load", 5), "out.csv"),
        (("fit", "in.csv"), "out.json"),
        (("fetch", "parks", "--refresh"), "out.geojson"),
    ],
)
def test_an_edited_file_is_set_aside_and_an_unedited_one_replaced(cli, monkeypatch, command, name):
    Path("in.csv").write_text("rsh,kt\n0.2,0.35\n0.4,0.46\n0.6,0.55\n0.8,0.64\n")
    with services.serving(monkeypatch, Path("cache").absolute()):
        cli(*command, "-o", name)
        cli(*command, "-o", name)
        assert not set_aside()
        edits = {}
        for number in (1, 2):
            new_name = name.replace(".", f".set-aside-{number}.")
            edits[new_name] = edit(name)
            assert new_name in cli(*command, "-o", name).stderr
    assert set_aside() == edits and Path(name).read_bytes() not in edits.values()


@pytest.mark.parametrize("what", ["power", "boundaries"])
def test_any_file_named_for_a_download_is_set_aside(cli, monkeypatch, what):
    districts = zones(A=(32, 0, 33, 1)).assign(source="UBOS")
    monkeypatch.setattr(downloads.services, "power_json", lambda options: {"a": 1})
    monkeypatch.setattr(downloads.services, "official_districts", lambda refresh: districts)
    Path("thesis.json").write_text("mine")
    for _ in range(2):
        cli("fetch", what, "-o", "thesis.json")
    assert set_aside() == {"thesis.set-aside-1.json": b"mine"}


def test_without_its_ledger_a_file_is_set_aside_unless_it_is_the_same(tmp_path, monkeypatch):
    write_file(tmp_path / "a.csv", "first")
    write_file(tmp_path / "a.csv", "second")
    monkeypatch.setenv("UGSOLAR_CACHE", str(tmp_path / "a.csv" / "cannot be made"))
    write_file(tmp_path / "a.csv", "second")
    write_file(tmp_path / "a.csv", "third")
    assert contents(tmp_path) == {"a.csv": b"third", "a.set-aside-1.csv": b"second"}


def test_a_file_that_was_set_aside_comes_back_if_the_new_one_fails(tmp_path, monkeypatch):
    (tmp_path / "a.csv").write_text("mine")
    replace = Path.replace

    def refuse_the_new(path, target):
        if ".part." in path.name:
            raise PermissionError(13, "in use")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", refuse_the_new)
    with pytest.raises(ug.UgsolarError, match="in use"):
        write_file(tmp_path / "a.csv", "new")
    assert contents(tmp_path) == {"a.csv": b"mine"}


def test_edits_that_a_geopackage_has_not_yet_merged_go_with_it(cli):
    cli("point", "Gulu", "-o", "out.gpkg")
    with closing(sqlite3.connect("out.gpkg", isolation_level=None)) as database:
        database.execute("PRAGMA journal_mode=WAL")
        database.execute("CREATE VIEW mine AS SELECT 42")
        Path("crashed").mkdir()
        for name in ("out.gpkg", "out.gpkg-wal"):
            shutil.copy(name, "crashed")
    write_file(Path("crashed/out.gpkg"), "new")
    assert not Path("crashed/out.gpkg-wal").exists()
    with closing(sqlite3.connect("crashed/out.set-aside-1.gpkg")) as database:
        assert database.execute("SELECT * FROM mine").fetchall() == [(42,)]


def test_an_edit_in_a_folder_is_set_aside_or_left_where_it_is(tmp_path):
    write_folder(tmp_path, "first", ["a.csv", "b.csv", "c.csv"])
    edits = {name: edit(tmp_path / name) for name in ("a.csv", "c.csv")}
    record = json.loads((tmp_path / "run.json").read_bytes())
    (tmp_path / "run.json").write_text(json.dumps(record | {"remark": "mine"}))
    with pytest.warns(ug.UgsolarWarning, match=r"a.csv is now a.set-aside-1.csv|kept c.csv"):
        write_folder(tmp_path, "second")
    write_folder(tmp_path, "third")
    kept = set_aside(tmp_path)
    assert b"mine" in kept.pop("run.set-aside-1.json")
    assert kept == {"a.set-aside-1.csv": edits["a.csv"]}
    assert contents(tmp_path)["c.csv"] == edits["c.csv"]


def test_statistics_are_no_edit_but_metadata_are(tmp_path):
    def save(value):
        with output_folder(tmp_path, RECORD) as scratch:
            write_tif(scratch / "a.tif", np.full((4, 4), value))

    save(1)
    with rasterio.open(tmp_path / "a.tif") as file:
        file.stats()
    assert "a.tif.aux.xml" in contents(tmp_path)
    save(2)
    assert set(contents(tmp_path)) == {"a.tif", "run.json"}
    (tmp_path / "a.tif.aux.xml").write_text("<PAMDataset><SRS>mine</SRS></PAMDataset>")
    save(3)
    assert set(set_aside(tmp_path)) == {"a.set-aside-1.tif", "a.set-aside-1.tif.aux.xml"}
    assert files_among(tmp_path) == files_among(tmp_path / "*.tif") == [tmp_path / "a.tif"]


def folder_without_checksums(folder, age):
    """As release 0.1 wrote it, ``age`` seconds ago, with one file edited since."""
    start = int(time.time() - age)
    created = datetime.datetime.fromtimestamp(start, datetime.UTC).isoformat()
    names = ["a.csv", "b.csv", "stale.csv"]
    record = {"format_version": 1, **RECORD, "created": created, "files": names}
    folder.mkdir()
    for delay, name in enumerate([*names, "run.json"]):
        (folder / name).write_text(json.dumps(record) if name == "run.json" else "old")
        os.utime(folder / name, (start + delay, start + delay))
    return edit(folder / "b.csv")


def test_a_folder_without_checksums_goes_by_its_times(tmp_path):
    edited = folder_without_checksums(tmp_path / "old", 86400)
    write_folder(tmp_path / "old", "new")
    assert set_aside(tmp_path / "old") == {"b.set-aside-1.csv": edited}
    assert "stale.csv" not in contents(tmp_path / "old")


@pytest.mark.parametrize("age", [6, 86400])
def test_the_times_of_a_copied_folder_prove_nothing(tmp_path, age):
    edited = folder_without_checksums(tmp_path / "old", age)
    (tmp_path / "copy").mkdir()
    for path in sorted((tmp_path / "old").iterdir(), key=lambda path: path.name == "run.json"):
        shutil.copy(path, tmp_path / "copy")
    write_folder(tmp_path / "copy", "new")
    kept = set_aside(tmp_path / "copy")
    assert len(kept) == 4 and kept["b.set-aside-1.csv"] == edited


@pytest.mark.parametrize("source", ["out/ghi*.tif", "o*/ghi.tif", "out", "link.tif"])
def test_an_input_is_refused_however_it_is_named(cli, source):
    cli("map", "-o", "out", *TABLES[:4], "--only", "rasters")
    Path("link.tif").hardlink_to("out/ghi.tif")
    before = contents("out")
    done = cli("map", "-o", "out", "--raster", source, *TABLES[:2], *TABLES[4:], code=2)
    assert "an input of this run" in done.stderr and contents("out") == before
    cli("map", "-o", "new", "--raster", source, *TABLES[:2], *TABLES[4:])
    inputs = json.loads(Path("new/run.json").read_bytes())["inputs"]
    assert any(Path(entry["path"]).samefile("out/ghi.tif") for entry in inputs)


def test_a_folder_may_be_named_after_the_model(cli):
    for _ in range(2):
        cli("map", "-o", "published", "--model", "published", *TABLES[:4], "--only", "rasters")
    assert json.loads(Path("published/run.json").read_bytes())["inputs"] == []
