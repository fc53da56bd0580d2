"""The groups of options that jobs share."""

from __future__ import annotations

from math import inf
from typing import TYPE_CHECKING

from ugsolar_gis import limits
from ugsolar_gis.options.declaring import Group, option

if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping, Sequence

    from ugsolar_gis.options.accepted import (
        CrsLike,
        File,
        LayerLike,
        Loads,
        ModelLike,
        ProfileLike,
        RasterLike,
        TableLike,
        VectorLike,
    )

DEFAULT_MODEL = "calibrated"
DEFAULT_RESOLUTION = 0.01  # degrees
DEFAULT_BANDS = 8
DEFAULT_MIN_AREA = 2.0  # km²
DEFAULT_PLANTS = 5
DEFAULT_SPACING = "20km"
DEFAULT_NIGHT_SHARE = 50.0  # percent
LOAD_RANGE = (1e-6, 1e9)  # kWh a day
LEAST_DEFAULT_TILT = 10.0  # degrees; rain does not clean flatter panels
# The Global Solar Atlas's losses, as fractions.
_SOILING_LOSS = 0.035
_OTHER_LOSSES = 0.075
DEFAULT_LOSSES = 100 * (1 - (1 - _SOILING_LOSS) * (1 - _OTHER_LOSSES))  # percent


class Crs(Group):
    """The coordinate system of inputs that state none."""

    crs: CrsLike = option(
        "The CRS of inputs that define none, such as EPSG:32636", "CODE", otherwise="their own"
    )


class Unit(Group):
    """The unit of an input's irradiation."""

    unit: str | None = option(
        "The unit of the irradiation, such as kWh/m2/day, MJ/m2/day or W/m2",
        "U",
        otherwise="as the file says",
    )


class RasterFile(Unit, Crs):
    """How to read a raster."""

    band: str | int | None = option(
        "The raster's band number or variable name", "B", otherwise="its irradiation"
    )


class TableFile(Unit):
    """How to read a table."""

    column: Mapping[str, str] | None = option(
        "A table's header for a role, such as Radiation for ghi",
        "ROLE=HEADER",
        otherwise="told from the headers",
        repeatable=True,
    )
    sheet: str | None = option("The worksheet of an .xlsx file", "NAME", otherwise="its one table")
    encoding: str | None = option(
        "The code page of a text table, such as cp1251", "NAME", otherwise="detected"
    )
    date_order: str | None = option(
        "The order in dates such as 01/02/2024",
        "ORDER",
        choices=("dmy", "mdy"),
        otherwise="detected",
    )


class Station(Group):
    """Where a station is, if its records do not say."""

    lat: float | None = option(
        "The latitude of records that give none", "Y", unit="degrees north", within=(-90, 90)
    )
    lon: float | None = option(
        "The longitude of records that give none", "X", unit="degrees east", within=(-180, 180)
    )


class Boundaries(Group):
    """The user's own zones, in place of the bundled districts."""

    boundaries: VectorLike | None = option(
        "Your own zones", "FILE", otherwise="the bundled districts, whose borders are approximate"
    )


class _Selection(Group):
    """How to read the zones' file, and which of its zones to keep."""

    name_field: str | None = option("The field of the zones' names", "F", otherwise="detected")
    region_field: str | None = option("The field of their regions", "F", otherwise="detected")
    layer: str | None = option("The layer of their file", "NAME", otherwise="detected")
    region: str | Iterable[str] | None = option(
        "A region, or a sub-region such as Karamoja, to keep", "R", otherwise="all", repeatable=True
    )
    district: str | Iterable[str] | None = option(
        "A district to keep, besides any regions", "D", otherwise="all", repeatable=True
    )


class Zones(Boundaries, _Selection, Crs):
    """The zones that a map covers."""


class Water(Group):
    """Whether lakes count as land."""

    keep_water: bool = option("Include Uganda's lakes", default=False, otherwise="left out")


class Modelled(Group):
    """Which model gives the irradiation."""

    model: ModelLike | None = option(
        "A name from `list_models()`, or a fitted model or its MODEL.json",
        "NAME",
        otherwise=DEFAULT_MODEL,
    )


class Source(Modelled, RasterFile):
    """Where the irradiation comes from: a model or a raster."""

    raster: RasterLike | None = option(
        "Gridded irradiation in place of a model, such as a GeoTIFF or NetCDF file",
        "FILE",
        excludes=("model",),
    )


class Cells(Group):
    """The grid on which a model is computed."""

    resolution: float | None = option(
        "A model's cell size",
        "DEG",
        unit="degrees",
        otherwise=f"{DEFAULT_RESOLUTION}",
        within=(1e-5, 1),
    )


class When(Group):
    """The part of the year."""

    period: str | None = option(
        "annual, jan to dec, or worst: each place's lowest month", "P", otherwise="annual"
    )
    day: int | None = option("One day of the year, in place of a period", "N", within=(1, 366))


