"""Time searches of all Uganda as whole commands, which take turns with what they are compared to.

    python -m benchmarks.plants PARKS LINES SUBSTATIONS [--earlier PYTHON] [--atlite PYTHON]

Each PYTHON is an interpreter that has an earlier release, or atlite. The land cover and the DEM are
synthetic, at the cell sizes that are fetched.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import rasterio
from scipy import ndimage

from benchmarks.measure import megabytes, seconds
from benchmarks.terrain import BOUNDS, write_terrain
from ugsolar_gis.geo.frame import Frame


def _noise(frame: Frame, seed: int, roughness: float) -> np.ndarray:
    """Octaves from about 50 km down to one cell, with a standard deviation of 1."""
    random, field = np.random.default_rng(seed), np.zeros((1, 1), "float32")
    for halvings in range(9, -1, -1):
        rows, cols = (-(-size // 2**halvings) for size in (frame.rows, frame.cols))
        field = field if field.size > 1 else np.zeros((rows, cols), "float32")
        field = ndimage.uniform_filter(field.repeat(2, 0).repeat(2, 1)[:rows, :cols], 3)
        field += roughness ** (9 - halvings) * random.standard_normal((rows, cols), "float32")
    return field / field.std()


def _write(path: Path, frame: Frame, values: np.ndarray) -> None:
    layout = {"width": frame.cols, "height": frame.rows, "count": 1, "dtype": values.dtype}
    packing = {"tiled": True, "compress": "deflate", "zlevel": 1}
    with rasterio.open(
        path, "w", "GTiff", crs="EPSG:4326", transform=frame.transform, **layout | packing
    ) as file:
        file.write(values, 1)


def write_land(folder: Path) -> None:
    """A third of the land is trees or wetland, in specks of every size; a twentieth is steep."""
    frame = Frame.around(BOUNDS, 1 / 1500)
    classes = np.array([90, 30, 40, 20, 10], "uint8")
    cover = classes[np.digitize(_noise(frame, 1, 0.92), (-1.8, -0.7, 0.2, 0.55))]
    cover[np.random.default_rng(3).random(cover.shape, "float32") < 0.005] = 50
    _write(folder / "landcover.tif", frame, cover)
    specks = ndimage.label(np.isin(cover, (10, 50, 90)))[1]
    print(f"Land cover: {frame.size:,} cells, {specks:,} excluded specks")
    frame = Frame.around(BOUNDS, 1 / 1200)
    relief = 130 * np.exp(0.8 * _noise(frame, 4, 0.2))
    _write(folder / "dem.tif", frame, 1200 + relief * _noise(frame, 2, 0.66))
    write_terrain(folder / "ghi.tif", 250, 0.4)


def compare(title: str, commands: dict[str, list[str]], runs: int) -> None:
    """Print each command's median time, as a multiple of the first's too, and its peak memory."""
    times: dict[str, list[float]] = {name: [] for name in commands}
    for _ in range(runs):
        for name, command in commands.items():
            times[name].append(seconds(command))
    first = statistics.median(next(iter(times.values())))
    print(title)
    for name, command in commands.items():
        median = statistics.median(times[name])
        print(f"  {name}: {median:.2f} s, {median / first:.2f} times, {megabytes(command):,.0f} MB")


def main(given: argparse.Namespace, folder: Path) -> None:
    def sites(*flags: str, python: str = sys.executable) -> list[str]:
        output = folder / ("ours" if python == sys.executable else "earlier")
        command = [python, "-I", "-m", "ugsolar_gis", "sites", f"--exclude={given.parks}"]
        return [*command, *flags, f"--output={output}"]

    def with_earlier(*flags: str) -> dict[str, list[str]]:
        commands = {"ours": sites(*flags)}
        if given.earlier:
            commands["earlier"] = sites(*flags, python=given.earlier)
        return commands

    near, plant = f"--near={given.lines}@10km", "--plant-mw=20"
    land = {"ours": sites(near, "--top-percent=100", "--only=tables")}
    if given.atlite:
        script = str(Path(__file__).with_name("atlite_land.py"))
        land["atlite"] = [given.atlite, script, given.parks, given.lines]
    compare("Eligible land", land, given.runs)
    if given.atlite:
        ours = pd.read_csv(folder / "ours/exclusions.csv")["remaining_km2"].iloc[-2]
        theirs = float(subprocess.check_output(land["atlite"]))
        print(f"  {ours:,.0f} km² against atlite's {theirs:,.0f}")

    five = with_earlier(near, plant)
    five["500 plants"] = sites(near, plant, "--count=500", "--spacing=10km")
    compare("Five plants near the lines", five, given.runs)

    grid = f"--grid={given.lines}", f"--grid={given.substations}"
    on_grid = {"ours": sites(*grid, plant)}
    on_grid["500 plants"] = sites(*grid, plant, "--count=500", "--spacing=10km")
    compare("Five plants on the grid", on_grid, given.runs)

    (folder / "data").mkdir()
    write_land(folder / "data")
    full = with_earlier(near, plant, f"--data={folder / 'data'}")
    compare("Five plants near the lines, with land cover, slopes and a raster", full, given.runs)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    for argument in ("parks", "lines", "substations", "--earlier", "--atlite"):
        parser.add_argument(argument)
    parser.add_argument("--runs", type=int, default=3)
    with tempfile.TemporaryDirectory() as scratch:
        main(parser.parse_args(), Path(scratch))
