"""The names of Uganda's places, from the toolkit's source inside the plugin."""

from __future__ import annotations

import csv
import json

from .. import toolkit
from ..algorithms import options


def districts() -> list[str]:
    layer = json.loads((toolkit.SOURCE / "boundaries" / "districts.geojson").read_bytes())
    return sorted(feature["properties"]["district"] for feature in layer["features"])


def places() -> list[str]:
    """As the toolkit's search takes them."""
    with (toolkit.SOURCE / "boundaries" / "towns.csv").open(encoding="utf-8", newline="") as file:
        found = {f"{row['name']} town" for row in csv.DictReader(file)}
    found |= {f"{name} district" for name in districts()}
    found |= {
        f"{name} {'sub-' * (name not in options.REGIONS)}region"
        for name in options.REGIONS_AND_PARTS
    }
    return sorted(found)
