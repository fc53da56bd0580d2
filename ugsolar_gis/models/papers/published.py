"""The isodose paper's model, with its coefficients as printed."""

from functools import cache

import numpy as np

from ugsolar_gis.bundle import REGIONS
from ugsolar_gis.models.calibrated import ATLAS, fitted_parameters
from ugsolar_gis.models.chain import Model, Places
from ugsolar_gis.models.papers.printed_tables import printed_numbers, study_box
from ugsolar_gis.models.regression.forms import NESTED_KT, NESTED_RSH, Equation
from ugsolar_gis.models.surfaces import DOMAIN

ISODOSE_PAPER = "Nnamchi et al., Development of solar isodose lines"


def _sky(places: Places) -> tuple[np.ndarray, np.ndarray]:
    """Give relative sunshine and clearness, each place's by its own region's equations."""
    rsh = np.full(places.shape, np.nan)
    kt = np.full(places.shape, np.nan)
    lat, lon = np.broadcast_arrays(places.lat, places.lon)
    for region in REGIONS:
        rsh_equation = Equation(NESTED_RSH, printed_numbers("isodose_model", region, prefix="d"))
        kt_equation = Equation(NESTED_KT, printed_numbers("isodose_model", region, prefix="c"))
        in_region = np.broadcast_to(places.region == region, places.shape)
        position = {"lat": lat[in_region], "lon": lon[in_region]}
        rsh[in_region] = rsh_equation(position)
        kt[in_region] = kt_equation(position | {"rsh": rsh[in_region]})
    return rsh, kt


@cache
def published_model() -> Model:
    """Make the published model."""
    return Model(
        name="published",
        title="The isodose paper's four regional models, as printed",
        source=ISODOSE_PAPER,
        sky=_sky,
        notes=(
            "The published model reproduces the paper but ranks districts poorly; plan with "
            "the calibrated one. Its clearness is the same in every month.",
        ),
        caution="The published model ranks districts poorly and has no seasons: plan with the "
        "calibrated one.",
        domain=DOMAIN,
        regions=REGIONS,
        boxes={region: study_box(region) for region in REGIONS},
        error=fitted_parameters()["measured"]["published_rmse"],
        error_source=f"{ATLAS}, on land",
    )
