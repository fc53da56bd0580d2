"""The five sunshine-hour models of the companion paper, each valid within its box."""

import numpy as np

from ugsolar_gis.models.chain import Model, Places
from ugsolar_gis.models.papers.printed_tables import printed_numbers, study_box
from ugsolar_gis.models.regression.forms import FORMS, Equation
from ugsolar_gis.solar import sun

SOURCE = (
    "Mundu, Nnamchi and Nnamchi, Development of a model for estimation of sunshine hour data "
    "for different regions of Uganda"
)

_LIMITS = "This model has no seasons, and no values outside its published bounds."


def sunshine_model(scope: str) -> Model:
    """Make the model of the nation or of a region."""
    box = study_box(scope)
    hours_equation = Equation(FORMS["sunshine"], printed_numbers("sunshine", scope, prefix="a"))
    # Table 3 works only as a polynomial in longitude, not in the form of the printed Eq. 2.
    kt_coefficients = printed_numbers("sunshine", scope, prefix="b")  # the lowest power first

    def sky(places: Places) -> tuple[np.ndarray, np.ndarray]:
        kt = np.polyval(kt_coefficients[::-1], places.lon)
        kt = np.where(places.is_inside(box), kt, np.nan)
        sunshine_hours = hours_equation({"lat": places.lat, "kt": kt})
        day_length = sun.period_means(places.lat, places.period.days).day_length
        rsh = sunshine_hours / np.maximum(day_length, 1e-9)
        return rsh, kt

    return Model(
        name=f"sunshine-{scope.lower()}",
        title=f"Sunshine hours from position, {scope}",
        source=SOURCE,
        sky=sky,
        notes=(_LIMITS,),
        caution=_LIMITS,
        domain=box,
        predicts="sunshine_h",
    )
