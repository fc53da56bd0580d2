"""Where in Uganda solar plants belong.

The names in ``__all__`` are the public API. Everything in the subpackages is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ugsolar_gis.errors import UgsolarError, UgsolarWarning
from ugsolar_gis.version import __version__ as __version__

if TYPE_CHECKING:
    from ugsolar_gis.api.downloads import fetch
    from ugsolar_gis.api.map_steps import (
        evaluate,
        geodesic_area,
        isodose_bands,
        load_districts,
        make_grid,
    )
    from ugsolar_gis.api.maps import solar_map
    from ugsolar_gis.api.models import list_models, load_model
    from ugsolar_gis.api.places.briefs import brief
    from ugsolar_gis.api.places.hourly import hourly
    from ugsolar_gis.api.places.points import point
    from ugsolar_gis.api.places.sizing import size
    from ugsolar_gis.api.reproduction import reproduce
    from ugsolar_gis.api.siting import sites
    from ugsolar_gis.api.stations import fit, validate

__all__ = [
    "UgsolarError",
    "UgsolarWarning",
    "brief",
    "evaluate",
    "fetch",
    "fit",
    "geodesic_area",
    "hourly",
    "isodose_bands",
    "list_models",
    "load_districts",
    "load_model",
    "make_grid",
    "point",
    "reproduce",
    "sites",
    "size",
    "solar_map",
    "validate",
]

# Imported on first use, so that `ugsolar --help` does not wait for GDAL.
_API_MODULES = {
    "brief": "places.briefs",
    "evaluate": "map_steps",
    "fetch": "downloads",
    "fit": "stations",
    "geodesic_area": "map_steps",
    "hourly": "places.hourly",
    "isodose_bands": "map_steps",
    "list_models": "models",
    "load_districts": "map_steps",
    "load_model": "models",
    "make_grid": "map_steps",
    "point": "places.points",
    "reproduce": "reproduction",
    "sites": "siting",
    "size": "places.sizing",
    "solar_map": "maps",
    "validate": "stations",
}


def __getattr__(name: str) -> object:
    if name not in _API_MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.api.{_API_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
