"""The drawing that a second process can do for a map.

Matplotlib is slow to load, so the first process can import this and name its functions without it.
"""

from __future__ import annotations

import io
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ugsolar_gis.jobs.isodoses.result import IsodoseMap
    from ugsolar_gis.outputs.shading import Shading


def warm_up() -> None:
    """Load and fill the caches of all that a picture needs."""
    from ugsolar_gis import bundle
    from ugsolar_gis.outputs.figures import drawing, solar_maps  # noqa: F401

    bundle.features("districts")
    bundle.towns()
    with drawing.new_figure(1, 1) as figure:
        figure.text(0, 0, "0", weight="bold")
        figure.text(0, 0, "0", style="italic")
        figure.text(0, 0, "0")
        figure.savefig(io.BytesIO(), format="png")


def write_picture(result: IsodoseMap, shading: Shading, path: Path) -> None:
    """Write a map's picture."""
    from ugsolar_gis.outputs.figures.solar_maps import write_map

    write_map(result, shading, path)
