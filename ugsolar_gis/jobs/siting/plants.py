"""The search for plants: square footprints wholly on eligible land, apart and cheapest first."""

import math

import numpy as np
import shapely

from ugsolar_gis.feedback import progress
from ugsolar_gis.geo import masks, nearness
from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.geo.measure import km_per_degree
from ugsolar_gis.geo.polygons import parts_of
from ugsolar_gis.geo.setbacks import cells_within
from ugsolar_gis.inputs.siting.gathering import Criteria
from ugsolar_gis.inputs.siting.network import SUBSTATION
from ugsolar_gis.jobs.siting import connecting
from ugsolar_gis.jobs.siting.choosing import Apartness, Pricing, cheapest_apart
from ugsolar_gis.jobs.siting.footprint_yields import FootprintYields
from ugsolar_gis.jobs.siting.land import Outline
from ugsolar_gis.jobs.siting.valuing import Basis, lcoe
from ugsolar_gis.options.by_job import SitesOptions

YARD_METRES = 100  # assumed around a substation that is given as a point


def footprints(outline: Outline, criteria: Criteria, basis: Basis, spacing: float) -> np.ndarray:
    """Find the plants. Each is the cheapest that lies ``spacing`` metres from those before it."""
    progress("Finding where a plant fits")
    options, frame = basis.options, outline.land.patches.frame
    side_km = math.sqrt(options.footprint_km2)
    span = [math.ceil(1000 * side_km / cell) for cell in masks.cell_metres(frame)]
    clear = _clear_cells(outline, options)
    _stand_clear(clear, frame, criteria, options.setback)
    fits = masks.all_in_window(clear, *span)
    del clear
    if not fits.any():
        return np.empty(0, object)
    # A window is known by its first cell, and a plant by its centre.
    down, across = ((size - 1) / 2 for size in span)
    west, north = frame.west + across * frame.dx, frame.north - down * frame.dy
    centres = Frame(west, north, frame.dx, frame.dy, *fits.shape)
    pricing, apart = _pricing(basis, frame, side_km), Apartness(spacing / 1000, side_km)
    lon, lat = cheapest_apart(fits, centres, pricing, apart, options.plants).T
    return _squares(lon, lat, side_km)


def _clear_cells(outline: Outline, options: SitesOptions) -> np.ndarray:
    """Find the cells of which no part is ruled out."""
    patches, cells = outline.land
    clear = masks.cells_of(shapely.boundary(patches.shapes), patches.frame, touching=True)
    np.logical_not(clear, out=clear)
    clear &= patches.inside
    if options.least_km2 > options.footprint_km2:
        clear &= masks.cells_of(outline.shapes, patches.frame)
    if cells is not None:
        clear &= cells < masks.TOUCHED
    return clear


def _stand_clear(clear: np.ndarray, frame: Frame, criteria: Criteria, metres: float) -> None:
    """Strike out the cells near any line or point that was given, or in a substation's yard."""
    if not metres:
        return
    barely_buffered = [layer for layer in criteria.exclude if (layer.metres or 0) < metres]
    for layer in (*criteria.near, *barely_buffered):
        thin = layer.shapes[shapely.get_dimensions(layer.shapes) < 2]
        if len(thin):
            clear &= ~cells_within(thin, metres, frame)
    if criteria.network is not None:
        if len(criteria.network.idle_lines):
            clear &= ~cells_within(criteria.network.idle_lines, metres, frame)
        substations = criteria.network.of_kind(SUBSTATION).geometry.to_numpy()
        points, yards = parts_of(substations, shapely.GeometryType.POINT), parts_of(substations)
        if len(points):
            clear &= ~cells_within(points, YARD_METRES + metres, frame)
        if len(yards):
            clear &= ~(cells_within(yards, metres, frame) | masks.cells_of(yards, frame))


def _pricing(basis: Basis, frame: Frame, side_km: float) -> Pricing:
    """Price a plant by its LCOE."""
    options, gateways, area = basis.options, basis.gateways, basis.mapped.area
    megawatts = options.plant_mw or 0
    yields = FootprintYields(basis.sheets("pv", area.regions, area.land), frame, side_km)
    distances = [nearness.distance_to(layer.shapes) for layer in basis.near if layer.charged]

    def spurs_usd(lon: np.ndarray, lat: np.ndarray, nearer_km: float = 0) -> np.ndarray:
        km = np.zeros(len(lon))
        for distance in distances:
            km += np.maximum(distance(lon, lat) - nearer_km, 0)
        return options.connection_cost * km

    def cost(pv: np.ndarray, usd: np.ndarray) -> np.ndarray:
        possible = (pv > 0) & np.isfinite(usd)
        costs = np.full(len(pv), np.inf)
        costs[possible] = lcoe(pv[possible], usd[possible], megawatts, options)
        return costs

    def at(lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        usd = spurs_usd(lon, lat)
        if gateways is not None:
            links = connecting.connect(gateways, lon, lat, np.full(len(lon), megawatts), options)
            usd += (links["spur_usd"] + links["works_usd"]).to_numpy()
        return cost(yields.mean_at(lon, lat), usd)

    def floor(lon: np.ndarray, lat: np.ndarray, radius_km: float) -> np.ndarray:
        usd = spurs_usd(lon, lat, radius_km)
        if gateways is not None:
            usd += connecting.least_connection_usd(gateways, lon, lat, radius_km, options)
        return cost(yields.most_near(lon, lat, radius_km), usd)

    return Pricing(at, floor)


def _squares(lon: np.ndarray, lat: np.ndarray, side_km: float) -> np.ndarray:
    dx, dy = (side_km / 2 / km for km in km_per_degree(lat))
    return shapely.box(lon - dx, lat - dy, lon + dx, lat + dy)
