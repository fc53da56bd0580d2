"""The names of Uganda's places, from the toolkit's source inside the plugin."""

from __future__ import annotations

import csv
import json

from .. import toolkit
from ..algorithms import options


def districts() -> list[str]:
    """List the bundled districts, in alphabetical order."""
    layer = json.loads((toolkit.SOURCE / "boundaries" / "districts.geojson").read_bytes())
    return sorted(feature["properties"]["district"] for feature in layer["features"])


def places() -> list[str]:
    """List the towns, districts and regions, as the toolkit's search takes them: "Gulu town"."""
    with (toolkit.SOURCE / "boundaries" / "towns.csv").open(encoding="utf-8", newline="") as file:
        names = {f"{row['name']} town" for row in csv.DictReader(file)}
    for district in districts():
        names.add(f"{district} district")
    for region in options.REGIONS_AND_PARTS:
        kind = "region" if region in options.REGIONS else "sub-region"
        names.add(f"{region} {kind}")
    return sorted(names)
