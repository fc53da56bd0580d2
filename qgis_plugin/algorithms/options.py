"""The parameters of the algorithms. A label's first words are what messages call it."""

from __future__ import annotations

from .parameters import Option

# Scripts and models store a choice's position, so new choices go at the end.
# A choice whose value is empty gives no flag, and leaves the toolkit to choose.
REGIONS = ("Northern", "Eastern", "Central", "Western")
REGIONS_AND_PARTS = (
    *REGIONS,
    *("Acholi", "Ankole", "Buganda", "Bugisu", "Bukedi", "Bunyoro", "Busoga", "Elgon"),
    *("Karamoja", "Kigezi", "Lango", "Sebei", "Teso", "Tooro", "West Nile"),
)
VARIABLES = {
    "": "Default: SPP, or the raster's own",
    "spp": "Solar power potential, W/m²",
    "ghi": "Irradiation (GHI), kWh/m²/day",
    "kt": "Clearness index",
    "rsh": "Relative sunshine",
    "pv": "PV yield, kWh/kWp",
}
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
PERIODS = {
    "annual": "Annual",
    **{month.lower(): month for month in MONTHS},
    "worst": "Lowest month",
}
FORMS = (
    *("angstrom", "quadratic", "clearness", "sunshine", "nested", "all"),
    *(f"nigeria-{n}" for n in range(1, 12)),
)
FIT_GROUPS = {
    "": "(none)",
    "year": "year",
    "month": "month",
    "season": "season",
    "region": "region",
}
PROFILES = {
    "": "By each facility's level, or even",
    "even": "Even",
    "health-centre-2": "Health centre II",
    "health-centre-3": "Health centre III",
    "health-centre-4": "Health centre IV",
    "school": "School",
    "village": "Village",
    "pump": "Water pump, with no battery",
}
CHEMISTRIES = {"lithium": "Lithium", "lead-acid": "Lead-acid"}
DATASETS = {
    "all": "All of these",
    "atlas": "Global Solar Atlas",
    "dem": "Elevation",
    "landcover": "Land cover",
    "parks": "Parks and reserves",
    "grid": "Power lines and substations",
    "roads": "Roads",
}


def _advanced(*options: Option) -> list[Option]:
    """Mark options for the toolbox's folded "Advanced parameters"."""
    return [option._replace(advanced=True) for option in options]


