"""Judge from a column's header what it holds, and in which unit."""

import re
import unicodedata
from itertools import pairwise
from typing import NamedTuple

from ugsolar_gis.inputs.quantities import quantity_other_than_ghi
from ugsolar_gis.solar.units import irradiation_unit

# Each role's headers, from the best to the worst, without spaces or punctuation.
# Which column names a place is for ``place_headers``.
ALIASES = {
    "name": "stationname sitename station site name facility location place town village "
    "stationid siteid id district",
    "region": "region",
    "lat": "lat latitude gpslatitude y northing northings utmy utmn ycoord",
    "lon": "lon long lng longitude gpslongitude x easting eastings utmx utme xcoord",
    "date": "date datetime timestamp time period yearmonth yyyymmdd validtime",
    "year": "year yr yyyy",
    "month": "month mo mon mm",
    "day": "day dy dd doy dayofyear julianday",
    "hour": "hour hr hhmm",
    "minute": "minute minutes",
    "sunshine_h": "sunshine sunshineduration brightsunshine sun sunhours sunhrs sunshinehours "
    "hoursofsunshine ssh sh ssd",
    "rsh": "rsh relativesunshine relativesunshinehours relativesunshineduration sunshinefraction "
    "nn ss0 sso",
    "ghi": "ghi globalradiation globalsolarradiation solarradiation radiation irradiation "
    "irradiance globalirradiation globalhorizontalirradiation globalhorizontalirradiance "
    "solarirradiance solarirradiation insolation gsr srad rad rs h allskysfcswdwn spp ssrd "
    "shortwaveradiation",
    "kt": "kt clearness clearnessindex hh0 hho allskykt",
    "tmax": "tmax maxtemp maxtemperature maximumtemperature maximumairtemperature tempmax "
    "temperaturemax tx t2mmax",
    "rh": "rh humidity relativehumidity relhum rh2m",
    "parameter": "parameter variable element",
    "value": "value",
}
MEASURES = ("sunshine_h", "rsh", "ghi", "kt", "tmax", "rh")
_ROLES = {alias: role for role, aliases in ALIASES.items() for alias in aliases.split()}
_RANKS = {alias: rank for rank, alias in enumerate(_ROLES)}
# The aliases of coordinates that speak of a map grid, such as x and northing, and not of degrees.
_GRID_ALIASES = {
    alias
    for alias, role in _ROLES.items()
    if role in ("lat", "lon") and not alias.startswith(("gps", "lat", "lon", "lng"))
}
_FILLERS = {"mean", "avg", "average", "daily", "monthly", "total", "measured", "observed"}
# Each standard unit's spellings. "" is for those that change nothing.
_UNIT_WORDS = {
    "h": "h hr hrs hour hours hday hd hoursday hrsday hoursperday hrday",
    "min": "min mins minutes",
    "h/month": "hmonth hoursmonth hourspermonth hrsmonth",
    "m": "m metres meters",
    "%": "% pct percent",
    "c": "c degc oc celsius degreesc",
    "f": "f degf of fahrenheit degreesf",
    "k": "k kelvin",
    "s": "s sec secs seconds",
    "south": "south degs degreess",
    "west": "w west degw degreesw",
    "": "- 1 fraction dimensionless deg degrees dd decimal decimaldegrees dms n e north east "
    "degn dege degreesn degreese degreesnorth degreeseast wgs84 utc lst",
}
_ROLE_UNITS = {
    "sunshine_h": ("h", "min", "s", "h/month", "%"),
    "tmax": ("c", "f", "k"),
    "lat": ("s", "south", "m"),
    "lon": ("west", "m"),
    "date": ("h",),
    "hour": ("h",),
    "rsh": ("%",),
    "kt": ("%",),
    "rh": ("%",),
}
_UNITS = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}

_AXIS_OF_WORD = {"lat": "lat", "latitude": "lat", "lon": "lon", "lng": "lon", "longitude": "lon"}
_WORDS_FOR_A_PAIR = {"gps", "coordinates", "coords", "geopoint", "wkt", "geometry"}
_NOT_THE_SITES_OWN = {"start", "district", "region", "county"}
_LONGEST_HEADER = 80  # characters; a longer text is a note

_OPENING_BRACKET = re.compile(r"[(\[]")
_IN_BRACKETS = re.compile(r"[(\[]([^)\]]*)")
_WORD = re.compile(r"[a-z0-9%]+(?:-[12]\b)?")  # with any power, as in m-2


