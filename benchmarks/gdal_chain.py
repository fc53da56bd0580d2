"""The same job by the usual tools: python gdal_chain.py RASTER ZONES LEVELS FOLDER FORMAT

FORMAT is that of the district × band polygons. It imports nothing of ours.
"""

import subprocess
import sys
from pathlib import Path

import geopandas as gpd
from exactextract import exact_extract


def main(raster: str, boundaries: str, levels: str, output: str, kind: str) -> None:
    folder = Path(output)
    folder.mkdir()
    contour = ["gdal_contour", "-q", "-p", "-amax", "upper", "-fl", *levels.split(",")]
    subprocess.run([*contour, raster, folder / "bands.gpkg"], check=True)
    zones = gpd.read_file(boundaries, columns=[]).reset_index(names="zone")
    bands = gpd.read_file(folder / "bands.gpkg", columns=["upper"])
    pieces = gpd.overlay(zones, bands, how="intersection", keep_geom_type=True)
    pieces["area_km2"] = pieces.to_crs(6933).area / 1e6
    pieces.to_file(folder / f"district_bands.{kind}")
    pieces.drop(columns="geometry").to_csv(folder / "district_bands.csv", index=False)
    stats = exact_extract(raster, zones, ["min", "mean", "max"], output="pandas")
    stats.to_csv(folder / "districts.csv", index=False)


if __name__ == "__main__":
    main(*sys.argv[1:])
