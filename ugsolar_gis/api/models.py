"""Find a model by name or file, and list the built-in ones."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from ugsolar_gis.api.keywords import documents_options
from ugsolar_gis.inputs.files import existing_file, read_json
from ugsolar_gis.models import catalogue
from ugsolar_gis.models.chain import ALL_REGIONS, Model
from ugsolar_gis.models.papers import clearness
from ugsolar_gis.models.regression.fitted import model_from_document
from ugsolar_gis.options.groups import DEFAULT_MODEL, Source
from ugsolar_gis.paths import expand_home

if TYPE_CHECKING:
    from ugsolar_gis.options.accepted import ModelLike

_WHOLE_EARTH = (-180, -90, 180, 90)


def _names_a_file(model: str | os.PathLike[str]) -> bool:
    """Tell a model file's path from a model's name."""
    if model in catalogue.built_in_models():
        return False
    if not isinstance(model, str):
        return True
    return Path(model).suffix != "" or Path(model).is_file()


@documents_options(Source)
def load_model(model: ModelLike | None = None) -> Model:
    """Find a model. Every ``model=`` takes the same values, so this serves to check one early.

    Parameters
    ----------
    {options}

    Returns
    -------
    Model
        With its ``name``, ``title``, ``source``, ``notes`` and ``error`` (RMSE, kWh/m²/day).

    Examples
    --------
    >>> import ugsolar_gis as ug
    >>> ug.load_model("published").regions
    ('Northern', 'Eastern', 'Central', 'Western')
    """
    if isinstance(model, str | os.PathLike) and _names_a_file(model):
        path = existing_file(model)
        return model_from_document(read_json(path), path.name)
    model_or_name = getattr(model, "model", model)  # a fit holds its model
    if isinstance(model_or_name, Model):
        return model_or_name
    return catalogue.model_named(str(model_or_name or DEFAULT_MODEL))


def load_models(given: Iterable[ModelLike]) -> list[Model]:
    """Load each model once. Different ones that share a name are told apart by path or number."""
    models: dict[Path | int, Model] = {}  # by file, or else by the object's identity
    distinct_names = {}
    for source in given:
        model = load_model(source)
        key: Path | int
        if isinstance(source, str | os.PathLike) and _names_a_file(source):
            key = expand_home(str(source)).resolve()
            distinct_name = str(source)
        else:
            key = id(model)
            distinct_name = f"{model.name} {len(models) + 1}"
        if key not in models:
            models[key] = model
            distinct_names[key] = distinct_name

    name_counts = Counter(model.name for model in models.values())
    for key, model in models.items():
        if name_counts[model.name] > 1:
            models[key] = replace(model, name=distinct_names[key])
    return list(models.values())


def list_models() -> pd.DataFrame:
    """List the built-in models.

    Returns
    -------
    pandas.DataFrame
        ``name``, ``title``, whether it is ``usable`` and if not the ``reason``, its ``bounds``
        in degrees, and its ``source``.

    Examples
    --------
    >>> import ugsolar_gis as ug
    >>> ug.list_models()["name"].head(2).tolist()
    ['calibrated', 'published']
    """
    rows = []
    for name, model in catalogue.built_in_models().items():
        fault = None
        if name in catalogue.CLEARNESS_EQUATIONS:
            fault = clearness.why_unusable(*catalogue.CLEARNESS_EQUATIONS[name])
        overall_box = model.boxes.get(ALL_REGIONS)  # the other boxes are those of regions
        west, south, east, north = overall_box or model.domain or _WHOLE_EARTH
        rows.append(
            {
                "name": name,
                "title": model.title,
                "usable": fault is None,
                "reason": fault or "",  # a blank cell, for a model that is usable
                "bounds": f"lat {south:.2f} to {north:.2f}, lon {west:.2f} to {east:.2f}",
                "source": model.source,
            }
        )
    return pd.DataFrame(rows)
