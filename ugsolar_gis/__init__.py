"""Where in Uganda solar plants belong.

The names in ``__all__`` are the public API. Everything in the subpackages is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ugsolar_gis.errors import UgsolarError, UgsolarWarning
from ugsolar_gis.version import __version__ as __version__

if TYPE_CHECKING:
    from ugsolar_gis.api.models import list_models, load_model
    from ugsolar_gis.api.points import point
    from ugsolar_gis.api.steps import evaluate, isodose_bands
    from ugsolar_gis.geo.grid import make_grid
    from ugsolar_gis.geo.measure import geodesic_area
    from ugsolar_gis.inputs.vectors.zones import load_districts
    from ugsolar_gis.jobs.isodoses.mapping import solar_map
    from ugsolar_gis.jobs.reproduction import reproduce
    from ugsolar_gis.jobs.siting.siting import sites
    from ugsolar_gis.jobs.stations.fitting import fit
    from ugsolar_gis.jobs.stations.validation import validate

__all__ = [
    "UgsolarError",
    "UgsolarWarning",
    "evaluate",
    "fit",
    "geodesic_area",
    "isodose_bands",
    "list_models",
    "load_districts",
    "load_model",
    "make_grid",
    "point",
    "reproduce",
    "sites",
    "solar_map",
    "validate",
]

# Imported on first use, so that `ugsolar --help` does not wait for GDAL.
_HOMES = {
    "evaluate": "api.steps",
    "fit": "jobs.stations.fitting",
    "geodesic_area": "geo.measure",
    "isodose_bands": "api.steps",
    "list_models": "api.models",
    "load_districts": "inputs.vectors.zones",
    "load_model": "api.models",
    "make_grid": "geo.grid",
    "point": "api.points",
    "reproduce": "jobs.reproduction",
    "sites": "jobs.siting.siting",
    "solar_map": "jobs.isodoses.mapping",
    "validate": "jobs.stations.validation",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
