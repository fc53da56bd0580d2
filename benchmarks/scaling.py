"""Time and memory of a whole map, files included, at 40 and 400 million cells.

    python -m benchmarks.scaling [--scheduler ADDRESS]

Needs 6 GB of temporary disk space.
"""

import argparse
import tempfile
import time
from pathlib import Path

from benchmarks.measure import in_fresh_process
from benchmarks.terrain import LEVELS, write_terrain
from ugsolar_gis import solar_map


def run(raster: Path, scheduler: str | None) -> tuple[float, float]:
    start = time.perf_counter()
    result = solar_map(raster=raster, levels=LEVELS, scheduler=scheduler)
    computed = time.perf_counter()
    result.save(raster.parent / "out")
    return computed - start, time.perf_counter() - computed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scheduler")
    parser.add_argument("--metres", nargs="+", type=float, default=[30 * 10**0.5, 30])
    options = parser.parse_args()
    print("| Cell | Cells | Computing, s | Saving, s | Peak, MB |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        raster = Path(folder) / "terrain.tif"
        for metres in options.metres:
            cells = write_terrain(raster, metres)
            (computing, saving), peak = in_fresh_process(run, raster, options.scheduler)
            print(f"| {metres:.0f} m | {cells:,} | {computing:.1f} | {saving:.1f} | {peak:.0f} |")


if __name__ == "__main__":
    main()
