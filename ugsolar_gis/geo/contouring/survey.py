"""Zones on one or more fields, measured once and then cut at any levels."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import shapely
import xarray as xr

from ugsolar_gis.geo.contouring.contour import shared_lines
from ugsolar_gis.geo.contouring.overlay import Cut, cut_zones
from ugsolar_gis.geo.contouring.zonal import Sample, zone_stats
from ugsolar_gis.geo.polygons import as_array, dissolve, parts_of
from ugsolar_gis.geo.tiles import on_threads


class Sheet(NamedTuple):
    """A continuous field, and the pieces of the zones ``ids`` that lie on it.

    A field that jumps at borders is given as several sheets, so that jumps make no false bands.
    """

    field: xr.DataArray
    ids: np.ndarray
    pieces: np.ndarray


class Division(NamedTuple):
    """km² by zone and band, the bands' outlines by sheet, and any pieces by zone and band."""

    areas: np.ndarray
    outlines: list[np.ndarray]
    pieces: dict[tuple[int, int], list[shapely.Geometry]]

    def shapes(self) -> np.ndarray:
        return as_array([dissolve(band) for band in np.transpose(self.outlines)])

    def lines(self) -> list[shapely.MultiLineString]:
        """The contour at each inner edge. Borders between sheets are not contours."""

        def at(edge: int) -> shapely.MultiLineString:
            found = [shared_lines(bands[edge], bands[edge - 1]) for bands in self.outlines]
            return shapely.MultiLineString(list(parts_of(found, shapely.GeometryType.LINESTRING)))

        return on_threads(at, range(1, self.areas.shape[1]))


class Survey:
    """Per zone: ``area`` with data (km²), and the ``low``, ``mean`` and ``high`` cell values."""

    def __init__(self, sheets: Sequence[Sheet], count: int) -> None:
        self._sheets = [(sheet, zone_stats(sheet.field, sheet.pieces)) for sheet in sheets]
        self.area, total = np.zeros((2, count))
        self.low, self.high = np.full((2, count), np.nan)
        samples = []
        for (_, ids, _), stats in self._sheets:
            self.area[ids] += stats.area
            total[ids] += stats.area * np.nan_to_num(stats.mean)
            self.low[ids] = np.fmin(self.low[ids], stats.low)
            self.high[ids] = np.fmax(self.high[ids], stats.high)
            samples.append(stats.sample._replace(zone=ids[stats.sample.zone]))
        self.mean = (total / np.where(self.area, self.area, np.nan)).clip(self.low, self.high)
        self.sample = Sample(*map(np.concatenate, zip(*samples, strict=True)))

    def cut(self, cuts: Sequence[Cut]) -> list[Division]:
        """Make cuts whose ``members`` are zone numbers."""
        results = [Division(np.zeros((len(self.area), len(c.edges) - 1)), [], {}) for c in cuts]
        for (field, ids, _), stats in self._sheets:
            local = [c._replace(members=np.flatnonzero(np.isin(ids, c.members))) for c in cuts]
            for result, bands in zip(results, cut_zones(field, stats, local), strict=True):
                result.areas[ids] += bands.areas
                result.outlines.append(bands.shapes)
                for (zone, band), shape in bands.pieces.items():
                    result.pieces.setdefault((ids[zone], band), []).append(shape)
        return results

    def above(self, level: float, *, drawn: bool = True) -> Division:
        """All zones' ground at or above ``level``."""
        return self.cut([Cut(np.arange(len(self.area)), np.array([level, np.inf]), drawn)])[0]

    def level_for_area(self, km2: float) -> float:
        """The level whose contour encloses ``km2``, within 0.01% unless a plateau prevents it."""
        if km2 >= self.area.sum() * (1 - 1e-9):
            return float(np.nanmin(self.low))
        from scipy.optimize import brentq

        order = np.argsort(self.sample.value)
        values = self.sample.value[order].astype(float)
        shares = np.cumsum(self.sample.area[order]) / self.sample.area.sum()
        # Stepping from one distinct value to the next keeps the level continuous in the share.
        last = np.append(np.diff(values) > 0, True)
        nodes = np.append(0, shares[last]), np.append(np.nanmin(self.low), values[last])
        nodes[1][-1] = np.nanmax(self.high)

        @cache
        def miss(level: float) -> float:
            relative = self.above(level, drawn=False).areas.sum() / km2 - 1
            return 0.0 if abs(relative) < 1e-4 else relative

        # Area is nearly linear in the share of cells below the level, so this takes few passes.
        def by_share(share: float) -> float:
            if share in (0, 1):
                return max(self.area.sum() / km2 - 1, 0) if share == 0 else -1
            return miss(float(np.interp(share, *nodes)))

        return float(np.interp(brentq(by_share, 0, 1, xtol=1e-9, maxiter=40, disp=False), *nodes))

    def area_curve(self, members: np.ndarray, steps: int = 100) -> tuple[np.ndarray, np.ndarray]:
        """Levels across the members' range, and the km² of their cells at or above each."""
        low, high = np.nanmin(self.low[members]), np.nanmax(self.high[members])
        mine = np.zeros(len(self.area), bool)
        mine[members] = True
        chosen = mine[self.sample.zone]
        step = (self.sample.value[chosen].astype(float) - low) / ((high - low) / steps or 1)
        counts = np.bincount((step + 1e-9).astype(int), self.sample.area[chosen], steps + 1)
        above = np.cumsum(counts[::-1])[::-1]
        levels = np.unique(np.linspace(low, high, steps + 1))
        return levels, above[: len(levels)] * self.area[members].sum() / (above[0] or 1)
