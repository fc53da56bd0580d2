"""A place with its local standard time."""

from ugsolar_gis.models.surfaces import DOMAIN
from ugsolar_gis.solar.clocks import EAST_AFRICA_UTC_OFFSET
from ugsolar_gis.solar.hours import Site

_DEGREES_PER_HOUR = 15  # of longitude


def site_at(lat: float, lon: float, utc_offset: float | None = None) -> Site:
    """Make a site with its standard time.

    In Uganda that is East Africa's. Abroad it is ``utc_offset``, or else the nearest meridian's.
    """
    west, south, east, north = DOMAIN
    if west <= lon <= east and south <= lat <= north:
        utc_offset = EAST_AFRICA_UTC_OFFSET
    elif utc_offset is None:
        utc_offset = round(lon / _DEGREES_PER_HOUR)
    return Site(float(lat), float(lon), float(utc_offset))


def zone_name(utc_offset: float) -> str:
    """Write a time zone.

    >>> zone_name(3), zone_name(-5.5)
    ('UTC+3', 'UTC-5.5')
    """
    return f"UTC{utc_offset + 0:+g}"  # adding 0 turns -0.0 into 0.0
