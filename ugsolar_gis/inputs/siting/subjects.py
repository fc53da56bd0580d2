"""What a vector layer is of: what its fields state, and what its name suggests."""

import geopandas as gpd
import pandas as pd
import shapely

from ugsolar_gis.inputs.siting import parks, voltages
from ugsolar_gis.inputs.siting.words import has_any, text_fields, words_of

PARKS, GRID, SUBSTATIONS, ROADS = "parks", "grid", "substations", "roads"
USED = PARKS, GRID, SUBSTATIONS, ROADS

_POINTS, _LINES, _POLYGONS = range(3)
_DIMENSIONS = {
    PARKS: {_POLYGONS},
    GRID: {_LINES},
    SUBSTATIONS: {_POINTS, _POLYGONS},
    ROADS: {_LINES},
}
_SAMPLE = 2000  # features
# The words by which a field's header, most of its values or a file's name speaks of a subject.
_WORDS = {
    "waterways": {"waterway", "river", "stream", "canal", "drain", "drainage", "hydrography"},
    "railways": {"railway", "rail", "railroad", "gauge"},
    "water or pipes": {"pipeline", "pipe", "water", "sewer", "diameter", "oil", "gas"},
    "telecommunications": {"fibre", "fiber", "telecom", "mast"},
    "contours": {"contour", "isodose"},
    "borders": {"boundary", "border", "administrative", "coastline", "shoreline"},
    "power stations": {"plant", "generator", "generation", "fuel", "dam", "minigrid"},
    "transformers or poles": {"transformer", "kva", "pole", "tower", "pylon"},
    SUBSTATIONS: {"substation"},
    ROADS: {"road", "highway", "motorway", "trunk", "tertiary", "unclassified", "residential"},
    GRID: {
        "grid",
        "power",
        "powerline",
        "transmission",
        "distribution",
        "electricity",
        "feeder",
        "kv",
    },
}
_CLASS_HEADERS = {"tag", "kind", "type", "class", "fclass", "category", "feature", "asset"}
# Fields that only one subject has. Others, such as a line's 'road', only say where it runs.
_OWN_HEADERS = {
    "waterway": "waterways",
    "railway": "railways",
    "gauge": "railways",
    "diameter": "water or pipes",
    "contour": "contours",
    "fuel": "power stations",
    "kva": "transformers or poles",
    "highway": ROADS,
}
_PLAIN_LINES = {"line", "lines", "ug", "uga", "uganda", "existing", "hv", "mv", "lv", "overhead"}


def subject_of(name: str, features: gpd.GeoDataFrame) -> str | None:
    """Tell a layer's subject: by its fields if they say, and only otherwise by its name."""
    subject = stated_subject(features) or suggested_subject(name)
    if subject not in (None, GRID) or _usual_dimension(features) == _LINES:
        return subject
    fields = text_fields(features)
    headers = voltages.voltage_fields(fields)
    steps_down = any(len(voltages.parse_levels(cell)) > 1 for h in headers for cell in fields[h])
    return SUBSTATIONS if steps_down or (headers and subject == GRID) else subject


def stated_subject(features: gpd.GeoDataFrame) -> str | None:
    """Tell the subject from the fields and their values alone; None if they do not say."""
    dimension = _usual_dimension(features)
    fields = text_fields(features.iloc[:: len(features) // _SAMPLE + 1])
    if dimension == _POLYGONS and (
        parks.are_designated(features) or parks.cover_the_parks(features)
    ):
        return PARKS
    named = {subject for header in fields if (subject := _subject_of_field(header, fields[header]))}
    is_tagged = "power" in fields and fields["power"].ne("").mean() > 0.5
    is_electric = is_tagged or GRID in named or bool(voltages.voltage_fields(fields))
    if is_electric and dimension == _LINES and "railways" not in named:
        return GRID
    others = [subject for subject in _WORDS if subject in named - {GRID}]
    if SUBSTATIONS in named:
        return SUBSTATIONS
    return others[0] if others else None


def _subject_of_field(header: str, cells: pd.Series) -> str | None:
    if has_any(header, _CLASS_HEADERS) or header == "power":
        shares = cells.value_counts(normalize=True)
        for subject, words in _WORDS.items():
            if subject == GRID and header != "tag":  # a pipe can be for distribution too
                continue
            if sum(share for value, share in shares.items() if has_any(value, words)) > 0.5:
                return subject
    own = [_OWN_HEADERS[word] for word in words_of(header) if word in _OWN_HEADERS]
    return own[0] if own and cells.ne("").mean() > 0.5 else None


def suggested_subject(name: str) -> str | None:
    """Tell the subject that a file's name suggests.

    >>> [suggested_subject(n) for n in ("power_lines", "lines", "waterways_lines", "power_plants")]
    ['grid', 'grid', 'waterways', 'power stations']
    """
    if parks.is_named_for_parks(name):
        return PARKS
    words = set(words_of(name))
    if {"sub", "stations"} <= words or {"sub", "station"} <= words:
        return SUBSTATIONS
    named = [subject for subject, own in _WORDS.items() if has_any(name, own)]
    if named:
        return named[0]
    return GRID if words & {"line", "lines"} and words <= _PLAIN_LINES else None


def shapes_fit(subject: str, features: gpd.GeoDataFrame) -> bool:
    """Tell whether a layer's shapes are those that a subject has, as roads are lines."""
    return _usual_dimension(features) in _DIMENSIONS[subject]


def _usual_dimension(features: gpd.GeoDataFrame) -> int:
    return int(pd.Series(shapely.get_dimensions(features.geometry.to_numpy())).mode().max())
