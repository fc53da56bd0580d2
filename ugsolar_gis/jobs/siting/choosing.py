"""Choose the cheapest cells of a grid that lie apart, costing as few of them as can be."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ugsolar_gis.feedback import progress
from ugsolar_gis.geo import masks
from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.geo.measure import MOST_KM_PER_DEGREE, km_per_degree
from ugsolar_gis.geo.nearness import build_point_tree, earth_centred_km

_BLOCK_SIDE = 16  # cells
_BLOCKS_IN_A_BATCH = 128  # which are costed together
_ROWS_IN_BLOCK, _COLS_IN_BLOCK = np.divmod(np.arange(_BLOCK_SIDE * _BLOCK_SIDE), _BLOCK_SIDE)
_OVERLAP_REACH = 1.5  # sides: a little over the diagonal, beyond which two squares cannot overlap


class Pricing(NamedTuple):
    """Two ways to cost places.

    ``at(lon, lat)`` gives their costs. ``floor(lon, lat, km)`` gives a lower bound on the cost of
    anything within ``km`` of each.
    """

    at: Callable[[np.ndarray, np.ndarray], np.ndarray]
    floor: Callable[[np.ndarray, np.ndarray, float], np.ndarray]


class Separation(NamedTuple):
    """Centres must be ``spacing_km`` apart, and squares of ``side_km`` must not overlap."""

    spacing_km: float
    side_km: float


class _Choice(NamedTuple):
    """The centre of a cell that was chosen."""

    lon: float
    lat: float

    def in_space(self) -> np.ndarray:
        """Give its earth-centred x, y and z in km."""
        return earth_centred_km(np.array([self.lon]), np.array([self.lat]))[0]


def choose_cheapest_cells(
    allowed: np.ndarray, frame: Frame, pricing: Pricing, apart: Separation, count: int
) -> np.ndarray:
    """Take the cheapest ``allowed`` cell, then the cheapest far enough from it, and so on.

    Returns their longitudes and latitudes. A block of cells is costed only once its floor is
    below every cost known, and never if a choice has put it out of bounds by then.
    """
    blocks = _Blocks(allowed, frame, pricing, apart)
    choices: list[_Choice] = []
    while len(choices) < count and np.isfinite(blocks.lowest_cost).any():
        progress("Searching for plants", len(choices) / count)
        block = int(blocks.lowest_cost.argmin())
        if blocks.is_costed[block]:
            choice = blocks.cheapest_cell(block)
            blocks.strike_out_near(choice)
            choices.append(choice)
        else:
            blocks.cost_the_most_promising()
    return np.reshape(choices, (-1, 2))


class _Blocks:
    """The square blocks that have allowed cells, and what is known so far of their costs.

    A block's ``lowest_cost`` is its floor until it is costed, and infinite once it is out.
    """

    def __init__(
        self, allowed: np.ndarray, frame: Frame, pricing: Pricing, apart: Separation
    ) -> None:
        self.allowed = allowed
        self.frame = frame
        self.pricing = pricing
        self.apart = apart

        has_allowed_cells = masks.reduce_blocks(np.maximum, allowed, _BLOCK_SIDE)
        block_rows, block_cols = np.nonzero(has_allowed_cells)
        self.top_rows = block_rows * _BLOCK_SIDE
        self.left_cols = block_cols * _BLOCK_SIDE

        half_side = _BLOCK_SIDE / 2
        corners = np.column_stack([self.left_cols, self.top_rows])
        middle_lon, middle_lat = frame.to_lonlat(corners + half_side).T
        self.middles = build_point_tree(middle_lon, middle_lat)
        cell_diagonal_degrees = math.hypot(frame.dx, frame.dy)
        self.radius_km = half_side * MOST_KM_PER_DEGREE * cell_diagonal_degrees

        self.lowest_cost = pricing.floor(middle_lon, middle_lat, self.radius_km)
        self.is_costed = np.zeros(len(middle_lon), bool)
        self.cell_costs: dict[int, np.ndarray] = {}  # of the blocks that are costed
        self.choices_nearby: dict[int, list[_Choice]] = {}  # of the blocks that are not yet

    def cost_the_most_promising(self) -> None:
        """Cost every usable cell in a batch of the waiting blocks with the lowest floors."""
        waiting = np.flatnonzero(~self.is_costed & np.isfinite(self.lowest_cost))
        batch_size = min(_BLOCKS_IN_A_BATCH, len(waiting))
        lowest_first = np.argpartition(self.lowest_cost[waiting], batch_size - 1)
        batch = waiting[lowest_first[:batch_size]]

        rows, cols = self._cells_of(batch)
        height, width = self.allowed.shape
        is_on_grid = (rows < height) & (cols < width)
        is_usable = np.zeros(rows.shape, bool)
        is_usable[is_on_grid] = self.allowed[rows[is_on_grid], cols[is_on_grid]]
        lon, lat = self._centres_of(batch)
        for i, block in enumerate(batch):
            for choice in self.choices_nearby.pop(block, ()):
                is_usable[i] &= self._is_clear_of(choice, lon[i], lat[i])

        costs = np.full(rows.shape, np.inf)
        costs[is_usable] = self.pricing.at(lon[is_usable], lat[is_usable])
        self.is_costed[batch] = True
        self._store_costs(batch, costs)

    def cheapest_cell(self, block: int) -> _Choice:
        """Give the cheapest cell of a block that is costed."""
        lon, lat = self._centres_of(np.array([block]))
        cell = self.cell_costs[block].argmin()
        return _Choice(lon[0, cell], lat[0, cell])

    def strike_out_near(self, choice: _Choice) -> None:
        """Rule out the cells that are too near a choice, or note it for blocks not yet costed."""
        place = choice.in_space()
        spacing_km, side_km = self.apart
        if spacing_km > self.radius_km:
            wholly_too_near = self.middles.query_ball_point(place, spacing_km - self.radius_km)
            self.lowest_cost[wholly_too_near] = np.inf

        reach_km = max(spacing_km, _OVERLAP_REACH * side_km) + self.radius_km
        near = np.array(self.middles.query_ball_point(place, reach_km))
        near = near[np.isfinite(self.lowest_cost[near])]
        for block in near[~self.is_costed[near]]:
            self.choices_nearby.setdefault(block, []).append(choice)

        costed = near[self.is_costed[near]]
        if len(costed):
            costs = np.array([self.cell_costs[block] for block in costed])
            lon, lat = self._centres_of(costed)
            is_clear = self._is_clear_of(choice, lon, lat)
            self._store_costs(costed, np.where(is_clear, costs, np.inf))

    def _store_costs(self, blocks: np.ndarray, costs: np.ndarray) -> None:
        self.cell_costs.update(zip(blocks.tolist(), costs, strict=True))
        self.lowest_cost[blocks] = costs.min(axis=1)

    def _cells_of(self, blocks: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Give the grid's rows and columns of some blocks' cells, by block and cell."""
        rows = self.top_rows[blocks, None] + _ROWS_IN_BLOCK
        cols = self.left_cols[blocks, None] + _COLS_IN_BLOCK
        return rows, cols

    def _centres_of(self, blocks: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Give the longitudes and latitudes of some blocks' cells, by block and cell."""
        rows, cols = self._cells_of(blocks)
        lon = self.frame.west + (cols + 0.5) * self.frame.dx
        lat = self.frame.north - (rows + 0.5) * self.frame.dy
        return lon, lat

    def _is_clear_of(self, choice: _Choice, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        """Tell which places are far enough from a choice, with squares that do not overlap its."""
        offsets_km = earth_centred_km(lon.ravel(), lat.ravel()) - choice.in_space()
        distance_km = np.linalg.norm(offsets_km, axis=1).reshape(lon.shape)
        is_far_enough = distance_km >= self.apart.spacing_km

        km_per_degree_east, km_per_degree_north = km_per_degree(choice.lat)
        east_km = np.abs(lon - choice.lon) * km_per_degree_east
        north_km = np.abs(lat - choice.lat) * km_per_degree_north
        squares_are_apart = np.maximum(east_km, north_km) >= self.apart.side_km
        return is_far_enough & squares_are_apart
