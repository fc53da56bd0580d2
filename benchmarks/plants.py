"""Time the search for five 20 MW plants in all Uganda, as a command, from files to files.

    python -m benchmarks.plants PARKS LINES [FOLDER]

The land cover and the DEM are synthetic, at the cell sizes that are fetched. FOLDER keeps them.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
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


def main(parks: str, lines: str, kept: str | None = None) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(kept or scratch)
        folder.mkdir(exist_ok=True)
        if not (folder / "ghi.tif").exists():
            write_land(folder)
        search = [sys.executable, "-I", "-m", "ugsolar_gis", "sites", f"--data={folder}"]
        search += ["--plant-mw=20", f"--exclude={parks}", f"--near={lines}@10km", f"-o{folder}/out"]
        for name, more in (("model", ["--model=calibrated"]), ("250 m raster", [])):
            print(
                f"On the {name}: {seconds(search + more):.1f} s, {megabytes(search + more):,.0f} MB"
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
