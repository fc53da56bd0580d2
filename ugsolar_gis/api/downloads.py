"""The downloads behind ``ugsolar fetch``."""

import json

from ugsolar_gis.atomic import StrPath, output_file
from ugsolar_gis.inputs.downloads import services
from ugsolar_gis.options.by_job import Download, PowerOptions
from ugsolar_gis.outputs.files.vectors import write_geojson


def fetch_power(options: PowerOptions, output: StrPath) -> None:
    document = services.power_json(options)
    with output_file(output) as scratch:
        scratch.write_text(json.dumps(document), encoding="utf-8")


def fetch_boundaries(options: Download, output: StrPath) -> str:
    """Save the official districts, and return their credit."""
    districts = services.official_districts(refresh=options.refresh)
    with output_file(output) as scratch:
        write_geojson(districts, scratch)
    return districts["source"].iloc[0]
