"""Each job's options: the keywords of its Python function, and the flags of its command."""

from __future__ import annotations

from math import inf
from typing import TYPE_CHECKING

from ugsolar_gis.errors import match_name
from ugsolar_gis.options import groups
from ugsolar_gis.options.declaring import REQUIRED, Group, option

if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from ugsolar_gis.options.accepted import (
        Degrees,
        LayerLike,
        ModelLike,
        RasterLike,
        TableLike,
        VectorLike,
    )

# The formats that saving can add to the usual files.
MAP_FORMATS = ("gpkg", "netcdf")
SITES_FORMATS = ("gpkg",)
OUTPUT_KINDS = ("tables", "vectors", "rasters", "report")  # of output
# What can be fetched.
DATASETS = {
    "atlas": "Global Solar Atlas's irradiation, at 250 m",
    "dem": "The Copernicus elevation model, at 90 m",
    "landcover": "ESA WorldCover's land cover of 2021, at 74 m",
    "parks": "OpenStreetMap's protected areas",
    "grid": "OpenStreetMap's power lines and substations",
    "roads": "OpenStreetMap's main roads",
}


class _Cluster(Group):
    """Where the tiles are computed."""

    scheduler: str | None = option(
        "A dask.distributed cluster to run the tiles on", "ADDRESS", otherwise="this machine"
    )


class WantedOutputs(Group):
    """Which kinds of output to compute and save."""

    only: str | Iterable[str] | None = option(
        "Compute and save only some of tables, vectors, rasters and report",
        "KIND,KIND",
        otherwise="all",
        repeatable=True,
    )

    @property
    def kinds(self) -> frozenset[str]:
        """The kinds of output that are asked for. Each text may name several, between commas."""
        if self.only is None:
            return frozenset(OUTPUT_KINDS)
        texts = [self.only] if isinstance(self.only, str) else self.only
        names = ",".join(str(text) for text in texts).split(",")
        return frozenset(
            match_name(name, OUTPUT_KINDS, "kind of output in `only`") for name in names
        )


class MapOptions(
    groups.Zones,
    groups.Water,
    groups.Source,
    groups.When,
    groups.Cells,
    groups.Isodoses,
    groups.Panel,
    WantedOutputs,
    _Cluster,
):
    """The options of an isodose map."""


class SitesOptions(groups.Plants, groups.Siting, groups.Costs, groups.Connecting, MapOptions):
    """The options of a search for zones or plants."""

    @property
    def plant_count(self) -> int:
        """The number of plants to find."""
        return self.count or groups.DEFAULT_PLANTS

    @property
    def footprint_km2(self) -> float:
        """The land that one plant covers. Without a size of plant, it has no limit."""
        if self.plant_mw is None:
            return inf
        return self.plant_mw / self.density

    @property
    def least_km2(self) -> float:
        """The area of the smallest patch of land that is kept."""
        if self.min_area is not None:
            return self.min_area
        return min(groups.DEFAULT_MIN_AREA, self.footprint_km2)


class _Coordinates(Group, kw_only=False):
    """A place by its coordinates, which may be given without their keywords."""

    lat: Degrees | VectorLike | None = option("The place's latitude", "Y", unit="degrees north")
    lon: Degrees | None = option("Its longitude", "X", unit="degrees east")


class _Places(Group):
    """Places by their names, or from a file."""

    place: str | Sequence[str] | None = option(
        "A town, sub-county, district or sub-region, in place of coordinates", "PLACE"
    )
    sites: TableLike | VectorLike | None = option(
        "A table or point layer of places, in place of coordinates", "FILE"
    )


class PlaceOptions(
    _Coordinates, _Places, groups.Source, groups.Panel, groups.TableFile, groups.Boundaries
):
    """What all the jobs for a place, or a list of places, take."""

    @property
    def starts_with_a_table(self) -> bool:
        """Whether the first argument is no latitude, but a DataFrame, GeoDataFrame or GeoSeries."""
        return hasattr(type(self.lat), "columns") or hasattr(type(self.lat), "geom_type")

    @property
    def site_list(self) -> TableLike | VectorLike | None:
        """The table or layer of places, whether it came first or by its keyword."""
        return self.lat if self.starts_with_a_table else self.sites