class Banding(Group):
    """How the values are divided into bands."""

    bands: int | None = option(
        "The number of equal bands",
        "N",
        otherwise=f"{DEFAULT_BANDS}",
        within=(1, limits.ISODOSE_BANDS),
    )
    levels: Sequence[float] | str | None = option(
        "Or the levels between the bands", "a,b,c", unit="the variable's unit", excludes=("bands",)
    )
    interval: float | None = option(
        "Or round levels, at multiples of this step",
        unit="the variable's unit",
        within=(1e-9, inf),
        excludes=("bands", "levels"),
    )


class Isodoses(Banding):
    """What an isodose map shows: its variable, its bands and its concentrated area."""

    round_levels: bool = option(
        "Narrow the equal bands until their levels are round",
        default=False,
        excludes=("levels", "interval"),
    )
    variable: str | None = option(
        "What to map",
        "V",
        choices=("spp", "ghi", "kt", "rsh", "pv"),
        otherwise="spp for a model, ghi for a raster",
    )
    threshold: float | None = option(
        "The level from which land counts as concentrated",
        unit="the variable's unit",
        otherwise="each region's top band",
        within=(-1e30, 1e30),
    )
    top_percent: float | None = option(
        "Or the best share of the selection that does",
        "P",
        unit="%",
        within=(0.001, 100),
        excludes=("threshold",),
    )
    error: float | None = option(
        "The values' error", unit="the variable's unit", otherwise="the model's", within=(0, inf)
    )


class Panel(Group):
    """The PV array: how it is mounted, and what it loses."""

    tilt: float | None = option(
        "The panels' tilt",
        "DEG",
        unit="degrees",
        otherwise=f"the latitude, at least {LEAST_DEFAULT_TILT:g}",
        within=(0, 90),
        excludes=("tracker",),
    )
    azimuth: float | None = option(
        "Their bearing",
        "DEG",
        unit="degrees from north",
        otherwise="the equator",
        within=(0, 360),
        excludes=("tracker",),
    )
    tracker: bool = option(
        "Turn the panels on one level north-south axis, with backtracking",
        default=False,
    )
    losses: float | None = option(
        "Losses besides heat and reflection",
        "PCT",
        unit="%",
        otherwise=f"{DEFAULT_LOSSES:.3g}",
        within=(0, 99),
    )
    air_temperature: float | None = option(
        "A mean air temperature for every month",
        "C",
        unit="°C",
        otherwise="each month's, bundled for Uganda",
        within=(-40, 50),
    )

    def changed_panel_options(self) -> list[str]:
        """Name the options that were given for the array."""
        given = self.part(Panel).given_values()
        return [name for name, value in given.items() if value is not False]


class Siting(Group):
    """Which land is suitable, and how it is divided into zones."""

    data: File | None = option(
        "A folder from `fetch()`: its atlas is mapped; parks, forest, built-up land, water, "
        "wetland and slopes are ruled out; and its lines and substations are the `grid`",
        "DIR",
    )
    exclude: LayerLike | list[LayerLike] | None = option(
        "A layer to rule out, or a raster's cells: FILE|values=50,90, FILE|above=300 or "
        "FILE|below=2. Either takes a buffer: FILE@2km",
        "FILE[@2km]",
        repeatable=True,
    )
    near: LayerLike | list[LayerLike] | None = option(
        "A layer to connect to, at a cost, with any reach: FILE@20km",
        "FILE[@20km]",
        repeatable=True,
    )
    grid: LayerLike | list[LayerLike] | None = option(
        "Power lines or substations, to connect where they can take the power, with any longest "
        "spur: FILE@20km",
        "FILE[@20km]",
        repeatable=True,
    )
    dem: RasterLike | None = option(
        "A raster of elevation, or a folder or pattern of its tiles, for slopes",
        "FILE",
        unit="metres",
    )
    max_slope: float = option(
        "The slope from which land is ruled out", "PCT", unit="%", default=20.0, within=(0.01, 1000)
    )
    min_area: float | None = option(
        "The smallest patch kept; for plants, no more than a footprint unless given",
        "KM2",
        unit="km²",
        otherwise=f"{DEFAULT_MIN_AREA:g}",
        within=(0, inf),
    )
    max_area: float = option(
        "The largest zone", "KM2", unit="km²", default=100.0, within=(0.01, inf)
    )
    density: float = option(
        "A plant's capacity by area", "MW", unit="MW/km²", default=33.0, within=(0.01, 1000)
    )
    land_use: float = option(
        "The share of a zone that is built on", "PCT", unit="%", default=10.0, within=(0.01, 100)
    )


class Plants(Group):
    """The plants to find sites for."""

    plant_mw: float | None = option(
        "Find sites for plants of this capacity, on all land unless a threshold or share is given",
        "MW",
        unit="MW",
        otherwise="zones only",
        within=(0.01, 10_000),
    )
    count: int | None = option("How many", "N", otherwise=f"{DEFAULT_PLANTS}", within=(1, 1000))
    spacing: str | float | None = option(
        "The least distance between their centres", "20km", otherwise=DEFAULT_SPACING
    )
    setback: float = option(
        "The least distance from a footprint to any line or road",
        "M",
        unit="metres",
        default=30.0,
        within=(0, 5000),
    )


