"""Find a model by name or file, and list the built-in ones."""

from pathlib import Path
from typing import Any

import pandas as pd

from ugsolar_gis.inputs.files import existing_file, read_json
from ugsolar_gis.models import catalogue
from ugsolar_gis.models.chain import Model
from ugsolar_gis.models.papers import clearness
from ugsolar_gis.models.regression.fitted import model_from

DEFAULT_MODEL = "calibrated"


def is_model_file(model: Any) -> bool:
    if not isinstance(model, str | Path) or model in catalogue.built_in():
        return False
    return isinstance(model, Path) or bool(Path(model).suffix) or Path(model).is_file()


def load_model(model: Any = None) -> Model:
    """The model with this name, in this ``MODEL.json`` file, or from this result of ``fit``.

    Every ``model=`` argument takes the same values, so this is needed only to check a model early.
    """
    if is_model_file(model):
        path = existing_file(model)
        return model_from(read_json(path), path.name)
    model = getattr(model, "model", model)
    return model if isinstance(model, Model) else catalogue.model_named(model or DEFAULT_MODEL)


def list_models() -> pd.DataFrame:
    """The built-in models: ``name``, ``title``, ``usable``, ``reason``, ``bounds``, ``source``."""
    rows = []
    for name, model in catalogue.built_in().items():
        reason = clearness.fault(*catalogue.EQUATIONS[name]) if name in catalogue.EQUATIONS else ""
        west, south, east, north = model.boxes.get("") or model.domain or (-180, -90, 180, 90)
        bounds = f"lat {south:.2f} to {north:.2f}, lon {west:.2f} to {east:.2f}"
        rows.append((name, model.title, not reason, reason, bounds, model.source))
    return pd.DataFrame(rows, columns=["name", "title", "usable", "reason", "bounds", "source"])
