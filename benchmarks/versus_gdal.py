"""Raster → 8 bands → district × band polygons and statistics: our command beside the GDAL chain.

    python -m benchmarks.versus_gdal DISTRICTS.json [--metres 250 80] [--format geojson]

Whole processes are timed, from files to files, in turns. The chain writes a GeoPackage by
default, which GDAL does faster than the GeoJSON that we write.
Needs gdal_contour, exactextract and psutil.
"""

import argparse
import shutil
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from benchmarks.measure import megabytes, seconds
from benchmarks.terrain import LEVELS, write_terrain
from ugsolar_gis import load_districts

ROUGHNESS = {"smooth": 0.4, "rough": 0.55}


def commands(raster: Path, zones: Path, out: Path, kind: str) -> dict[Path, list[str | Path]]:
    """By the folder that each writes."""
    inner, edges = (",".join(map(str, levels)) for levels in (LEVELS[1:-1], LEVELS))
    chain = Path(__file__).with_name("gdal_chain.py")
    ours: list[str | Path] = [sys.executable, "-I", "-m", "ugsolar_gis", "map", "--keep-water"]
    ours += [f"--raster={raster}", f"--boundaries={zones}", f"--levels={edges}", "-o"]
    return {
        out / "chain": [sys.executable, "-I", chain, raster, zones, inner, out / "chain", kind],
        out / "all": [*ours, out / "all"],
        out / "some": [*ours, out / "some", "--only=tables,vectors"],
    }


def disagreement(chain: Path, ours: Path, zones: Path) -> float:
    """The share of the area that the two put in different bands, by the polygons they wrote."""
    names = load_districts(zones)["district"]
    stats = pd.read_csv(ours / "districts.csv", index_col="district").loc[names]
    theirs = pd.read_csv(chain / "districts.csv")
    if not np.allclose(stats[list(theirs)], theirs, rtol=1e-4):
        raise SystemExit("The districts' statistics disagree.")
    mine = gpd.read_file(ours / "district_bands.geojson")
    mine["zone"] = pd.Index(names).get_indexer(mine["district"])
    (polygons,) = chain.glob("district_bands.g*")
    km2 = np.zeros((2, len(names), len(LEVELS)))
    for table, pieces in zip(km2, (gpd.read_file(polygons), mine), strict=True):
        band = np.searchsorted(LEVELS[1:-1], pieces["upper"] - 1e-6)
        np.add.at(table, (pieces["zone"].to_numpy(), band), pieces.to_crs(6933).area.to_numpy())
    # The two resolve saddle cells differently, so areas agree closely, not exactly.
    if (moved := np.abs(km2[0] - km2[1]).sum() / km2[0].sum()) > 2e-3:
        raise SystemExit(f"The results disagree: {moved:.3%} of the area differs.")
    return moved


def row(raster: Path, zones: Path, rounds: int, kind: str) -> str:
    jobs = commands(raster, zones, raster.parent, kind)

    def turn(measure: Callable[[list[str | Path]], float]) -> list[float]:
        for folder in jobs:
            shutil.rmtree(folder, ignore_errors=True)
        return [measure(command) for command in jobs.values()]

    peaks = turn(megabytes)
    chain, *ours = np.median([turn(seconds) for _ in range(rounds)], axis=0)
    theirs, *folders = jobs
    moved = max(disagreement(theirs, folder, zones) for folder in folders)
    times = " | ".join(f"{own:.2f} | **{chain / own:.2f}×**" for own in ours)
    return f"{chain:.2f} | {times} | {' / '.join(f'{mb:.0f}' for mb in peaks)} | {moved:.4%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("boundaries", type=Path)
    parser.add_argument("--metres", nargs="+", type=float, default=[250, 80])
    parser.add_argument("--rasters", nargs="+", choices=ROUGHNESS, default=[*ROUGHNESS])
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--format", choices=("gpkg", "geojson"), default="gpkg")
    options = parser.parse_args()
    print(
        "| Raster | Chain, s | All files, s | | Tables and vectors, s | | Peak MB | Areas differ |"
    )
    print("|---|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        raster = Path(folder) / "terrain.tif"
        for kind in options.rasters:
            for metres in options.metres:
                write_terrain(raster, metres, ROUGHNESS[kind])
                found = row(raster, options.boundaries, options.rounds, options.format)
                print(f"| {metres:g} m, {kind} | {found} |", flush=True)


if __name__ == "__main__":
    main()