class _Finance(Group):
    """How costs are spread over a project's life."""

    discount_rate: float = option(
        "The real discount rate", "PCT", unit="%", default=10.0, within=(0, 100)
    )
    lifetime: float = option(
        "The project's life", "YEARS", unit="years", default=25.0, within=(1, 100)
    )


class Costs(_Finance):
    """What a plant costs to build and to run."""

    capex: float = option("Capital cost", "USD", unit="USD/kW", default=900.0, within=(0, inf))
    opex: float = option("Running cost", "USD", unit="USD/kW/year", default=15.0, within=(0, inf))
    connection_cost: float = option(
        "The cost of a spur to each `near` layer, and of one 33 kV circuit to the `grid`",
        "USD",
        unit="USD/km",
        default=100_000.0,
        within=(0, inf),
    )


class Connecting(Group):
    """The costs and limits of a connection to the grid."""

    tap_cost: float = option(
        "The fixed works to tap a distribution line",
        "USD",
        unit="USD",
        default=50_000.0,
        within=(0, inf),
    )
    bay_cost: float = option(
        "Those for a bay at a substation, at up to 66 kV",
        "USD",
        unit="USD",
        default=250_000.0,
        within=(0, inf),
    )
    station_cost: float = option(
        "Those for a new station on a 132 kV line",
        "USD",
        unit="USD",
        default=3_000_000.0,
        within=(0, inf),
    )
    works_cost: float = option(
        "The works that grow with the plant",
        "USD",
        unit="USD/MW",
        default=75_970.0,
        within=(0, inf),
    )
    voltage_rise: float = option(
        "The most that a plant may raise the voltage",
        "PCT",
        unit="%",
        default=5.0,
        within=(0.1, 100),
    )
    unknown_kv: float | None = option(
        "The voltage of lines that state none",
        "KV",
        unit="kV",
        otherwise="33, if others state theirs",
        within=(0.1, 1200),
    )
    feeder_km: float = option(
        "The length of a line back to its substation, if none is given",
        "KM",
        unit="km",
        default=20.0,
        within=(0, 1000),
    )


class Weather(Group):
    """The user's own weather, in place of generated hours."""

    weather: TableLike | None = option(
        "Your own daily or hourly irradiation, or hourly PV output",
        "FILE",
        otherwise="generated hours",
    )


class OffGrid(_Finance):
    """An off-grid system: its load, its reliability, its parts and their prices."""

    load: float | Loads | None = option(
        "The mean load",
        "KWH",
        unit="kWh a day",
        otherwise="a list's own column, or the profile's",
        within=LOAD_RANGE,
        for_each_place=True,
    )
    profile: ProfileLike | None = option(
        "Its hours: even, health-centre-2, -3 or -4, school, village or pump; or a file of 24 "
        "hours, a metered series or appliances",
        "NAME|FILE",
        otherwise="a facility's level, or even",
    )
    night_share: float | None = option(
        "An even load's share from 18:00 to 06:00",
        "PCT",
        unit="%",
        otherwise=f"{DEFAULT_NIGHT_SHARE:g}",
        within=(0, 100),
    )
    margin: float = option(
        "Added to the load when a size is found", "PCT", unit="%", default=20.0, within=(0, 500)
    )
    short_days: float = option(
        "The share of days on which any load may go unmet",
        "PCT",
        unit="%",
        default=2.0,
        within=(0, 50),
    )
    autonomy: float | None = option(
        "The least that a battery, or a pump's tank, must hold",
        "DAYS",
        unit="days of load",
        otherwise="2 for health centres and pumps",
        within=(0, 30),
    )
    battery: float | None = option(
        "The battery's usable energy", "KWH", unit="kWh", otherwise="found", within=(0, 1e12)
    )
    pv: float | None = option(
        "The array", "KWP", unit="kWp", otherwise="found", within=(1e-6, 1e12)
    )
    chemistry: str = option(
        "The battery's kind", "KIND", choices=("lithium", "lead-acid"), default="lithium"
    )
    module_watts: float = option(
        "The size of one module", "W", unit="Wp", default=400.0, within=(5, 1000)
    )
    pv_price: float = option(
        "The array's price", "USD", unit="USD/kWp", default=1000.0, within=(1, inf)
    )
    battery_price: float | None = option(
        "The battery's",
        "USD",
        unit="USD per usable kWh",
        otherwise="400, or 300 for lead-acid",
        within=(1, inf),
    )
    inverter_price: float = option(
        "The inverter's", "USD", unit="USD/kW", default=173.0, within=(0, 100_000)
    )


class Fitting(Group):
    """How a model is fitted and cross-validated."""

    terms: str | Sequence[str] | None = option(
        "For nigeria-11: each term's powers of RSH, Tmax and RH", "100,010,102"
    )
    by: str | None = option(
        "Also fit each group", "GROUP", choices=("year", "month", "season", "region")
    )
    dry_months: str | Iterable[int] | None = option(
        "The months of the dry season", "M,M", otherwise="the Nigerian paper's November to April"
    )
    holdout: str | None = option(
        "What cross-validation leaves out",
        "WHAT",
        choices=("station", "year"),
        otherwise="stations if there are several, else years, months or rows",
    )
