"""Where in Uganda solar plants belong.

The names in ``__all__`` are the public API. Everything in the subpackages is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ugsolar_gis.errors import UgsolarError, UgsolarWarning

if TYPE_CHECKING:
    from ugsolar_gis.analysis.choice import list_models, load_model
    from ugsolar_gis.analysis.fitting import fit
    from ugsolar_gis.analysis.mapping import solar_map
    from ugsolar_gis.analysis.points import point
    from ugsolar_gis.analysis.reproduction import reproduce
    from ugsolar_gis.analysis.siting import sites
    from ugsolar_gis.analysis.steps import evaluate, isodose_bands
    from ugsolar_gis.analysis.validation import validate
    from ugsolar_gis.geo.grid import make_grid
    from ugsolar_gis.geo.measure import geodesic_area
    from ugsolar_gis.inputs.vectors.zones import load_districts

__version__ = "0.1.0"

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
    "evaluate": "analysis.steps",
    "fit": "analysis.fitting",
    "geodesic_area": "geo.measure",
    "isodose_bands": "analysis.steps",
    "list_models": "analysis.choice",
    "load_districts": "inputs.vectors.zones",
    "load_model": "analysis.choice",
    "make_grid": "geo.grid",
    "point": "analysis.points",
    "reproduce": "analysis.reproduction",
    "sites": "analysis.siting",
    "solar_map": "analysis.mapping",
    "validate": "analysis.validation",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
