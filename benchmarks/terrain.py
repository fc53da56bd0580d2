"""A seeded, terrain-like irradiation raster over Uganda, at any cell size."""

from pathlib import Path

import numpy as np
import rasterio

from ugsolar_gis.geo.frame import Frame

BOUNDS = (29.55, -1.5, 35.05, 4.25)
LEVELS = [3.0, 4.9, 5.1, 5.3, 5.5, 5.7, 5.9, 6.1, 8.0]  # eight bands


def write_terrain(path: Path, metres: float, roughness: float = 0.55) -> int:
    """Write octaves of noise, from 100 km down to four cells, and return the number of cells.

    Each octave has half the wavelength and ``roughness`` times the amplitude of the one before,
    so a finer raster is the same landscape with more detail.
    """
    frame = Frame.around(BOUNDS, metres / 111_320)
    wavelengths = [w for w in 0.9 / 2 ** np.arange(16) if w >= 4 * frame.dx]
    lattices = [
        np.random.default_rng(i).standard_normal((int(6 / w) + 2,) * 2, dtype="float32")
        for i, w in enumerate(wavelengths)
    ]
    layout = {"width": frame.cols, "height": frame.rows, "count": 1, "dtype": "float32"}
    with rasterio.open(
        path, "w", "GTiff", crs="EPSG:4326", transform=frame.transform, tiled=True, **layout
    ) as file:
        file.units = ["kWh/m2/day"]
        for top in range(0, frame.rows, 256):
            lat, values = frame.lat[top : top + 256], np.float32(5.5)
            for i, (wavelength, lattice) in enumerate(zip(wavelengths, lattices, strict=True)):
                rows = _between(lattice, (lat - BOUNDS[1] + 0.05) / wavelength)
                octave = _between(rows.T, (frame.lon - BOUNDS[0] + 0.05) / wavelength).T
                values = values + 0.35 * roughness**i * octave
            file.write(values, 1, window=((top, top + len(lat)), (0, frame.cols)))
    return frame.size


def _between(lattice: np.ndarray, position: np.ndarray) -> np.ndarray:
    """Rows interpolated smoothly at fractional positions."""
    row, share = position.astype(int), (position % 1).astype("float32")[:, None]
    return lattice[row] + (lattice[row + 1] - lattice[row]) * (share * share * (3 - 2 * share))
