"""Choose the cheapest cells of a grid that lie apart, costing as few of them as can be."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ugsolar_gis.feedback import progress
from ugsolar_gis.geo import masks
from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.geo.measure import MOST_KM_PER_DEGREE, km_per_degree
from ugsolar_gis.geo.nearness import in_space, tree_of

_SIDE = 16  # cells along a block
_BATCH = 128  # blocks that are costed together
_ROWS_IN_BLOCK, _COLS_IN_BLOCK = np.divmod(np.arange(_SIDE * _SIDE), _SIDE)


class Pricing(NamedTuple):
    """``at(lon, lat)`` gives costs; ``floor(lon, lat, km)`` one that nothing within km is below."""

    at: Callable[[np.ndarray, np.ndarray], np.ndarray]
    floor: Callable[[np.ndarray, np.ndarray, float], np.ndarray]


class Apartness(NamedTuple):
    """Centres must be ``spacing_km`` apart, and squares of ``side_km`` must not overlap."""

    spacing_km: float
    side_km: float


def cheapest_apart(
    allowed: np.ndarray, frame: Frame, pricing: Pricing, apart: Apartness, count: int
) -> np.ndarray:
    """Take the cheapest ``allowed`` cell, then the cheapest far enough from it, and so on.

    Returns their longitudes and latitudes. A block of cells is costed only once its floor is
    below every cost known, and never if a choice has put it out of bounds by then.
    """
    blocks, chosen = _Blocks(allowed, frame, pricing, apart), list[np.ndarray]()
    while len(chosen) < count and np.isfinite(blocks.lowest).any():
        progress("Searching for plants", len(chosen) / count)
        block = int(blocks.lowest.argmin())
        if block in blocks.cell_costs:
            chosen.append(blocks.take_cheapest(block))
        else:
            blocks.cost_the_most_promising()
    return np.reshape(chosen, (-1, 2))


class _Blocks:
    """The blocks that have allowed cells. ``lowest`` is each one's floor until it is costed."""

    def __init__(
        self, allowed: np.ndarray, frame: Frame, pricing: Pricing, apart: Apartness
    ) -> None:
        self.allowed, self.frame, self.pricing, self.apart = allowed, frame, pricing, apart
        self.tops, self.lefts = np.multiply(
            np.nonzero(masks.by_blocks(np.maximum, allowed, _SIDE)), _SIDE
        )
        lon, lat = frame.to_lonlat(np.column_stack([self.lefts, self.tops]) + _SIDE / 2).T
        self.radius_km = _SIDE / 2 * MOST_KM_PER_DEGREE * math.hypot(frame.dx, frame.dy)
        self.lowest = pricing.floor(lon, lat, self.radius_km)
        self.middles = tree_of(lon, lat)
        self.cell_costs: dict[int, np.ndarray] = {}
        self.is_costed = np.zeros(len(lon), bool)
        self.choices_nearby: dict[int, list[np.ndarray]] = {}  # of the blocks not yet costed

    def cost_the_most_promising(self) -> None:
        waiting = np.flatnonzero(~self.is_costed & np.isfinite(self.lowest))
        batch = waiting[
            np.argpartition(self.lowest[waiting], min(_BATCH, len(waiting)) - 1)[:_BATCH]
        ]
        rows, cols = self._cells_of(batch)
        height, width = self.allowed.shape
        usable = (rows < height) & (cols < width)
        usable[usable] = self.allowed[rows[usable], cols[usable]]
        lon, lat = self._centres_of(batch)
        for i, block in enumerate(batch):
            for choice in self.choices_nearby.pop(block, ()):
                usable[i] &= self._is_clear_of(choice, lon[i], lat[i])
        costs = np.full(rows.shape, np.inf)
        costs[usable] = self.pricing.at(lon[usable], lat[usable])
        self.is_costed[batch] = True
        self._store(batch, costs)

    def take_cheapest(self, block: int) -> np.ndarray:
        """Choose a block's cheapest cell, and strike out the cells that are too near it."""
        lon, lat = self._centres_of(np.array([block]))
        cell = self.cell_costs[block].argmin()
        choice = np.array([lon[0, cell], lat[0, cell]])
        place = in_space(choice[:1], choice[1:])[0]
        spacing_km, side_km = self.apart
        if spacing_km > self.radius_km:
            self.lowest[self.middles.query_ball_point(place, spacing_km - self.radius_km)] = np.inf
        reach_km = max(spacing_km, 1.5 * side_km) + self.radius_km
        near = np.array(self.middles.query_ball_point(place, reach_km))
        near = near[np.isfinite(self.lowest[near])]
        for waiting in near[~self.is_costed[near]]:
            self.choices_nearby.setdefault(waiting, []).append(choice)
        costed = near[self.is_costed[near]]
        if len(costed):
            costs = np.array([self.cell_costs[each] for each in costed])
            is_clear = self._is_clear_of(choice, *self._centres_of(costed))
            self._store(costed, np.where(is_clear, costs, np.inf))
        return choice

    def _store(self, blocks: np.ndarray, costs: np.ndarray) -> None:
        self.cell_costs.update(zip(blocks.tolist(), costs, strict=True))
        self.lowest[blocks] = costs.min(axis=1)

    def _cells_of(self, blocks: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self.tops[blocks, None] + _ROWS_IN_BLOCK, self.lefts[blocks, None] + _COLS_IN_BLOCK

    def _centres_of(self, blocks: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        (rows, cols), frame = self._cells_of(blocks), self.frame
        return frame.west + (cols + 0.5) * frame.dx, frame.north - (rows + 0.5) * frame.dy

    def _is_clear_of(self, choice: np.ndarray, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        gaps = in_space(lon.ravel(), lat.ravel()) - in_space(choice[:1], choice[1:])
        is_far = np.linalg.norm(gaps, axis=1).reshape(lon.shape) >= self.apart.spacing_km
        east_km, north_km = km_per_degree(choice[1])
        east, north = np.abs(lon - choice[0]) * east_km, np.abs(lat - choice[1]) * north_km
        return is_far & (np.maximum(east, north) >= self.apart.side_km)
