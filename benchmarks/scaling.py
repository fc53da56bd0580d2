"""Time and memory of a whole map, files included, at 40 and 400 million cells.

    python -m benchmarks.scaling [--scheduler ADDRESS]

The times are those of ``solar_map`` and ``save``, and the memory that of the whole command.
Needs 8 GB of temporary disk space.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.measure import megabytes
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
            computing, saving = run(raster, options.scheduler)
            command = [sys.executable, "-I", "-m", "ugsolar_gis", "map", f"--raster={raster}"]
            command += [f"--levels={','.join(map(str, LEVELS))}", f"-o{folder}/out"]
            peak = megabytes(
                command + [f"--scheduler={options.scheduler}"] * bool(options.scheduler)
            )
            print(f"| {metres:.0f} m | {cells:,} | {computing:.1f} | {saving:.1f} | {peak:.0f} |")


if __name__ == "__main__":
    main()
