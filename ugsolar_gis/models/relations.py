"""Models that turn sunshine into clearness or back, and so need one of the two as input."""

from collections.abc import Callable

import numpy as np

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.models.calibrated import ATLAS, calibrated_model
from ugsolar_gis.models.chain import Model, Places
from ugsolar_gis.models.surfaces import DOMAIN

_DERIVED_NOTE = (
    "Where no measurement is given, this model takes its input from the calibrated model: "
    f"fitted to {ATLAS}, not measured."
)


def relation_model(
    name: str,
    title: str,
    source: str,
    solve: Callable[[dict[str, np.ndarray], Places], np.ndarray],
    takes: tuple[str, ...] = ("rsh",),
) -> Model:
    """Make a model whose ``solve`` gives rsh if it takes kt, and otherwise kt.

    The calibrated model stands in for sunshine or clearness that was not measured.
    """
    gives_sunshine = "kt" in takes

    def sky(places: Places) -> tuple[np.ndarray, np.ndarray]:
        columns = {"lat": places.lat, "lon": places.lon, **places.measured}
        if gives_sunshine and "kt" not in columns:
            _, columns["kt"] = calibrated_model().sky(places)
        if not gives_sunshine and "rsh" not in columns:
            columns["rsh"], _ = calibrated_model().sky(places)
        missing = [column for column in takes if column not in columns]
        if missing:
            raise UgsolarError(
                f"The model {name} needs {' and '.join(missing)} at every place, so it cannot "
                "be mapped. Use it with `validate()` or `point()` and a table that has them."
            )
        if gives_sunshine:
            return solve(columns, places), columns["kt"]
        return columns["rsh"], solve(columns, places)

    return Model(
        name=name,
        title=title,
        source=source,
        sky=sky,
        notes=(_DERIVED_NOTE,),
        domain=DOMAIN,
        takes=takes,
        predicts="sunshine_h" if gives_sunshine else "ghi",
        fitted_to=ATLAS,
        caution="Given no measurement, this model takes its input from the calibrated one.",
    )
