"""Settle an input's coordinate reference system."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pyproj import CRS
from pyproj.exceptions import CRSError

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import warn

if TYPE_CHECKING:
    from ugsolar_gis.options.accepted import CrsLike

WGS84 = CRS(4326)


def is_wgs84(crs: CRS) -> bool:
    """Tell whether a CRS is WGS 84, with its axes in either order."""
    return crs.equals(WGS84, ignore_axis_order=True)


def choose_crs(own: CrsLike, given: CrsLike, name: str, default: CRS | None = None) -> CRS:
    """Choose an input's CRS: its ``own``, or else the one ``given``, or else the ``default``."""
    try:
        asked = None if given is None else CRS.from_user_input(given)
    except CRSError:
        raise UgsolarError(f"`crs` '{given}' is not known. Give a code like EPSG:32636.") from None
    crs = CRS.from_user_input(own) if own else None
    if crs is None or crs.is_engineering or crs.name.lower().startswith("undefined"):
        crs = asked or default
    elif asked is not None and not asked.equals(crs, ignore_axis_order=True):
        warn(f"{name} defines its own CRS ({crs.name}), so `crs` does not apply to it.")
    if crs is None:
        raise UgsolarError(
            f"{name} has no coordinate reference system. Give it with `crs`, for example "
            "EPSG:4326 for degrees, EPSG:32636 for UTM 36N or EPSG:21096 for Arc 1960 / UTM 36N."
        )
    return crs
