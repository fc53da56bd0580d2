"""Find a model by name or file, and list the built-in ones."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from ugsolar_gis.api.keywords import documents
from ugsolar_gis.inputs.files import existing_file, read_json
from ugsolar_gis.models import catalogue
from ugsolar_gis.models.chain import Model
from ugsolar_gis.models.papers import clearness
from ugsolar_gis.models.regression.fitted import model_from
from ugsolar_gis.options.groups import DEFAULT_MODEL, Source

if TYPE_CHECKING:
    from ugsolar_gis.options.accepted import ModelLike


def _is_file(model: str | os.PathLike[str]) -> bool:
    if model in catalogue.built_in():
        return False
    return not isinstance(model, str) or bool(Path(model).suffix) or Path(model).is_file()


@documents(Source)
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
    if isinstance(model, str | os.PathLike) and _is_file(model):
        path = existing_file(model)
        return model_from(read_json(path), path.name)
    found = getattr(model, "model", model)
    return found if isinstance(found, Model) else catalogue.model_named(str(found or DEFAULT_MODEL))


def load_models(given: Iterable[ModelLike]) -> list[Model]:
    """Each model once. Different ones that share a name are told apart by path, or by number."""
    found: dict[object, tuple[str, Model]] = {}
    for each in given:
        model, is_file = load_model(each), isinstance(each, str | os.PathLike) and _is_file(each)
        key = Path(str(each)).expanduser().resolve() if is_file else id(model)
        found.setdefault(key, (str(each) if is_file else f"{model.name} {len(found) + 1}", model))
    names = Counter(model.name for _, model in found.values())
    return [replace(m, name=label) if names[m.name] > 1 else m for label, m in found.values()]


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
    for name, model in catalogue.built_in().items():
        reason = clearness.fault(*catalogue.EQUATIONS[name]) if name in catalogue.EQUATIONS else ""
        west, south, east, north = model.boxes.get("") or model.domain or (-180, -90, 180, 90)
        bounds = f"lat {south:.2f} to {north:.2f}, lon {west:.2f} to {east:.2f}"
        rows.append((name, model.title, not reason, reason, bounds, model.source))
    return pd.DataFrame(rows, columns=["name", "title", "usable", "reason", "bounds", "source"])
