"""The search for plants: square footprints wholly on eligible land, apart and cheapest first."""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely
from scipy import ndimage

from ugsolar_gis.feedback import progress
from ugsolar_gis.geo import masks, nearness
from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.geo.measure import km_per_degree
from ugsolar_gis.jobs.siting.land import Outline
from ugsolar_gis.jobs.siting.valuing import Basis, lcoe
from ugsolar_gis.options.by_job import SitesOptions

_BLOCK = 16  # cells a side


def footprints(outline: Outline, basis: Basis, spacing: float) -> np.ndarray:
    """Each is the cheapest that lies ``spacing`` metres or more from those before it."""
    progress("Finding where a plant fits")
    options, near = basis.options, basis.near
    frame, side = outline.land.patches.frame, math.sqrt(options.footprint_km2)
    span = [math.ceil(1000 * side / cell) for cell in masks.cell_metres(frame)]
    fits = ndimage.minimum_filter(_clear(outline, options), span, mode="constant")
    if not fits.any():
        return np.empty(0, object)
    pv = _yields(basis, frame)
    ndimage.uniform_filter(pv, span, output=pv)
    pv *= fits
    # A filter of even size is centred on a cell's corner.
    down, across = ((1 - size % 2) / 2 for size in span)
    centres = Frame(
        frame.west - across * frame.dx, frame.north + down * frame.dy, frame.dx, frame.dy, *pv.shape
    )
    search = _Search(
        pv,
        centres,
        [nearness.distance_to(layer.shapes) for layer in near if layer.charged],
        partial(lcoe, megawatts=options.plant_mw or 0, costs=options),
        side,
        spacing / 1000,
    )
    lon, lat = search.best(options.plants).T
    return _squares(lon, lat, side)


def _clear(outline: Outline, options: SitesOptions) -> np.ndarray:
    """The cells of which no part is ruled out."""
    patches, cells = outline.land
    clear = patches.inside & ~masks.cells_of(
        shapely.boundary(patches.shapes), patches.frame, touching=True
    )
    if options.least_km2 > options.footprint_km2:
        clear &= masks.cells_of(outline.shapes, patches.frame)
    return clear if cells is None else clear & (cells < masks.TOUCHED)


def _yields(basis: Basis, frame: Frame) -> np.ndarray:
    """kWh/kWp a year in every working cell, or 0."""
    area, pv = basis.mapped.area, np.zeros((frame.rows, frame.cols), "float32")
    sheets = basis.sheets("pv", area.regions, area.land)
    for sheet in sheets:
        own = Frame.of(sheet.field)
        rows = ((own.north - frame.lat) // own.dy).astype(int).clip(0, own.rows - 1)
        cols = ((frame.lon - own.west) // own.dx).astype(int).clip(0, own.cols - 1)
        on_it = masks.cells_of(sheet.pieces, frame) if len(sheets) > 1 else None
        for top in range(0, frame.rows, 512):
            strip, stored = slice(top, top + 512), rows[top : top + 512]
            values = np.nan_to_num(sheet.field[stored[0] : stored[-1] + 1].to_numpy())
            where = True if on_it is None else on_it[strip]
            np.copyto(pv[strip], values[stored - stored[0]].take(cols, axis=1), where=where)
    return pv


@dataclass(frozen=True)
class _Search:
    """``pv`` is that of a plant at each of ``centres``, and 0 where none fits."""

    pv: np.ndarray
    centres: Frame
    distances: list[nearness.Distance]
    cost: Callable[..., np.ndarray]
    side_km: float
    spacing_km: float

    def best(self, count: int) -> np.ndarray:
        """Longitudes and latitudes. Only blocks that might hold the cheapest are looked into."""
        chosen: list[tuple[float, float]] = []
        queue = [(floor, 1, row, col, (0.0, 0.0)) for floor, row, col in self._floors()]
        heapq.heapify(queue)
        while queue and len(chosen) < count:
            progress("Searching for plants", len(chosen) / count)
            cost, state, row, col, place = heapq.heappop(queue)
            if state == -len(chosen):  # costed since the last was chosen, so none can be cheaper
                chosen.append(place)
                heapq.heappush(queue, (cost, 1, row, col, place))
            elif found := self._cheapest(row, col, chosen):
                heapq.heappush(queue, (found[0], -len(chosen), row, col, found[1]))
        return np.reshape(chosen, (-1, 2))

    def _floors(self) -> zip:
        """For each block, a cost that nothing in it is below."""
        frame, best = self.centres, masks.by_blocks(np.maximum, self.pv, _BLOCK)
        rows, cols = np.nonzero(best > 0)
        lon, lat = frame.to_lonlat((np.column_stack([cols, rows]) + 0.5) * _BLOCK).T
        reach = _BLOCK / 2 * 111.7 * math.hypot(frame.dx, frame.dy)
        km = sum(np.maximum(distance(lon, lat) - reach, 0) for distance in self.distances)
        floors = self.cost(best[rows, cols].astype(float), km)
        return zip(floors.tolist(), (rows * _BLOCK).tolist(), (cols * _BLOCK).tolist(), strict=True)

    def _cheapest(
        self, top: int, left: int, chosen: list[tuple[float, float]]
    ) -> tuple[float, tuple[float, float]] | None:
        block = self.pv[top : top + _BLOCK, left : left + _BLOCK]
        rows, cols = np.nonzero(block > 0)
        lon, lat = self.centres.to_lonlat(np.column_stack([cols + left, rows + top]) + 0.5).T
        free = self._apart(lon, lat, chosen)
        if not free.any():
            return None
        lon, lat, pv = lon[free], lat[free], block[rows, cols][free].astype(float)
        costs = self.cost(pv, sum(distance(lon, lat) for distance in self.distances))
        i = int(costs.argmin())
        return float(costs[i]), (float(lon[i]), float(lat[i]))

    def _apart(
        self, lon: np.ndarray, lat: np.ndarray, chosen: list[tuple[float, float]]
    ) -> np.ndarray:
        """Far enough from every plant so far, and not overlapping any."""
        if not chosen:
            return np.ones(len(lon), bool)
        others = np.array(chosen).T
        gaps = nearness.in_space(lon, lat)[:, None] - nearness.in_space(*others)
        east_km, north_km = km_per_degree(others[1])
        east, north = (lon[:, None] - others[0]) * east_km, (lat[:, None] - others[1]) * north_km
        beside = np.maximum(np.abs(east), np.abs(north)) >= self.side_km
        return (beside & (np.linalg.norm(gaps, axis=2) >= self.spacing_km)).all(axis=1)


def _squares(lon: np.ndarray, lat: np.ndarray, side_km: float) -> np.ndarray:
    dx, dy = (side_km / 2 / km for km in km_per_degree(lat))
    return shapely.box(lon - dx, lat - dy, lon + dx, lat + dy)
