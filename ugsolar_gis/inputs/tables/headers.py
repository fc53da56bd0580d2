"""What a column holds, judged by its header."""

import re
import unicodedata

from ugsolar_gis.inputs.quantities import GHI, quantity_in
from ugsolar_gis.solar.units import irradiation_unit

# Spaces and punctuation are ignored. Which column names a place is for ``place_headers``.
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
GRID_RANKS = {
    _RANKS[a] for axis in ("lat", "lon") for a in ALIASES[axis].split() if not re.match("gps|l", a)
}
_FILLERS = {"mean", "avg", "average", "daily", "monthly", "total", "measured", "observed"}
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
    **dict.fromkeys(("rsh", "kt", "rh"), ("%",)),
}
_UNITS = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}


def standard_unit(text: str) -> str | None:
    """A unit's standard spelling: "" for one that changes nothing, None if it is unknown."""
    letters = re.sub(r"[^a-z0-9%]", "", unicodedata.normalize("NFKC", text).lower())
    return irradiation_unit(text) or (_UNITS.get(letters) if letters else "")


def recognise(header: str) -> tuple[str, str, int] | None:
    """The role of a column, the unit that its header gives, and its alias's rank.

    >>> [recognise(h)[:2] for h in ("ghi_mj_m2", "Mean Sunshine (hours)", "年/Year")]
    [('ghi', 'mj/m2'), ('sunshine_h', 'hours'), ('year', '')]
    """
    text = unicodedata.normalize("NFKC", header).lower()
    name, bracket = re.match(r"([^(\[]*)[(\[]?([^)\]]*)", text).groups()  # type: ignore[union-attr]
    words = [w for w in re.findall(r"[a-z0-9%]+(?:-[12]\b)?", name) if w not in _FILLERS]
    for count in range(len(words), 0, -1):
        alias, rest = "".join(words[:count]), "/".join(words[count:])
        rest = rest.replace("m/2", "m2").removeprefix("in/")
        if alias in _ROLES and _suits(_ROLES[alias], rest, bracket):
            if _ROLES[alias] == "ghi" and quantity_in(header) not in ("", GHI):
                return None
            unit = "spp" if alias == "spp" else bracket.strip() or rest
            return _ROLES[alias], unit, _RANKS[alias]
    return None


def hinted(header: str) -> str | None:
    """The role that a header's last word suggests, as in survey exports: a weaker clue.

    >>> [hinted(h) for h in ("_gps_latitude", "District latitude", "GPS")]
    ['lat', None, 'pair']
    """
    words = re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).lower())
    if not words or len(header) > 80 or {"start", "district", "region", "county"} & set(words):
        return None
    ends = {"lat": "lat", "latitude": "lat", "lon": "lon", "lng": "lon", "longitude": "lon"}
    pairs = dict.fromkeys(("gps", "coordinates", "coords", "geopoint", "wkt", "geometry"), "pair")
    if {"lat", "lon"} <= {({"long": "lon"} | ends).get(word) for word in words}:
        return "pair"
    return (ends | pairs).get(words[-1])


def _suits(role: str, suffix: str, bracket: str) -> bool:
    """Whether what follows an alias is a unit of its role: rh_min is not humidity in minutes."""
    found = (standard_unit(suffix), standard_unit(bracket) or "")
    allowed = ("", *_ROLE_UNITS.get(role, ()))
    return role == "value" or all(
        u in allowed or (role == "ghi" and u and irradiation_unit(u)) for u in found
    )


def described(title: str) -> tuple[str, str] | None:
    """The one measure, and its unit, that a table's title names."""
    words = re.findall(r"[a-z0-9]+", title.lower())
    phrases = {"".join(words[i : i + n]) for n in (1, 2) for i in range(len(words))}
    roles = {_ROLES.get(phrase) for phrase in phrases if len(phrase) > 2} & set(MEASURES)
    if "rsh" in roles:
        roles.discard("sunshine_h")
    if len(roles) != 1 or (roles == {"ghi"} and quantity_in(title) not in ("", GHI)):
        return None
    brackets = re.findall(r"[(\[]([^)\]]+)", title)
    return str(roles.pop()), next((unit for unit in brackets if standard_unit(unit)), "")
