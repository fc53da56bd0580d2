"""Run every command as a user would, so that two systems' results can be compared.

python tests/every_command.py FOLDER

makes FOLDER/inputs, and runs each case in FOLDER/CASE.
"""

import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from affine import Affine
from conftest import write_tif
from services import serving

import ugsolar_gis as ug

CASES = {
    "map": ["map -o 'carte é' --format gpkg"],
    "map of months": ["map -o out --raster '../inputs/srad_*.tif' --region Teso --format netcdf"],
    "sites": [
        "fetch all -o data --district Soroti",
        "sites --data data --district Soroti --plant-mw 20 --spacing 5km --count 2 -o out",
    ],
    "zones": ["sites --district Soroti --exclude ../inputs/park.gpkg@1km -o out --only tables"],
    "point": ["point --sites ../inputs/places.csv --monthly --format csv -o places.gpkg"],
    "size": ["size --sites ../inputs/places.csv --profile school -o sized.xlsx --format csv"],
    "hourly": ["hourly Soroti --tracker -o hours.csv"],
    "brief": ["brief Karamoja -o out"],
    "stations": [
        "fit ../inputs/stations.csv --form quadratic -o model.json",
        "validate ../inputs/stations.csv --model model.json --model published -o out",
    ],
    "models": ["models", "reproduce -o out"],
}


def make_inputs(folder):
    folder.mkdir(parents=True)
    random = np.random.default_rng(0)
    places = pd.DataFrame({"lat": random.uniform(1, 3, 8), "lon": random.uniform(32, 34, 8)})
    places.insert(0, "name", [f"Ŋora {number}°" for number in range(8)])
    places.to_csv(folder / "places.csv", index=False)

    months = ug.point(sites=places, monthly=True).query("period != 'annual'")
    measured = months["ghi"] + random.normal(0, 0.1, len(months))
    stations = months[["lat", "lon", "sunshine_h"]].assign(month=months["period"])
    stations.assign(ghi_kwh_m2=measured).to_csv(folder / "stations.csv", index=False)

    over_uganda = Affine(0.1, 0, 29, 0, -0.1, 5)
    for month in range(1, 13):
        values = random.uniform(5, 6, (70, 70))
        write_tif(folder / f"srad_{month:02}.tif", values, over_uganda, unit="kWh/m2/day")
    gpd.GeoSeries([shapely.box(33.5, 1.7, 33.6, 1.8)], crs=4326).to_file(folder / "park.gpkg")


def ugsolar(*arguments, folder):
    """Run the installed program itself, which on Windows parses its own command line."""
    program = shutil.which("ugsolar", path=sysconfig.get_path("scripts"))
    return subprocess.run([program, *arguments], cwd=folder, capture_output=True, timeout=900)


def run_case(case, parent):
    """Run a case's commands in a new folder, keeping what they print in it."""
    folder = parent / case
    folder.mkdir()
    with pytest.MonkeyPatch.context() as patch, serving(patch, parent / f"cache of {case}"):
        for number, line in enumerate(CASES[case]):
            done = ugsolar(*shlex.split(line), folder=folder)
            assert done.returncode == 0, done.stderr.decode()
            (folder / f"printed {number}.txt").write_bytes(done.stdout)
    return folder


if __name__ == "__main__":
    results = Path(sys.argv[1]).absolute()
    os.environ["UGSOLAR_DEBUG"] = "1"
    make_inputs(results / "inputs")
    for name in CASES:
        run_case(name, results)
