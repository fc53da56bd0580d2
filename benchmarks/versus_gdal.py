"""Raster → 8 bands → district areas → district statistics: ours beside the GDAL chain.

    python -m benchmarks.versus_gdal DISTRICTS.json SUBCOUNTIES.json [--metres 1000 250 80]

Needs gdal_contour and exactextract. Imports, and gdal_contour's start-up, are not timed.
"""

import argparse
import subprocess
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import geopandas as gpd
import numpy as np
from exactextract import exact_extract

from benchmarks.measure import in_fresh_process
from benchmarks.terrain import LEVELS, write_terrain
from ugsolar_gis import load_districts, solar_map

Outcome = tuple[float, np.ndarray, np.ndarray]  # seconds, km² by zone and band, min/mean/max


def ours(raster: Path, boundaries: Path) -> Outcome:
    start = time.perf_counter()
    result = solar_map(raster=raster, boundaries=boundaries, levels=LEVELS, keep_water=True)
    seconds = time.perf_counter() - start
    order = load_districts(boundaries)["district"]
    areas = result.district_bands.pivot(index="district", columns="lower", values="area_km2")
    areas = areas.reindex(index=order, columns=LEVELS[:-1]).fillna(0)
    stats = result.districts.set_index("district").loc[order, ["min", "mean", "max"]]
    return seconds, areas.to_numpy(), stats.to_numpy()


def chain(raster: Path, boundaries: Path) -> Outcome:
    contours = raster.with_suffix(".gpkg")
    contours.unlink(missing_ok=True)
    start = time.perf_counter()
    subprocess.run(["gdal_contour", "--utility_version"], check=True, capture_output=True)
    start_up = time.perf_counter() - start

    start = time.perf_counter()
    levels = [str(level) for level in LEVELS[1:-1]]
    command = ["gdal_contour", "-q", "-p", "-amax", "upper", "-fl", *levels]
    subprocess.run([*command, str(raster), str(contours)], check=True)
    zones = gpd.read_file(boundaries, columns=[]).reset_index(names="zone")
    pieces = gpd.overlay(zones, gpd.read_file(contours), how="intersection")
    km2 = pieces.to_crs(6933).area / 1e6
    stats = exact_extract(raster, zones, ["min", "mean", "max"], output="pandas")
    seconds = time.perf_counter() - start - start_up

    areas = np.zeros((len(zones), len(LEVELS) - 1))
    band = np.searchsorted(LEVELS[1:-1], pieces["upper"] - 1e-6)
    np.add.at(areas, (pieces["zone"].to_numpy(), band), km2.to_numpy())
    return seconds, areas, stats.to_numpy()


def best_of(
    repeats: int, function: Callable[[Path, Path], Outcome], raster: Path, boundaries: Path
) -> Outcome:
    warnings.simplefilter("ignore")
    return min((function(raster, boundaries) for _ in range(repeats)), key=lambda run: run[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("boundaries", nargs="+", type=Path)
    parser.add_argument("--metres", nargs="+", type=float, default=[1000, 250, 80])
    parser.add_argument("--roughness", type=float, default=0.55)
    options = parser.parse_args()
    print("| Cell | Zones | Chain, s | Ours, s | Ratio | Chain, MB | Ours, MB | Areas differ |")
    print("|---|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        raster = Path(folder) / "terrain.tif"
        for metres in options.metres:
            repeats = 3 if write_terrain(raster, metres, options.roughness) < 1e7 else 1
            for zones in options.boundaries:
                (theirs, their_mb), (mine, my_mb) = (
                    in_fresh_process(best_of, repeats, job, raster, zones) for job in (chain, ours)
                )
                # The two resolve saddle cells differently, so areas agree closely, not exactly.
                moved = np.abs(mine[1] - theirs[1]).sum() / theirs[1].sum()
                if moved > 2e-3 or not np.allclose(mine[2], theirs[2], rtol=1e-4):
                    raise SystemExit(f"The results disagree: {moved:.3%} of the area differs.")
                print(
                    f"| {metres:g} m | {len(mine[1]):,} | {theirs[0]:.2f} | {mine[0]:.2f} | "
                    f"{theirs[0] / mine[0]:.1f}× | {their_mb:.0f} | {my_mb:.0f} | {moved:.3%} |"
                )


if __name__ == "__main__":
    main()
