"""The search for plants: square footprints wholly on eligible land, apart and cheapest first."""

import math

import numpy as np
import shapely

from ugsolar_gis.feedback import progress
from ugsolar_gis.geo import masks, nearness
from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.geo.measure import km_per_degree
from ugsolar_gis.geo.polygons import parts_of
from ugsolar_gis.geo.setbacks import cells_near_outlines
from ugsolar_gis.inputs.siting.gathering import Criteria
from ugsolar_gis.inputs.siting.network import SUBSTATION
from ugsolar_gis.jobs.siting import connecting
from ugsolar_gis.jobs.siting.choosing import Pricing, Separation, choose_cheapest_cells
from ugsolar_gis.jobs.siting.footprint_yields import FootprintYields
from ugsolar_gis.jobs.siting.land import Outline
from ugsolar_gis.jobs.siting.valuing import SearchContext, lcoe
from ugsolar_gis.options.by_job import SitesOptions

_YARD_METRES = 100  # assumed around a substation that is given as a point


def find_plant_footprints(
    outline: Outline, criteria: Criteria, context: SearchContext, spacing: float
) -> np.ndarray:
    """Find the plants. Each is the cheapest that lies ``spacing`` metres from those before it."""
    progress("Finding where a plant fits")
    options = context.options
    frame = outline.land.patches.frame
    side_km = math.sqrt(options.footprint_km2)
    cell_height_metres, cell_width_metres = masks.cell_metres(frame)
    window_rows = math.ceil(1000 * side_km / cell_height_metres)
    window_cols = math.ceil(1000 * side_km / cell_width_metres)

    clear = _clear_cells(outline, options)
    _strike_out_setbacks(clear, frame, criteria, options.setback)
    plant_fits = masks.all_in_window(clear, window_rows, window_cols)
    del clear  # as large as the grid, and not needed in the search
    if not plant_fits.any():
        return np.empty(0, object)

    # A window is known by its first cell, and a plant by its centre.
    west = frame.west + (window_cols - 1) / 2 * frame.dx
    north = frame.north - (window_rows - 1) / 2 * frame.dy
    centres = Frame(west, north, frame.dx, frame.dy, *plant_fits.shape)
    pricing = _lcoe_pricing(context, frame, side_km)
    apart = Separation(spacing_km=spacing / 1000, side_km=side_km)
    lon, lat = choose_cheapest_cells(plant_fits, centres, pricing, apart, options.plant_count).T
    return _squares_around(lon, lat, side_km)


def _clear_cells(outline: Outline, options: SitesOptions) -> np.ndarray:
    """Find the cells of which no part is ruled out."""
    patches, cells = outline.land
    is_on_an_edge = masks.rasterize_shapes(
        shapely.boundary(patches.shapes), patches.frame, touching=True
    )
    clear = np.logical_not(is_on_an_edge, out=is_on_an_edge)  # in place, to spare memory
    clear &= patches.covered_cells
    if options.least_km2 > options.footprint_km2:  # a plant could fit in too small a patch
        clear &= masks.rasterize_shapes(outline.shapes, patches.frame)
    if cells is not None:
        clear &= cells < masks.TOUCHED
    return clear


def _strike_out_setbacks(
    clear: np.ndarray, frame: Frame, criteria: Criteria, metres: float
) -> None:
    """Strike out the cells near any line or point that was given, or in a substation's yard."""
    if not metres:
        return
    barely_buffered = [layer for layer in criteria.exclude if (layer.metres or 0) < metres]
    for layer in (*criteria.near, *barely_buffered):
        lines_and_points = layer.shapes[shapely.get_dimensions(layer.shapes) < 2]
        if len(lines_and_points):
            clear &= ~cells_near_outlines(lines_and_points, metres, frame)

    network = criteria.network
    if network is None:
        return
    if len(network.idle_lines):
        clear &= ~cells_near_outlines(network.idle_lines, metres, frame)
    substations = network.of_kind(SUBSTATION).geometry.to_numpy()
    points = parts_of(substations, shapely.GeometryType.POINT)
    if len(points):
        clear &= ~cells_near_outlines(points, _YARD_METRES + metres, frame)
    yards = parts_of(substations)  # those that are given as polygons
    if len(yards):
        clear &= ~cells_near_outlines(yards, metres, frame)
        clear &= ~masks.rasterize_shapes(yards, frame)


def _lcoe_pricing(context: SearchContext, frame: Frame, side_km: float) -> Pricing:
    """Price a plant by its LCOE, in USD/MWh."""
    options = context.options
    gateways = context.gateways
    area = context.solar_map.area
    plant_mw = options.plant_mw or 0
    yields = FootprintYields(context.sheets("pv", area.regions, area.land), frame, side_km)
    distance_functions = [
        nearness.make_distance_function(layer.shapes) for layer in context.near if layer.is_costed
    ]

    def near_spurs_usd(lon: np.ndarray, lat: np.ndarray, shorter_by_km: float = 0) -> np.ndarray:
        total_km = np.zeros(len(lon))
        for distance_km in distance_functions:
            total_km += np.maximum(distance_km(lon, lat) - shorter_by_km, 0)
        return options.connection_cost * total_km

    def lcoe_or_infinity(pv: np.ndarray, connection_usd: np.ndarray) -> np.ndarray:
        is_possible = (pv > 0) & np.isfinite(connection_usd)
        costs = np.full(len(pv), np.inf)
        costs[is_possible] = lcoe(pv[is_possible], connection_usd[is_possible], plant_mw, options)
        return costs

    def lcoe_at(lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        connection_usd = near_spurs_usd(lon, lat)
        if gateways is not None:
            megawatts = np.full(len(lon), plant_mw)
            connections = connecting.connect(gateways, lon, lat, megawatts, options)
            connection_usd += connecting.total_usd(connections)
        return lcoe_or_infinity(yields.mean_at(lon, lat), connection_usd)

    def least_lcoe_within(lon: np.ndarray, lat: np.ndarray, radius_km: float) -> np.ndarray:
        least_usd = near_spurs_usd(lon, lat, shorter_by_km=radius_km)
        if gateways is not None:
            least_usd += connecting.least_connection_usd(gateways, lon, lat, radius_km, options)
        return lcoe_or_infinity(yields.most_near(lon, lat, radius_km), least_usd)

    return Pricing(at=lcoe_at, floor=least_lcoe_within)


def _squares_around(lon: np.ndarray, lat: np.ndarray, side_km: float) -> np.ndarray:
    km_per_degree_east, km_per_degree_north = km_per_degree(lat)
    half_width = side_km / 2 / km_per_degree_east  # degrees
    half_height = side_km / 2 / km_per_degree_north
    return shapely.box(lon - half_width, lat - half_height, lon + half_width, lat + half_height)
