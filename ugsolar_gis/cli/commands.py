"""The commands. Each imports its job only when it runs, so that ``--help`` is instant."""

from typing import Annotated, Any

import typer

import ugsolar_gis as ug
from ugsolar_gis.cli import options as o
from ugsolar_gis.cli import printing
from ugsolar_gis.cli.options import keywords, option
from ugsolar_gis.cli.session import session
from ugsolar_gis.errors import choose

_SETTINGS: dict[str, Any] = {
    "add_completion": False,
    "no_args_is_help": True,
    "rich_markup_mode": None,
    "pretty_exceptions_enable": False,
    "context_settings": {"help_option_names": ["-h", "--help"], "max_content_width": 110},
}
app = typer.Typer(**_SETTINGS)
fetch = typer.Typer(help="Download NASA POWER data or official districts.", **_SETTINGS)
app.add_typer(fetch, name="fetch")

_ROW_FORMATS = ("table", "csv", "json")
_FORMS = "angstrom (default), quadratic, clearness, sunshine, nigeria-1 to -11, nested, or all."
RowFormat = Annotated[str, option("table (default), csv or json.", "F")]


def _version(asked: bool) -> None:
    if asked:
        print(f"ugsolar-gis {ug.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Where in Uganda solar plants belong. Start with: ugsolar map"""


def _saved(job: str, arguments: dict[str, Any], formats: tuple[str, ...] = ()) -> Any:
    """Run a job and save it, having checked first that it can be saved."""
    from ugsolar_gis.outputs.files.folder import check_writable

    with session():
        check_writable(arguments["output"])
        extra = (
            [choose(name, formats, "format") for name in arguments.get("format") or ()]
            if formats
            else []
        )
        result = getattr(ug, job)(**keywords(arguments, "output", "format"))
        result.save(arguments["output"], *([extra] if extra else []))
    return result


@app.command("map")
def map_(
    output: o.Folder = "ugsolar-map",
    model: o.Model = None,
    raster: o.Raster = None,
    unit: o.Unit = None,
    band: o.Band = None,
    boundaries: o.Boundaries = None,
    name_field: o.NameField = None,
    region_field: o.RegionField = None,
    layer: o.Layer = None,
    crs: o.Crs = None,
    region: o.Region = None,
    district: o.District = None,
    variable: o.Variable = None,
    period: o.Period = None,
    day: o.Day = None,
    resolution: o.Resolution = None,
    bands: o.Bands = None,
    levels: o.Levels = None,
    interval: o.Interval = None,
    threshold: o.Threshold = None,
    top_percent: o.TopPercent = None,
    keep_water: o.KeepWater = False,
    error: o.Error = None,
    tilt: o.Tilt = None,
    azimuth: o.Azimuth = None,
    losses: o.Losses = None,
    air_temperature: o.Air = None,
    scheduler: o.Scheduler = None,
    format: Annotated[o.Texts, option("Also write gpkg, or netcdf of the months.", "F")] = None,
) -> None:
    """Map the solar resource and tabulate it by region and district."""
    printing.solar_map(_saved("solar_map", locals(), ("gpkg", "netcdf")), output)


@app.command()
def sites(
    output: o.Folder = "ugsolar-sites",
    exclude: Annotated[
        o.Texts, option("Rule out this layer, with a buffer. Repeatable.", "FILE[@2km]")
    ] = None,
    near: Annotated[
        o.Texts, option("Stay within reach of this layer. Repeatable.", "FILE[@20km]")
    ] = None,
    dem: Annotated[o.Text, option("Elevation raster in metres, for slopes.", "FILE")] = None,
    max_slope: Annotated[
        o.Number, option("Slope from which land is ruled out (20).", "PCT")
    ] = None,
    min_area: Annotated[o.Number, option("Smallest patch kept (2).", "KM2")] = None,
    max_area: Annotated[o.Number, option("Largest zone (100).", "KM2")] = None,
    density: Annotated[o.Number, option("MW per km2 of plant (33).", "MW")] = None,
    land_use: Annotated[o.Number, option("Share of suitable land built on (10).", "PCT")] = None,
    capex: Annotated[o.Number, option("Capital cost per kW (900).", "USD")] = None,
    opex: Annotated[o.Number, option("Running cost per kW and year (15).", "USD")] = None,
    connection_cost: Annotated[
        o.Number, option("Per km to each --near layer (100000).", "USD")
    ] = None,
    discount_rate: Annotated[o.Number, option("Real discount rate (10).", "PCT")] = None,
    lifetime: Annotated[o.Number, option("Plant life (25).", "YEARS")] = None,
    model: o.Model = None,
    raster: o.Raster = None,
    unit: o.Unit = None,
    band: o.Band = None,
    boundaries: o.Boundaries = None,
    name_field: o.NameField = None,
    region_field: o.RegionField = None,
    layer: o.Layer = None,
    crs: o.Crs = None,
    region: o.Region = None,
    district: o.District = None,
    variable: o.Variable = None,
    period: o.Period = None,
    day: o.Day = None,
    resolution: o.Resolution = None,
    bands: o.Bands = None,
    levels: o.Levels = None,
    interval: o.Interval = None,
    threshold: o.Threshold = None,
    top_percent: o.TopPercent = None,
    keep_water: o.KeepWater = False,
    error: o.Error = None,
    tilt: o.Tilt = None,
    azimuth: o.Azimuth = None,
    losses: o.Losses = None,
    air_temperature: o.Air = None,
    scheduler: o.Scheduler = None,
    format: Annotated[o.Texts, option("Also write gpkg.", "F")] = None,
) -> None:
    """Find and rank buildable zones, with their MW, GWh and cost."""
    printing.sites(_saved("sites", locals(), ("gpkg",)), output)


@app.command()
def point(
    lat: o.Lat = None,
    lon: o.Lon = None,
    sites: Annotated[o.Text, option("Table or point layer of places.", "FILE")] = None,
    model: o.Model = None,
    raster: o.Raster = None,
    period: o.Period = None,
    day: o.Day = None,
    monthly: Annotated[bool, option("Add the twelve months.", None, "--monthly")] = False,
    rsh: Annotated[
        o.Number, option("Measured relative sunshine, for a model that takes it.", "X")
    ] = None,
    format: RowFormat = "table",
    tilt: o.Tilt = None,
    azimuth: o.Azimuth = None,
    losses: o.Losses = None,
    air_temperature: o.Air = None,
    unit: o.Unit = None,
    band: o.Band = None,
    crs: o.Crs = None,
    column: o.Column = None,
    sheet: o.Sheet = None,
    encoding: o.Encoding = None,
    date_order: o.DateOrder = None,
) -> None:
    """Sunshine, irradiation and PV yield at one or more places."""
    arguments = dict(locals())
    with session():
        style = choose(format, _ROW_FORMATS, "format")
        rows = ug.point(**keywords(arguments, "format"))
    printing.points(rows, style)


@app.command()
def fit(
    table: Annotated[str, typer.Argument(metavar="FILE", help="Station records.")],
    output: Annotated[
        o.Text, option("File for the fitted model.", "MODEL.json", "-o", "--output")
    ] = None,
    form: Annotated[o.Text, option(_FORMS, "NAME")] = None,
    terms: Annotated[
        o.Text, option("For nigeria-11: powers of RSH, Tmax and RH.", "100,010,102")
    ] = None,
    by: Annotated[o.Text, option("Also fit each year, month, season or region.", "GROUP")] = None,
    dry_months: Annotated[o.Text, option("For --by season (11,12,1,2,3,4).", "M,M")] = None,
    holdout: Annotated[o.Text, option("What cross-validation leaves out.", "station|year")] = None,
    lat: o.Lat = None,
    lon: o.Lon = None,
    unit: o.Unit = None,
    column: o.Column = None,
    sheet: o.Sheet = None,
    encoding: o.Encoding = None,
    date_order: o.DateOrder = None,
) -> None:
    """Fit a model to your own station records."""
    arguments = dict(locals())
    with session():
        result = ug.fit(**keywords(arguments, "output"))
        if output:
            result.save(output)
    printing.fit(result, output)


@app.command()
def validate(
    reference: Annotated[str, typer.Argument(metavar="FILE", help="Station records or a raster.")],
    model: Annotated[o.Texts, option("Model to test. Repeatable.", "NAME")] = None,
    output: o.Folder = "ugsolar-validate",
    format: RowFormat = "table",
    boundaries: o.Boundaries = None,
    keep_water: o.KeepWater = False,
    lat: o.Lat = None,
    lon: o.Lon = None,
    unit: o.Unit = None,
    band: o.Band = None,
    crs: o.Crs = None,
    column: o.Column = None,
    sheet: o.Sheet = None,
    encoding: o.Encoding = None,
    date_order: o.DateOrder = None,
) -> None:
    """Test models against station records or a reference raster."""
    arguments = dict(locals())
    with session():
        style = choose(format, _ROW_FORMATS, "format")
    printing.validation(_saved("validate", arguments), output, style)


@app.command()
def reproduce(output: o.Folder = "ugsolar-reproduce", boundaries: o.Boundaries = None) -> None:
    """Recompute the isodose paper's tables and figures."""
    printing.reproduction(_saved("reproduce", locals()), output)


@app.command()
def models(format: RowFormat = "table") -> None:
    """List the built-in models, and the equations that are unusable."""
    with session():
        style = choose(format, _ROW_FORMATS, "format")
        table = ug.list_models()
    printing.models(table, style)


@fetch.command()
def power(
    output: Annotated[
        str, typer.Option("-o", "--output", metavar="FILE", help="JSON file to write.")
    ] = "power.json",
    lat: o.Lat = None,
    lon: o.Lon = None,
    temporal: Annotated[o.Text, option("climatology (default), monthly or daily.", "T")] = None,
    start: Annotated[o.Whole, option("First year (the last).", "YEAR")] = None,
    end: Annotated[o.Whole, option("Last year (last calendar year).", "YEAR")] = None,
    refresh: o.Refresh = False,
) -> None:
    """NASA POWER irradiation at a point or, without one, over Uganda."""
    arguments = dict(locals())
    from ugsolar_gis.inputs.downloads.services import fetch_power

    with session():
        fetch_power(**keywords(arguments))
    use = "map --raster" if lat is None else "validate"
    print(f"Saved NASA POWER data. Next: ugsolar {use} {output}")


@fetch.command()
def boundaries(
    output: Annotated[
        str, typer.Option("-o", "--output", metavar="FILE", help="GeoJSON file to write.")
    ] = "uganda_districts.geojson",
    refresh: o.Refresh = False,
) -> None:
    """Uganda's official districts, through geoBoundaries."""
    from ugsolar_gis.inputs.downloads.services import fetch_boundaries

    with session():
        credit = fetch_boundaries(output, refresh=refresh)
    print(f"Saved the districts of {credit}. Next: ugsolar map --boundaries {output}")
