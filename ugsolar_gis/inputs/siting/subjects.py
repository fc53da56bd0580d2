"""What a vector layer is of: what its fields state, and what its name suggests."""

import geopandas as gpd
import pandas as pd
import shapely

from ugsolar_gis.inputs.siting import parks, voltages
from ugsolar_gis.inputs.siting.words import has_any_word, text_fields, words_of

# The subjects that a search uses. Others are told only so as to say why they are not used.
PARKS = "parks"
GRID = "grid"
SUBSTATIONS = "substations"
ROADS = "roads"
USED = (PARKS, GRID, SUBSTATIONS, ROADS)

_POINTS, _LINES, _POLYGONS = 0, 1, 2  # the dimensions of shapes
_DIMENSIONS = {
    PARKS: {_POLYGONS},
    GRID: {_LINES},
    SUBSTATIONS: {_POINTS, _POLYGONS},
    ROADS: {_LINES},
}
_SAMPLE_FEATURES = 2000
_MOST = 0.5  # the share of the features above which they speak for the layer
# The words by which a field's header, most of its values or a file's name speaks of a subject.
# Where several are spoken of, the first is taken.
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
# The words of a name that says no more than 'lines', which are then taken for power lines.
_PLAIN_LINES = {"line", "lines", "ug", "uga", "uganda", "existing", "hv", "mv", "lv", "overhead"}


def subject_of(name: str, features: gpd.GeoDataFrame) -> str | None:
    """Tell a layer's subject: by its fields if they say, and only otherwise by its name."""
    subject = subject_by_fields(features) or subject_by_name(name)
    if subject not in (None, GRID) or _usual_dimension(features) == _LINES:
        return subject
    # Points or polygons that have voltages may be substations.
    fields = text_fields(features)
    voltage_headers = voltages.voltage_fields(fields)
    if voltage_headers and subject == GRID:
        return SUBSTATIONS
    for header in voltage_headers:
        steps_down = any(len(voltages.parse_levels(cell)) > 1 for cell in fields[header])
        if steps_down:
            return SUBSTATIONS
    return subject


def subject_by_fields(features: gpd.GeoDataFrame) -> str | None:
    """Tell the subject from the fields and their values alone; None if they do not say."""
    dimension = _usual_dimension(features)
    if dimension == _POLYGONS and (
        parks.are_designated(features) or parks.cover_the_parks(features)
    ):
        return PARKS
    stride = len(features) // _SAMPLE_FEATURES + 1
    fields = text_fields(features.iloc[::stride])
    named = {_subject_of_field(header, fields[header]) for header in fields}
    has_power_tags = "power" in fields and fields["power"].ne("").mean() > _MOST
    is_electric = has_power_tags or GRID in named or bool(voltages.voltage_fields(fields))
    if is_electric and dimension == _LINES and "railways" not in named:
        return GRID
    if SUBSTATIONS in named:
        return SUBSTATIONS
    for subject in _WORDS:
        if subject in named and subject != GRID:
            return subject
    return None


def _subject_of_field(header: str, cells: pd.Series) -> str | None:
    """Tell the subject that most values of a field of classes name, or that its header does."""
    if has_any_word(header, _CLASS_HEADERS) or header == "power":
        shares = cells.value_counts(normalize=True)
        for subject, words in _WORDS.items():
            if subject == GRID and header != "tag":  # a pipe can be for distribution too
                continue
            naming = [share for value, share in shares.items() if has_any_word(value, words)]
            if sum(naming) > _MOST:
                return subject
    for word in words_of(header):
        if word in _OWN_HEADERS and cells.ne("").mean() > _MOST:
            return _OWN_HEADERS[word]
    return None


def subject_by_name(name: str) -> str | None:
    """Tell the subject that a file's name suggests.

    >>> [subject_by_name(n) for n in ("power_lines", "lines", "waterways_lines", "power_plants")]
    ['grid', 'grid', 'waterways', 'power stations']
    """
    if parks.is_named_for_parks(name):
        return PARKS
    words = set(words_of(name))
    if "sub" in words and words & {"station", "stations"}:
        return SUBSTATIONS
    for subject, subject_words in _WORDS.items():
        if has_any_word(name, subject_words):
            return subject
    if words & {"line", "lines"} and words <= _PLAIN_LINES:
        return GRID
    return None


def shapes_fit(subject: str, features: gpd.GeoDataFrame) -> bool:
    """Tell whether a layer's shapes are those that a subject has, as roads are lines."""
    return _usual_dimension(features) in _DIMENSIONS[subject]


def _usual_dimension(features: gpd.GeoDataFrame) -> int:
    """Tell whether most shapes are points, lines or polygons. A tie goes to the later of those."""
    dimensions = pd.Series(shapely.get_dimensions(features.geometry.to_numpy()))
    return int(dimensions.mode().max())
