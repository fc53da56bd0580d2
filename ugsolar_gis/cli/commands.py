"""The commands. Each loads its job only when it runs, so that ``--help`` is instant."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

import ugsolar_gis as ug
from ugsolar_gis.cli.flags import keywords, with_flags
from ugsolar_gis.cli.printing.map_summary import print_map
from ugsolar_gis.cli.printing.off_grid import print_hours, print_systems
from ugsolar_gis.cli.printing.places import print_brief, print_points
from ugsolar_gis.cli.printing.research import (
    print_fit,
    print_models,
    print_reproduction,
    print_validation,
)
from ugsolar_gis.cli.printing.site_summary import print_fetched, print_sites
from ugsolar_gis.cli.session import session
from ugsolar_gis.cli.startup import drawing_process
from ugsolar_gis.errors import match_name
from ugsolar_gis.options import by_job
from ugsolar_gis.options.groups import Boundaries

if TYPE_CHECKING:
    import pandas as pd

Options = TypeVar("Options", bound=by_job.PlaceOptions)


def _command_group(help: str | None = None) -> typer.Typer:
    return typer.Typer(
        help=help,
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )


def _output_flag(metavar: str, help: str) -> object:
    return typer.Option("-o", "--output", metavar=metavar, help=help)


def _format_flag(help: str) -> object:
    return typer.Option(metavar="F", help=help, show_default=False)


app = _command_group()
fetch = _command_group("Download data for siting, NASA POWER data or official districts.")
app.add_typer(fetch, name="fetch")

Folder = Annotated[str, _output_flag("DIR", "Folder for the results.")]
File = Annotated[str, _output_flag("FILE", "File to write.")]
RowsFile = Annotated[str | None, _output_flag("FILE", "Also write a .csv, .xlsx or .gpkg file.")]
RowFormat = Annotated[str, _format_flag("table (default), csv or json.")]
Explain = Annotated[
    bool, typer.Option("--explain", help="Print every note, and in full how each input was read.")
]
_ROW_FORMATS = ("table", "csv", "json")
_INPUT_OPTIONS = ("sites", "raster", "weather", "boundaries", "profile", "grid")  # of rows


def _print_version(asked: bool) -> None:
    if asked:
        print(f"ugsolar-gis {ug.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Where in Uganda solar plants belong. Start with: ugsolar map"""


def _check_folder(folder: str) -> None:
    """Refuse a folder that cannot be written before the work is done, not after."""
    from ugsolar_gis.outputs.files.folder import check_writable

    check_writable(folder)


def _check_formats(
    asked: list[str] | None, known: tuple[str, ...], kinds: frozenset[str]
) -> set[str]:
    """Refuse a wrong --format before the work is done, and return those asked for."""
    from ugsolar_gis.api.results import check_formats

    return check_formats(asked or (), known, kinds)


def _kinds_of_output(given: dict[str, Any]) -> frozenset[str]:
    return by_job.WantedOutputs(only=given["only"]).kinds


@app.command("map")
@with_flags(by_job.MapOptions)
def map_(
    output: Folder = "ugsolar-map",
    format: Annotated[
        list[str] | None, _format_flag("Also write gpkg, or netcdf of the months.")
    ] = None,
    explain: Explain = False,
    **given: object,
) -> None:
    """Map the solar resource and tabulate it by region and district."""
    with session():
        kinds = _kinds_of_output(given)
        with drawing_process(kinds):
            _check_folder(output)
            formats = _check_formats(format, by_job.MAP_FORMATS, kinds)
            result = ug.solar_map(**keywords(given))
            result.save(output, formats)
    print_map(result, output, explain)


@app.command()
@with_flags(by_job.SitesOptions)
def sites(
    output: Folder = "ugsolar-sites",
    format: Annotated[list[str] | None, _format_flag("Also write gpkg.")] = None,
    explain: Explain = False,
    **given: object,
) -> None:
    """Find and rank buildable zones or plant sites, with their MW, GWh and cost."""
    with session():
        _check_folder(output)
        formats = _check_formats(format, by_job.SITES_FORMATS, _kinds_of_output(given))
        result = ug.sites(**keywords(given))
        result.save(output, formats)
    print_sites(result, output, explain)


def _input_files(options: by_job.PlaceOptions) -> list[Path]:
    """List the files that a job on places reads, which its output must not replace."""
    from ugsolar_gis.inputs.files import files_among

    given = options.given_values()
    return files_among(*(given.get(name) for name in _INPUT_OPTIONS))


def _run_and_save_rows(
    job: Callable[[Options], "pd.DataFrame"], options: Options, output: str | None
) -> "pd.DataFrame":
    """Run a job that gives a row for each place, and save those if asked."""
    if not output:
        return job(options)
    from ugsolar_gis.outputs.files.rows_file import check_rows_file, save_rows

    check_rows_file(output, _input_files(options))
    rows = job(options)
    save_rows(rows, output)
    return rows


@app.command()
@with_flags(by_job.PointOptions)
def point(
    output: RowsFile = None, format: RowFormat = "table", explain: Explain = False, **given: object
) -> None:
    """Sunshine, irradiation and PV yield at one or more places."""
    with session():
        style = match_name(format, _ROW_FORMATS, "format")
        from ugsolar_gis.api.places.points import point_rows

        rows = _run_and_save_rows(point_rows, by_job.PointOptions(**keywords(given)), output)
    print_points(rows, style, output, explain)


