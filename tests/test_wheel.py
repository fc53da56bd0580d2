"""The built package."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from conftest import ROOT


def test_a_built_wheel_runs_the_job_outside_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
    )
    pip = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target", "site"]
    subprocess.run([*pip, next(tmp_path.glob("*.whl"))], cwd=tmp_path, check=True)
    code = "import ugsolar_gis as ug; print(ug.__file__)\n"
    code += "ug.solar_map(district='Gulu', variable='pv').save('out')"
    where = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path / "site", text=True)
    assert Path(where.strip()).is_relative_to(tmp_path)
    assert np.isfinite(pd.read_csv(tmp_path / "site/out/districts.csv")["mean"]).all()
