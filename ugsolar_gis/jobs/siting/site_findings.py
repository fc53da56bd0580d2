"""What a search for sites must say besides its tables."""

import re

import geopandas as gpd
import numpy as np
import shapely

from ugsolar_gis import bundle
from ugsolar_gis.errors import join_briefly
from ugsolar_gis.feedback import respell, warn
from ugsolar_gis.geo.masks import UNKNOWN
from ugsolar_gis.geo.measure import areas_km2
from ugsolar_gis.inputs.siting.siting_layers import SETTLEMENTS, Layer
from ugsolar_gis.inputs.vectors.zones import widened_outline
from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.jobs.siting.land import Land
from ugsolar_gis.notes import Caution, Finding
from ugsolar_gis.solar.exceedance import REFERENCE_ERROR

# The name of a layer that rules out water. In land cover, water is class 80.
_NAME_OF_WATER = re.compile(r"lake|water|values (\d+,)*80\b", re.IGNORECASE)
_IN_TOWN_KM = 3
_NOTABLE_SHARE = 1e-3  # of the land


def warn_of_parks(exclude: list[Layer]) -> None:
    """Warn unless all protected areas are excluded. Call it first, to be the first warning."""
    park_layers = [layer for layer in exclude if layer.is_protected]
    if not park_layers:
        warn(
            "PARKS ARE NOT EXCLUDED: no excluded layer is known to be of protected areas, so sites "
            "may lie in national parks and forest reserves. Get one with `fetch()`, and give it "
            "with `data` or `exclude`."
        )
    elif all(layer.where for layer in park_layers):
        filters = join_briefly(layer.where for layer in park_layers)
        warn(
            f"ONLY SOME PARKS ARE EXCLUDED: those that meet {filters}. Sites may lie in the others."
        )


def unchecked_land_notes(plants: gpd.GeoDataFrame | None, land: Land) -> list[str]:
    """Name the plants that stand where a raster criterion has no data."""
    if plants is None or land.cells is None:
        return []
    plant_cells = land.patches.frame.cells_at(plants["lat"].to_numpy(), plants["lon"].to_numpy())
    ranks = plants["rank"][land.cells[plant_cells] == UNKNOWN]
    if ranks.empty:
        return []
    return [
        Caution(
            f"Plant(s) {join_briefly(ranks)} stand where a raster of slopes or cover has no data, "
            "so that criterion was NOT checked there. Give one that covers the area.",
            f"Slopes or cover were NOT checked at plant(s) {join_briefly(ranks, 5)}, where their "
            "raster has no data.",
        )
    ]


def warn_of_lakes(solar_map: IsodoseMap, exclude: list[Layer]) -> None:
    """Warn if the area reaches beyond Uganda's bundled lakes, and no layer excludes water."""
    area = solar_map.area
    if area.keep_water or any(_NAME_OF_WATER.search(layer.name) for layer in exclude):
        return
    _, districts = bundle.features("districts")
    uganda = widened_outline(districts)
    land = area.land[~shapely.is_empty(area.land)]
    if not shapely.covers(uganda, land).all():
        warn(
            "LAKES OUTSIDE UGANDA ARE NOT EXCLUDED: only Uganda's are bundled, so sites may lie in "
            "open water. Give a layer named for lakes or water, or land cover, with `exclude`."
        )


def unsearched_land_notes(solar_map: IsodoseMap) -> list[str]:
    """Say what land the search never looked at."""
    land_km2 = areas_km2(solar_map.area.land).sum()
    mapped_km2 = solar_map.bands["area_km2"].sum()
    sunny_km2 = solar_map.concentrated["area_km2"].sum()
    dull_km2 = mapped_km2 - sunny_km2
    unmapped_km2 = land_km2 - mapped_km2

    cautions: list[str] = []
    if dull_km2 > _NOTABLE_SHARE * land_km2:
        dull_share = dull_km2 / land_km2
        fix = respell("Give `top_percent=100` to search it all.")
        cautions.append(
            Caution(
                f"The search set aside {dull_km2:,.0f} km², {dull_share:.0%} of the land, for its "
                f"sunshine alone: it keeps only what is {solar_map.rule}. {fix}",
                f"The search set aside {dull_share:.0%} of the land as less sunny. {fix}",
            )
        )
    if unmapped_km2 > _NOTABLE_SHARE * land_km2:
        unmapped_share = 1 - mapped_km2 / land_km2
        gap = f"{unmapped_share:.0%} of the land, which is neither searched nor ruled out."
        cautions.append(
            Caution(
                f"{solar_map.about.name} has no data on {unmapped_km2:,.0f} km², {gap}",
                f"{solar_map.about.name} has no data on {gap}",
            )
        )
    return cautions


def tied_cost_notes(sites: gpd.GeoDataFrame, word: str, own_error: float) -> list[str]:
    """Say which sites cost the same as the first, within the model's ``own_error``, a share.

    ``word`` is what one of them is called.
    """
    costs = np.sort(sites["lcoe_usd_mwh"].dropna().to_numpy(float))
    if len(costs) < 2:
        return []
    extra_cost = costs / costs[0] - 1  # as a share of the cheapest
    if np.isnan(own_error):
        spread = f"The costs differ by up to {extra_cost[-1]:.1%}"
        return [Caution(f"{spread}, and the yield's error is not known.")]

    if own_error == 0:
        error = REFERENCE_ERROR
        doubt = f"the {error:.1%} error assumed for the irradiation"
    else:
        error = own_error
        doubt = f"the {error:.1%} error of the irradiation"
    tied_count = np.count_nonzero(extra_cost < error)
    if tied_count == 1:
        lead = extra_cost[1]
        return [Finding(f"{word.title()} 1 is {lead:.1%} cheaper than the next, beyond {doubt}.")]
    tied_spread = extra_cost[tied_count - 1]
    return [
        Caution(
            f"The costs of {word}s 1 to {tied_count} differ by {tied_spread:.1%}, less than "
            f"{doubt}. Their order means little: choose among them by land, access and grid "
            "capacity.",
            f"{word.title()}s 1 to {tied_count} are level in cost, within the {error:.1%} error: "
            "choose by land, access and grid capacity.",
        )
    ]


def near_town_notes(plants: gpd.GeoDataFrame | None, exclude: list[Layer]) -> list[str]:
    """Say which plants may stand on houses, as substations are in towns."""
    if plants is None or any(SETTLEMENTS in layer.covers for layer in exclude):
        return []
    ranks = plants["rank"][plants["town_km"] <= _IN_TOWN_KM]
    if ranks.empty:
        return []
    return [
        Caution(
            f"Plant(s) {join_briefly(ranks)} lie within {_IN_TOWN_KM} km of a town's centre, and "
            "no land cover was given: the ground may be built on.",
            f"Plant(s) {join_briefly(ranks, 5)} lie within {_IN_TOWN_KM} km of a town's centre: "
            "the ground may be built on.",
        )
    ]
