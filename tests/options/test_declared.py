"""Everything that names an option is held to its declaration."""

import json
import re
from functools import partial

import pytest
from conftest import ROOT

import ugsolar_gis as ug
from ugsolar_gis import bundle
from ugsolar_gis.errors import OPTION
from ugsolar_gis.options import by_job, groups
from ugsolar_gis.options.declaring import declared_options

COMMANDS = {
    "map": by_job.MapOptions,
    "sites": by_job.SitesOptions,
    "point": by_job.PointOptions,
    "size": by_job.SizeOptions,
    "hourly": by_job.HourlyOptions,
    "fit": by_job.FitOptions,
    "validate": by_job.ValidateOptions,
    "reproduce": groups.Boundaries,
    "brief": by_job.BriefOptions,
    "fetch": by_job.FetchOptions,
    "power": by_job.PowerOptions,
    "boundaries": by_job.DownloadOptions,
}
OPTIONS = {
    job: {each.name: each for each in declared_options(group)} for job, group in COMMANDS.items()
}
# The surface test holds this record to the real algorithms.
PROCESSING = (ROOT / "tests/promises/processing.txt").read_text(encoding="utf-8")


def test_each_front_end_names_an_option_its_own_way(cli, monkeypatch):
    with pytest.raises(ug.UgsolarError, match=r"^`top_percent` must") as caught:
        ug.solar_map(top_percent=0)
    assert caught.value.options == ["top_percent"]
    assert "Error: --top-percent must" in cli("map", "--top-percent", 0, code=2).stderr
    monkeypatch.setenv("UGSOLAR_LABELS", json.dumps({"top_percent": "Best share"}))
    assert "Error: “Best share” must" in cli("map", "--top-percent", 0, code=2).stderr


def test_so_do_the_warnings_that_are_saved(cli, tmp_path):
    cli("map", "-o", "out", "--district", "Gulu", "--threshold", 2000)
    assert "--threshold 2000" in json.loads((tmp_path / "out/run.json").read_bytes())["warnings"][0]
    assert "`threshold=2000`" in ug.solar_map(district="Gulu", threshold=2000).warnings[0]


def test_messages_name_only_real_options_and_never_a_flag():
    known = {"format", *ug.__all__}.union(*OPTIONS.values())
    for path in (ROOT / "ugsolar_gis").rglob("*.py"):
        text = re.sub(r"``.*?``", "", path.read_text(encoding="utf-8"))
        assert {name for name, *_ in OPTION.findall(text)} <= known, path
        is_cli = path.is_relative_to(ROOT / "ugsolar_gis/cli")
        assert is_cli or not re.search(r"[ \"]--(?!help)[a-z]", text), path


def test_the_plugins_parameters_are_declared_options():
    own = re.compile(
        r"INPUT|OUTPUT|FORMAT|DATASET|LOAD_FIELD|PROFILE_FIELD|WORKBOOK|\w+_(KM|RASTERS|RULES)"
    )
    taken = re.findall(r"ugsolar:(\w+) takes (\w+): (\w+)", PROCESSING)
    assert len(taken) > 80
    for job, name, kind in (entry for entry in taken if not own.fullmatch(entry[1])):
        expected = {"number": (int, float), "boolean": (bool,)}.get(kind, (str,))
        assert OPTIONS[job][name.lower()].kind in expected or name in ("LAT", "LON"), name
    for job, name, choice in re.findall(r"ugsolar:(\w+) (\w+) choice \d+ is '(.+)'", PROCESSING):
        allowed = () if own.fullmatch(name) else OPTIONS[job][name.lower()].choices
        assert not allowed or choice in allowed, name


def test_processing_offers_every_option():
    as_input = {"table", "reference"}
    chosen_in_qgis = {"layer"}  # a file's layer is the one that was opened
    for job, options in OPTIONS.items():
        offered = {name.lower() for name in re.findall(rf"ugsolar:{job} takes (\w+)", PROCESSING)}
        assert options.keys() - offered <= as_input | chosen_in_qgis, job
    choices = partial(re.findall, string=PROCESSING)
    assert set(choices(r"map REGION choice \d+ is '(.+)'")) == {
        *bundle.REGIONS,
        *bundle.subregions(),
    }
    assert set(choices(r"map ONLY choice \d+ is '(.+)'")) == set(by_job.OUTPUT_KINDS)
    assert set(choices(r"fetch DATASET choice \d+ is '(.+)'")) == {"all", *by_job.DATASETS}


def test_the_defaults_in_the_plugins_labels_are_the_declared_ones():
    source = (ROOT / "qgis_plugin/algorithms/options.py").read_text(encoding="utf-8")
    stated = re.findall(r'Option\("(\w+)", "[^"]*\(([\d.,]+)\)"', source)
    assert len(stated) > 10
    for name, default in stated:
        assert (
            f"Default: {default}." in (OPTIONS["sites"] | OPTIONS["size"])[name.lower()].help_text()
        )
