"""How a resource's error depends on where and when: in mountains, in the south, in a month."""

import numpy as np

from ugsolar_gis.models import calibrated
from ugsolar_gis.models.chain import Places
from ugsolar_gis.models.surfaces import DOMAIN
from ugsolar_gis.notes import Caution, Method
from ugsolar_gis.resources.about import About
from ugsolar_gis.resources.resource import Resource
from ugsolar_gis.solar.periods import ANNUAL

_SOUTH_OF = 1.0  # degrees: between Tororo, which reads low, and Soroti, which does not
NOTABLE_SHARE = 0.1  # of an area's land


def own_errors_at(resource: Resource, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    """Give ``resource.own_error`` at each place, but its error in mountains where those are."""
    errors = np.full(np.broadcast(lat, lon).shape, resource.own_error)
    rough_error = resource.about.rough_error
    if rough_error is not None:
        errors[calibrated.is_rough(lat, lon)] = rough_error
    return errors


def own_error_over(resource: Resource, lat: np.ndarray, lon: np.ndarray) -> float:
    """Give the error that holds at most of some spots, such as those of one area."""
    errors = np.sort(own_errors_at(resource, lat, lon))
    if len(errors) == 0:
        return resource.own_error
    return float(errors[len(errors) // 2])


def season_notes(about: About) -> list[str]:
    """State the error of a month, for a result that shows one."""
    if about.seasonal_error == 0:
        return []
    normals_error = calibrated.fitted_parameters()["seasons_in_sample"]["normals"]
    return [
        Method(
            f"A month has a further error of {about.seasonal_error:.1%}: the RMSE against two "
            "years measured at Soroti, which are not in the fit. Against long-term sunshine "
            f"normals, which are, it is {normals_error:.1%}."
        )
    ]


def local_cautions(
    about: About, lat: np.ndarray, lon: np.ndarray, least_share: float = 0.0
) -> list[str]:
    """Caution of the south and of mountains, if more than ``least_share`` of places lie there."""
    lat, lon = np.asarray(lat, float), np.asarray(lon, float)
    least_count = least_share * lat.size
    cautions: list[str] = []
    is_south = Places(lat, lon, ANNUAL).is_inside(DOMAIN) & (lat < _SOUTH_OF)
    if about.follows_atlas and is_south.sum() > least_count:
        cautions.append(
            Caution(
                f"South of {_SOUTH_OF:g}° N, ground records read lower than {calibrated.ATLAS}, "
                "which these figures follow: by 5% at Tororo and 14% at Kampala, in excerpts of "
                "Makerere University's records. Which is right is not settled.",
                f"South of {_SOUTH_OF:g}° N, ground records read 5 to 14% lower than the atlas "
                "that these figures follow.",
            )
        )
    if about.rough_error is not None and calibrated.is_rough(lat, lon).sum() > least_count:
        cautions.append(
            Caution(
                f"Near mountains and escarpments the model errs more (±{about.rough_error:.2f} "
                "kWh/m²/day over the year), and sees no single slope.",
                "Near mountains and escarpments the model errs more, and sees no single slope.",
            )
        )
    return cautions