@app.command()
@with_flags(by_job.BriefOptions)
def brief(output: Folder = "ugsolar-brief", explain: Explain = False, **given: object) -> None:
    """One A4 page on the solar resource of a place."""
    with session():
        _check_folder(output)
        result = ug.brief(**keywords(given))
        result.save(output)
    print_brief(result, output, explain)


@app.command()
@with_flags(by_job.SizeOptions)
def size(
    output: RowsFile = None, format: RowFormat = "table", explain: Explain = False, **given: object
) -> None:
    """Design and cost an off-grid system: its array, battery and inverter."""
    with session():
        style = match_name(format, _ROW_FORMATS, "format")
        from ugsolar_gis.api.places.sizing import size_rows

        rows = _run_and_save_rows(size_rows, by_job.SizeOptions(**keywords(given)), output)
    print_systems(rows, style, output, explain)


@app.command()
@with_flags(by_job.HourlyOptions)
def hourly(
    output: Annotated[
        str | None, _output_flag("FILE", "Write the hours to a .csv or .xlsx file.")
    ] = None,
    format: Annotated[
        str, _format_flag("table of the months (default), csv, json or sam.")
    ] = "table",
    explain: Explain = False,
    **given: object,
) -> None:
    """A typical year of hourly sun and PV yield, for HOMER, SAM or a grid model."""
    with session():
        style = match_name(format, (*_ROW_FORMATS, "sam"), "format")
        from ugsolar_gis.api.places.hourly import hourly_rows
        from ugsolar_gis.outputs.files import hours_file

        options = by_job.HourlyOptions(**keywords(given))
        if output:
            hours_file.check_hours_file(output, _input_files(options), for_sam=style == "sam")
        rows = hourly_rows(options)
        if style == "sam":
            hours_file.check_for_sam(rows)
        if output:
            hours_file.save_hours(rows, output, for_sam=style == "sam")
    print_hours(rows, style, output, explain)


@app.command()
@with_flags(by_job.FitOptions)
def fit(
    output: Annotated[str | None, _output_flag("MODEL.json", "File for the fitted model.")] = None,
    explain: Explain = False,
    **given: object,
) -> None:
    """Fit a model to your own station records."""
    with session():
        result = ug.fit(**keywords(given))
        if output:
            result.save(output)
    print_fit(result, output, explain)


@app.command()
@with_flags(by_job.ValidateOptions)
def validate(
    output: Folder = "ugsolar-validate",
    format: RowFormat = "table",
    explain: Explain = False,
    **given: object,
) -> None:
    """Test models against station records or a reference raster."""
    with session():
        style = match_name(format, _ROW_FORMATS, "format")
        _check_folder(output)
        result = ug.validate(**keywords(given))
        result.save(output)
    print_validation(result, output, style, explain)


@app.command()
@with_flags(Boundaries)
def reproduce(
    output: Folder = "ugsolar-reproduce", explain: Explain = False, **given: object
) -> None:
    """Recompute the isodose paper's tables and figures."""
    with session():
        _check_folder(output)
        result = ug.reproduce(**keywords(given))
        result.save(output)
    print_reproduction(result, output, explain)


@app.command()
def models(format: RowFormat = "table") -> None:
    """List the built-in models, and the equations that are unusable."""
    with session():
        style = match_name(format, _ROW_FORMATS, "format")
        table = ug.list_models()
    print_models(table, style)


def _add_dataset_command(name: str, help: str) -> None:
    """Add the command ``fetch NAME``."""

    @fetch.command(name, help=f"{help}.")
    @with_flags(by_job.FetchOptions)
    def dataset(
        output: Annotated[str, _output_flag("PATH", "Folder, or one dataset's file.")] = "data",
        **given: object,
    ) -> None:
        with session():
            files = ug.fetch(name, output, **keywords(given))
        print_fetched(files)


_add_dataset_command("all", "The next six, for 'ugsolar sites --data'")
for _name, _help in by_job.DATASETS.items():
    _add_dataset_command(_name, _help)


@fetch.command()
@with_flags(by_job.PowerOptions)
def power(output: File = "power.json", **given: object) -> None:
    """NASA POWER irradiation at a point or, without one, over Uganda."""
    from ugsolar_gis.api.downloads import fetch_power

    with session():
        fetch_power(by_job.PowerOptions(**keywords(given)), output)
    next_command = "map --raster" if given["lat"] is None else "validate"
    print(f"Saved NASA POWER data. Next: ugsolar {next_command} {output}")


@fetch.command()
@with_flags(by_job.DownloadOptions)
def boundaries(output: File = "uganda_districts.geojson", **given: object) -> None:
    """Uganda's official districts, through geoBoundaries."""
    from ugsolar_gis.api.downloads import fetch_boundaries

    with session():
        credit = fetch_boundaries(by_job.DownloadOptions(**keywords(given)), output)
    print(f"Saved the districts of {credit}. Next: ugsolar map --boundaries {output}")