class _PointOnly(Group):
    """What only ``point`` takes."""

    monthly: bool = option("Follow each place with its twelve months", default=False)
    rsh: float | None = option(
        "Measured relative sunshine, a fraction, for a model that takes it",
        otherwise="the calibrated model's",
        within=(0, 1),
    )


class PointOptions(PlaceOptions, _PointOnly, groups.When):
    """The options of the sunlight and yield at places."""


class HourlyOptions(PlaceOptions, groups.Weather):
    """The options of a year of hours."""


class _SizeOnly(Group):
    """What only ``size`` takes. Its ``losses`` replace the array's usual ones."""

    losses: float | None = option(
        "Losses besides heat, reflection and the battery's",
        "PCT",
        unit="%",
        otherwise="20.2, for a small off-grid system",
        within=(0, 99),
    )
    grid: LayerLike | list[LayerLike] | None = option(
        "Power lines or substations, to measure each site's distance to", "FILE", repeatable=True
    )


class SizeOptions(groups.OffGrid, _SizeOnly, HourlyOptions):
    """The options of sizing an off-grid system."""


class _OnePlace(Group, kw_only=False):
    """The one place of a brief."""

    place: str = option(
        "A district, town, sub-county or sub-region, or coordinates such as 2.78,32.28",
        "PLACE",
        default=REQUIRED,
    )


class BriefOptions(_OnePlace, groups.Modelled, groups.Panel, groups.Boundaries):
    """The options of a place's one-page brief."""


class _Records(Group, kw_only=False):
    """The records to fit a model to, and its form."""

    table: TableLike = option("Station records", "FILE", default=REQUIRED)
    form: str = option(
        "angstrom, quadratic, clearness, sunshine, nigeria-1 to nigeria-11, nested, or all",
        "NAME",
        default="angstrom",
    )


class FitOptions(_Records, groups.Fitting, groups.Station, groups.TableFile):
    """The options of fitting a model."""


class _Comparison(Group, kw_only=False):
    """The observations, and the models to compare with them."""

    reference: TableLike | RasterLike = option(
        "Station records or a raster", "FILE", default=REQUIRED
    )
    model: ModelLike | Sequence[ModelLike] | None = option(
        "A model to test",
        "NAME",
        otherwise="calibrated, published and, if sunshine was measured, the classical relations",
        repeatable=True,
    )


class ValidateOptions(
    _Comparison,
    groups.Boundaries,
    groups.Water,
    groups.Station,
    groups.RasterFile,
    groups.TableFile,
):
    """The options of testing models against observations."""


class DownloadOptions(Group):
    """What every download takes."""

    refresh: bool = option("Download again even if it is cached", default=False)


class FetchOptions(DownloadOptions):
    """The options of downloading the layers for a search."""

    region: str | Iterable[str] | None = option(
        "A region or sub-region to fetch for", "R", otherwise="all Uganda", repeatable=True
    )
    district: str | Iterable[str] | None = option(
        "A district to fetch for, besides any regions", "D", repeatable=True
    )


class PowerOptions(DownloadOptions):
    """The options of a download from NASA POWER."""

    lat: float | None = option(
        "A point's latitude", "Y", unit="degrees north", otherwise="all Uganda", within=(-90, 90)
    )
    lon: float | None = option("Its longitude", "X", unit="degrees east", within=(-180, 180))
    temporal: str = option(
        "The time step", "T", choices=("climatology", "monthly", "daily"), default="climatology"
    )
    start: int | None = option("The first year", "YEAR", otherwise="the last")
    end: int | None = option("The last year", "YEAR", otherwise="last calendar year")
