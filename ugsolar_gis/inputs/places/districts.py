"""Find each place's district.

A user's borders come first, then the district that the place's row names, then the bundled borders.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import shapely

from ugsolar_gis import bundle
from ugsolar_gis.errors import join_briefly
from ugsolar_gis.feedback import respell, warn
from ugsolar_gis.geo.polygons import as_geometry_array
from ugsolar_gis.inputs.places.borders import Borders, bundled_borders
from ugsolar_gis.inputs.places.gazetteer import Gazetteer
from ugsolar_gis.notes import Caution

# Both distances were measured against the official borders; see docs/inputs.md.
NEAR_KM = 15  # how far from a district's bundled polygon a place in that district may lie
UNCERTAIN_KM = 3  # how near to a bundled border the district is in doubt
_KM_PER_DEGREE = 111.0  # both ways, so near the equator
_MOST_NAMED = 5


def accept_own_districts(
    places: pd.DataFrame, typed: pd.Series, gazetteer: Gazetteer, source: str
) -> pd.Series:
    """Take the district that each row has ``typed``, where its coordinates are near it.

    Rows that are far from theirs are warned of, and like the rest get an empty district.
    """
    accepted = pd.Series("", places.index, dtype=object)
    with_district = places[typed[places.index] != ""]
    lat, lon = with_district[["lat", "lon"]].to_numpy(float).T
    in_uganda = bundled_borders().contains(lat, lon)
    far_rows = {}
    unknown_names = []
    for text, rows in with_district.groupby(typed[with_district.index], sort=False):
        area = gazetteer.area_named(str(text))
        if area is None:
            if in_uganda[with_district.index.get_indexer(rows.index)].any():
                unknown_names.append(f"'{text}'")
            continue
        if not area.districts:
            continue
        pieces = gazetteer.pieces_of(area.districts)
        km = _km_from(pieces, rows["lat"], rows["lon"])
        accepted[rows.index[km <= NEAR_KM]] = area.district or ""
        is_far = km > NEAR_KM
        for row, distance_km in zip(rows.index[is_far], km[is_far], strict=True):
            far_rows[row] = _describe_far_row(places.loc[row], str(text), distance_km, pieces)
    if far_rows:
        in_order = [far_rows[row] for row in sorted(far_rows)]
        warn(
            f"{source}: {join_briefly(in_order, _MOST_NAMED)}. The coordinates "
            "are used as they are: correct them or the district."
        )
    if unknown_names:
        names = join_briefly(unknown_names, _MOST_NAMED)
        warn(f"{source}: no district is called {names}, so the coordinates decide.")
    return accepted


def _km_from(pieces: Sequence[shapely.Geometry], lat: object, lon: object) -> np.ndarray:
    """Measure each point's distance from the nearest of some polygons."""
    points = as_geometry_array(shapely.points(lon, lat))
    degrees = shapely.distance(points[:, None], as_geometry_array(pieces)).min(axis=1)
    return degrees * _KM_PER_DEGREE


def _describe_far_row(
    row: pd.Series, district: str, km: float, pieces: Sequence[shapely.Geometry]
) -> str:
    name = f" ({row['name']})" if row.get("name") else ""
    description = f"line {row['line']}{name} is {km:,.0f} km from its district, {district}"
    km_if_mirrored = _km_from(pieces, -row["lat"], row["lon"])[0]
    if km_if_mirrored <= NEAR_KM:
        return f"{description} (its latitude may have the wrong sign)"
    return description


def assign_districts(places: pd.DataFrame, borders: Borders) -> tuple[pd.DataFrame, list[str]]:
    """Fill in ``district``, ``region`` and ``model_region``, and note the uncertain districts.

    A district that ``places`` already have outranks the bundled borders, but not a user's.
    """
    lat = places["lat"].to_numpy(float)
    lon = places["lon"].to_numpy(float)
    has_position = ~np.isnan(lat + lon)
    given = places.reindex(columns=["district", "region"]).astype(object).fillna("")
    has_district = given["district"].ne("").to_numpy()

    bundled = bundled_borders()
    district, region_at_point = bundled.districts_at(lat, lon)
    district = np.where(has_district, given["district"], district)
    region_by_district = dict(zip(bundled.districts, bundled.regions, strict=True))
    pairs = zip(district, region_at_point, strict=True)
    region = np.array([region_by_district.get(name, default) for name, default in pairs], object)

    notes = []
    if borders is bundled:
        notes = _border_notes(places, district, by_polygon=has_position & ~has_district)
    else:
        district, users_region = borders.districts_at(lat, lon)
        region = np.where(users_region == "", region, users_region)
        outside = np.count_nonzero((district == "") & has_position)
        if outside > 0:
            warn(f"{outside:,} place(s) lie outside {borders.source}, so have no district.")
    region = np.where(region == "", given["region"], region)
    # A list's own region chooses the equation, as it did when a model was fitted to it.
    model_region = np.where(given["region"] == "", region, given["region"])
    return places.assign(district=district, region=region, model_region=model_region), notes


def _nearby_districts(points: np.ndarray, districts: np.ndarray) -> dict[int, str]:
    """Find the points that are close to another district than theirs, or to one of its towns.

    Returns that other district's name, by the point's position.
    """
    borders = bundled_borders()
    _, town_points = bundle.towns()
    names = np.array([*borders.districts, *bundle.town_districts()], object)
    tree = shapely.STRtree([*borders.shapes, *town_points])
    point, neighbour = tree.query(points, "dwithin", UNCERTAIN_KM / _KM_PER_DEGREE)
    is_other = names[neighbour] != districts[point]
    return dict(zip(point[is_other], names[neighbour[is_other]], strict=True))


def _border_notes(places: pd.DataFrame, district: np.ndarray, by_polygon: np.ndarray) -> list[str]:
    """Write one note for all the points whose district is in doubt.

    ``by_polygon`` marks the places whose district came from the bundled borders.
    """
    if not by_polygon.any():
        return []
    rows = places[by_polygon]
    points = shapely.points(rows[["lon", "lat"]].to_numpy(float))
    nearby = _nearby_districts(points, district[by_polygon])
    if not nearby:
        return []
    if len(places) == 1:
        in_full = f"the point is within {UNCERTAIN_KM} km of {nearby[0]}"
        in_short = in_full
    else:
        word = "line" if "line" in rows else "position"
        numbers = np.array(rows.get("line", rows.index))
        examples = join_briefly(
            (f"{word} {numbers[i]} ({other})" for i, other in nearby.items()), 3
        )
        how_many = f"{len(nearby):,} of {len(places):,} places"
        in_full = f"{how_many} are within {UNCERTAIN_KM} km of another: {examples}"
        in_short = f"{how_many} are near a border"
    note = (
        f"The district is uncertain, as the bundled borders are approximate and {in_full}. "
        "Give official `boundaries` to be sure."
    )
    brief = f"The district is uncertain: {in_short}. Give official `boundaries`."
    return [Caution(respell(note), respell(brief))]