# Single options and groups of them, from which each algorithm's list is put together.
BOUNDARIES = Option("BOUNDARIES", "Own zones (default: approximate bundled districts)", "polygons")
MODEL = Option("MODEL", "Model (calibrated), or published, another name, or a MODEL.json", "text")
KEEP_WATER = Option("KEEP_WATER", "Include lakes", "switch")
DATASET = Option("DATASET", "Data", "choice", DATASETS)
REFRESH = Option("REFRESH", "Download afresh", "switch")
SELECTION = [
    Option("REGION", "Regions", "choices", REGIONS_AND_PARTS),
    Option("DISTRICT", "Districts, separated by commas", "list"),
]
UNIT = Option("UNIT", "Unit, if the file does not say", "text", advanced=True)
RASTER_FILE = _advanced(
    UNIT,
    Option("BAND", "Band, by its number or name", "text"),
    Option("CRS", "CRS, for inputs that have none", "crs"),
)
TABLE_FILE = _advanced(
    Option("COLUMN", "Column names, as in ghi=Radiation, separated by commas", "list"),
    Option("SHEET", "Worksheet", "text"),
    Option("ENCODING", "Code page of a text table", "text"),
    Option("DATE_ORDER", "Order in dates, as in 01/02/2024: dmy or mdy", "text"),
)
STATION = [
    Option("LAT", "Latitude, if the table has none"),
    Option("LON", "Longitude, if the table has none"),
]
PANEL = _advanced(
    Option("TILT", "Panel tilt, degrees (the latitude, at least 10)"),
    Option("AZIMUTH", "Panel bearing, from north (towards the equator)"),
    Option("TRACKER", "Tracker, on one level north-south axis", "switch"),
    Option("LOSSES", "System losses, percent (10.7; off the grid 20.2)"),
    Option("AIR_TEMPERATURE", "Mean air temperature, °C (bundled for Uganda)"),
)
SOURCE = [MODEL, Option("RASTER", "Raster, in place of a model", "raster"), *RASTER_FILE, *PANEL]
WHEN = [
    Option("PERIOD", "Period", "choice", PERIODS),
    *_advanced(Option("DAY", "Day of the year, in place of a period", "whole")),
]
MAP = [
    *SELECTION,
    BOUNDARIES,
    *_advanced(
        Option("NAME_FIELD", "Names from, a field of the zones", "field", parent="BOUNDARIES"),
        Option("REGION_FIELD", "Regions from, a field of the zones", "field", parent="BOUNDARIES"),
    ),
    *SOURCE,
    *WHEN,
    Option("VARIABLE", "Variable", "choice", VARIABLES),
    Option("RESOLUTION", "Cell size, for a model, in degrees (0.01)"),
    Option("BANDS", "Bands (8)", "whole"),
    Option("ROUND_LEVELS", "Round levels", "switch"),
    Option("THRESHOLD", "Threshold, from which land is concentrated, in the variable's unit"),
    Option("TOP_PERCENT", "Best share, in percent, as the concentrated area"),
    KEEP_WATER,
    *_advanced(
        Option("LEVELS", "Levels, separated by commas, in place of bands", "text"),
        Option("ERROR", "Error of the values, for the area range"),
        Option("INTERVAL", "Interval, between round levels, in place of bands"),
        Option("ONLY", "Only these outputs", "choices", ("tables", "vectors", "rasters", "report")),
        Option("SCHEDULER", "Dask scheduler, as an address", "text"),
    ),
]
MAP_FORMATS = Option("FORMAT", "Also write", "choices", ("gpkg", "netcdf"), advanced=True)
SITES_FORMATS = Option("FORMAT", "Also write", "choices", ("gpkg",), advanced=True)
SITES = [
    Option("DATA", "Data folder, from Download data", "folder"),
    Option("PLANT_MW", "Plant size, MW (zones only)"),
    Option("COUNT", "Number of plants (5)", "whole"),
    Option("SPACING", "Spacing, between plants (20km)", "text"),
    Option("DEM", "Elevation, for slopes", "raster"),
    Option("MAX_SLOPE", "Steepest slope, percent (20)"),
    Option("MIN_AREA", "Smallest patch, km² (2)"),
    Option("MAX_AREA", "Largest zone, km² (100)"),
    *_advanced(
        Option("DENSITY", "Plant density, MW/km² (33)"),
        Option("LAND_USE", "Share built on, percent of suitable land (10)"),
        Option("CAPEX", "Capital cost, USD/kW (900)"),
        Option("OPEX", "Running cost, USD/kW a year (15)"),
        Option("CONNECTION_COST", "Connection cost, USD/km (100,000)"),
        Option("DISCOUNT_RATE", "Discount rate, percent (10)"),
        Option("LIFETIME", "Plant life, years (25)"),
        Option("SETBACK", "Setback, metres from a footprint to any line or road (30)"),
        Option("TAP_COST", "Tap cost, USD, on a distribution line (50,000)"),
        Option("BAY_COST", "Bay cost, USD, at a substation (250,000)"),
        Option("STATION_COST", "Station cost, USD, on a 132 kV line (3,000,000)"),
        Option("WORKS_COST", "Works cost, USD/MW, at the grid's end (75,970)"),
        Option("VOLTAGE_RISE", "Voltage rise, percent at most (5)"),
        Option("UNKNOWN_KV", "Unknown voltage, kV, of lines that state none"),
        Option("FEEDER_KM", "Feeder length, km, if no substation is given (20)"),
    ),
]
PLACES = [
    Option("SITES", "Table of places, in place of a layer: CSV or xlsx", "file"),
    *_advanced(Option("LAT", "Latitude, of one place"), Option("LON", "Longitude, of one place")),
    *SOURCE,
    *TABLE_FILE,
    BOUNDARIES,
]
POINT = [
    *WHEN,
    Option("MONTHLY", "Add the twelve months", "switch"),
    *_advanced(Option("RSH", "Relative sunshine, measured, for a model that takes it")),
]
WEATHER = Option("WEATHER", "Weather record, daily or hourly (generated hours)", "file")
HOURLY = [
    Option(
        "FORMAT", "Layout", "choice", {"": "A column for each value", "sam": "SAM's weather file"}
    ),
    WEATHER,
]
_PRESETS = ", ".join(name for name in PROFILES if name)
SIZE = [
    Option("LOAD", "Load, kWh a day, where a place has none of its own"),
    Option("PROFILE", f"Profile: {_PRESETS}, or a file", "text"),
    Option("NIGHT_SHARE", "Night share, percent of an even load from 18:00 to 06:00 (50)"),
    Option("MARGIN", "Margin, percent on the load (20)"),
    Option("SHORT_DAYS", "Short days, percent on which load may go unmet (2)"),
    Option("BATTERY", "Battery, usable kWh (the cheapest)"),
    Option("PV", "Array, kWp (the cheapest)"),
    Option("CHEMISTRY", "Chemistry", "choice", CHEMISTRIES),
    *_advanced(
        WEATHER,
        Option("AUTONOMY", "Autonomy, least days (2 for health centres and pumps)"),
        Option("MODULE_WATTS", "Module, Wp (400)"),
        Option("PV_PRICE", "Array price, USD/kWp (1,000)"),
        Option("BATTERY_PRICE", "Battery price, USD per usable kWh (400; lead-acid 300)"),
        Option("INVERTER_PRICE", "Inverter price, USD/kW (173)"),
        Option("DISCOUNT_RATE", "Discount rate, percent (10)"),
        Option("LIFETIME", "Project life, years (25)"),
    ),
]
FIT = [
    Option("FORM", "Form", "choice", FORMS),
    Option("BY", "Also fit each", "choice", FIT_GROUPS),
    *_advanced(
        Option("TERMS", "Terms, for nigeria-11, such as 100,010,102", "text"),
        Option("DRY_MONTHS", "Dry months, such as 12,1,2", "text"),
        Option("HOLDOUT", "Hold out, by station or year", "text"),
    ),
    *STATION,
    UNIT,
    *TABLE_FILE,
]
VALIDATE = [
    Option("MODEL", "Models, separated by commas", "list"),
    BOUNDARIES,
    *STATION,
    *_advanced(KEEP_WATER),
    *RASTER_FILE,
    *TABLE_FILE,
]
POWER = [
    Option("LAT", "Latitude (all of Uganda)"),
    Option("LON", "Longitude"),
    Option("TEMPORAL", "Time step", "choice", ("climatology", "monthly", "daily")),
    Option("START", "First year", "whole"),
    Option("END", "Last year", "whole"),
    REFRESH,
]
# For the toolkit's messages, which may name an option or a command of another algorithm.
TITLES = {
    **{option.name.lower(): option.title for option in FIT + PLACES + POINT + SIZE + SITES + MAP},
    "exclude": "Exclude",
    "near": "Stay near",
    "grid": "Connect to grid",
    "place": "Place",
    "fetch()": "Download data",
    "fit()": "Fit a model to station records",
    "list_models()": "List the models",
}
