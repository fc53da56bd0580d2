"""The manual's examples run, its links lead somewhere, and it names every flag."""

import re
import shlex
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
import typer
from affine import Affine
from conftest import ROOT, write_tif
from services import serving

import ugsolar_gis as ug
from ugsolar_gis.cli.commands import app

PAGES = {
    path: path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}
EXAMPLE = re.compile(r"```(console|python|csv)\n(.*?)```", re.DOTALL)


@pytest.fixture
def users_files(cli, monkeypatch, tmp_path):
    """The files that the examples mention, in the folder where they run."""
    rng = np.random.default_rng(0)
    places = pd.DataFrame({"lat": rng.uniform(0, 3, 14), "lon": rng.uniform(31, 34, 14)})
    places.to_csv("sites.csv", index_label="name")
    rows = ug.point(sites=places, monthly=True).query("period != 'annual'")
    noise = rng.normal(0, 0.1, (3, len(rows)))
    rows[["lat", "lon", "sunshine_h"]].assign(
        month=rows["period"],
        ghi_kwh_m2=rows["ghi"] + noise[0],
        tmax=28 + 9 * noise[1],
        rh=70 + 50 * noise[2],
    ).to_csv("stations.csv", index=False)
    uganda = Affine(0.1, 0, 29, 0, -0.1, 5)
    write_tif("ghi.tif", rng.uniform(5, 6, (70, 70)), uganda, unit="kWh/m2/day")
    write_tif("dem.tif", rng.uniform(1000, 1100, (70, 70)), uganda)
    ug.load_districts(region="Central").to_file("districts.gpkg")
    gpd.GeoSeries([shapely.box(32.3, 3, 32.4, 3.1)], crs=4326).to_file("parks.gpkg")
    gpd.GeoSeries([shapely.LineString([(32, 2.8), (34, 2.5)])], crs=4326).to_file("grid.gpkg")
    with serving(monkeypatch, tmp_path / "cache"):
        yield


@pytest.mark.parametrize(
    "page", [p for p, text in PAGES.items() if EXAMPLE.search(text)], ids=lambda p: p.name
)
def test_examples_run(page, cli, users_files):
    names = {}
    for kind, code in EXAMPLE.findall(PAGES[page]):
        if kind == "csv":
            Path("clinics.csv").write_text(code, encoding="utf-8")
            continue
        if kind == "python":
            exec(code, names)
            continue
        for line in code.splitlines():
            prompt, program, *arguments = shlex.split(line)
            assert (prompt, program) == ("$", "ugsolar")
            assert cli(*arguments).stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", PAGES[page]):
        target = (page.parent / file).resolve()
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_every_flag_is_documented():
    def flags(command):
        own = {name for parameter in command.params for name in parameter.opts if name[:2] == "--"}
        return own.union(*map(flags, getattr(command, "commands", {}).values()))

    documented = set(re.findall(r"--[a-z-]+", " ".join(PAGES.values())))
    assert flags(typer.main.get_command(app)) - documented == set()