class KnownHeader(NamedTuple):
    """What a header says of its column."""

    role: str
    unit: str  # as it is written; empty if there is none
    rank: int  # of its alias: the lower the better
    is_map_grid: bool = False  # whether it is an easting, a northing or the like


class Measure(NamedTuple):
    """One of ``MEASURES``, and its unit as it is written, which may be empty."""

    role: str
    unit: str


def standard_unit(text: str) -> str | None:
    """Give a unit's standard spelling: "" for one that changes nothing, None if it is unknown."""
    of_irradiation = irradiation_unit(text)
    if of_irradiation:
        return of_irradiation
    letters = re.sub(r"[^a-z0-9%]", "", unicodedata.normalize("NFKC", text).lower())
    return _UNITS.get(letters) if letters else ""


def text_in_brackets(header: str) -> str:
    """Give what a header has in its first brackets, which may be nothing."""
    match = _IN_BRACKETS.search(header)
    return match[1] if match else ""


def recognise_header(header: str) -> KnownHeader | None:
    """Find the longest alias that a header starts with, and that only a fitting unit follows.

    >>> found = map(recognise_header, ("ghi_mj_m2", "Mean Sunshine (hours)", "年/Year"))
    >>> [(known.role, known.unit) for known in found]
    [('ghi', 'mj/m2'), ('sunshine_h', 'hours'), ('year', '')]
    """
    text = unicodedata.normalize("NFKC", header).lower()
    before_brackets = _OPENING_BRACKET.split(text, maxsplit=1)[0]
    bracketed = text_in_brackets(text)
    words = [word for word in _WORD.findall(before_brackets) if word not in _FILLERS]
    for count in range(len(words), 0, -1):
        alias = "".join(words[:count])
        suffix = "/".join(words[count:]).replace("m/2", "m2").removeprefix("in/")
        role = _ROLES.get(alias)
        if role is None or not _are_units_of_role(role, suffix, bracketed):
            continue
        if role == "ghi" and quantity_other_than_ghi(header):
            return None
        unit = bracketed.strip() or suffix
        if alias == "spp":  # which is the name of a unit too
            unit = "spp"
        return KnownHeader(role, unit, _RANKS[alias], alias in _GRID_ALIASES)
    return None


def _are_units_of_role(role: str, suffix: str, bracketed: str) -> bool:
    """Tell whether what follows an alias is a unit of its role: rh_min is not humidity in minutes.

    Brackets may hold a remark, so unknown words there do no harm.
    """
    if role == "value":
        return True
    suffix_unit = standard_unit(suffix)
    bracketed_unit = standard_unit(bracketed)
    if suffix_unit is None or not _is_unit_of_role(role, suffix_unit):
        return False
    return bracketed_unit is None or _is_unit_of_role(role, bracketed_unit)


def _is_unit_of_role(role: str, unit: str) -> bool:
    if unit == "":
        return True
    if role == "ghi":
        return bool(irradiation_unit(unit))
    return unit in _ROLE_UNITS.get(role, ())


def coordinate_hint(header: str) -> str | None:
    """Tell whether a header ends in a word for ``lat``, ``lon`` or the ``pair``.

    Survey exports name their columns so. It is a weaker clue than an alias.

    >>> [coordinate_hint(header) for header in ("_gps_latitude", "District latitude", "GPS")]
    ['lat', None, 'pair']
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)
    words = re.findall(r"[a-z]+", spaced.lower())
    if not words or len(header) > _LONGEST_HEADER or _NOT_THE_SITES_OWN & set(words):
        return None
    axes = {_AXIS_OF_WORD.get(word) for word in words}
    names_both_axes = "lat" in axes and ("lon" in axes or "long" in words)
    if names_both_axes or words[-1] in _WORDS_FOR_A_PAIR:
        return "pair"
    return _AXIS_OF_WORD.get(words[-1])


def measure_in_title(title: str) -> Measure | None:
    """Find the measure that a table's title names, if it names just one."""
    words = re.findall(r"[a-z0-9]+", title.lower())
    pairs_of_words = [first + second for first, second in pairwise(words)]
    phrases = [phrase for phrase in words + pairs_of_words if len(phrase) > 2]
    roles = {_ROLES[phrase] for phrase in phrases if _ROLES.get(phrase) in MEASURES}
    if "rsh" in roles:
        roles.discard("sunshine_h")
    if len(roles) != 1:
        return None
    role = roles.pop()
    if role == "ghi" and quantity_other_than_ghi(title):
        return None
    for bracketed in _IN_BRACKETS.findall(title):
        if standard_unit(bracketed):
            return Measure(role, bracketed)
    return Measure(role, "")
