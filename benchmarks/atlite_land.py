"""Eligible land by atlite: the districts, less parks and lakes, within 10 km of the lines.

    python benchmarks/atlite_land.py PARKS LINES

It needs atlite, and nothing of ours but the bundled boundaries.
"""

import sys
from pathlib import Path

import geopandas as gpd
from atlite.gis import ExclusionContainer, shape_availability

BOUNDARIES = Path(__file__).parents[1] / "boundaries"
UTM, CELL, REACH = 32636, 100, 10_000  # metres


def main(parks: str, lines: str) -> None:
    # Its buffer of whole, tangled features takes minutes, so they are made easy for it.
    easy_lines = gpd.read_file(lines).to_crs(UTM).geometry.explode().simplify(CELL / 2)
    excluder = ExclusionContainer(crs=UTM, res=CELL)
    excluder.add_geometry(gpd.read_file(parks))
    excluder.add_geometry(gpd.read_file(BOUNDARIES / "lakes.geojson"))
    excluder.add_geometry(easy_lines, buffer=REACH, invert=True)
    uganda = gpd.read_file(BOUNDARIES / "districts.geojson").geometry.to_crs(UTM)
    eligible, _ = shape_availability(uganda, excluder)
    print(eligible.sum() * (CELL / 1000) ** 2)


if __name__ == "__main__":
    main(*sys.argv[1:])
