"""Options that several commands share. Their names match the Python keywords."""

from contextlib import suppress
from math import isnan
from typing import Annotated, Any

import typer

from ugsolar_gis.errors import UgsolarError


def option(help: str, metavar: str | None = None, *names: str) -> Any:
    return typer.Option(*names, help=help, metavar=metavar, show_default=False)


Text = str | None
Texts = list[str] | None
Number = float | None
Whole = int | None

Folder = Annotated[
    str, typer.Option("-o", "--output", metavar="DIR", help="Folder for the results.")
]
Model = Annotated[
    Text,
    option("calibrated (default), published, another of 'ugsolar models', or MODEL.json.", "NAME"),
]
Raster = Annotated[
    Text, option("GeoTIFF, NetCDF or NASA POWER regional file, in place of a model.", "FILE")
]
Unit = Annotated[
    Text, option("Unit of the irradiation, such as kWh/m2/day, MJ/m2/day or W/m2.", "U")
]
Band = Annotated[Text, option("The raster's band number or variable name.", "B")]
Crs = Annotated[Text, option("CRS of inputs that define none, such as EPSG:32636.", "CODE")]
Boundaries = Annotated[Text, option("Your own zones; the bundled borders are approximate.", "FILE")]
NameField = Annotated[Text, option("Field of the zones' names.", "F")]
RegionField = Annotated[Text, option("Field of the zones' regions.", "F")]
Layer = Annotated[Text, option("Layer of the boundaries file.", "NAME")]
Region = Annotated[Texts, option("Keep this region. Repeatable.", "R")]
District = Annotated[Texts, option("Keep this district. Repeatable.", "D")]
Variable = Annotated[Text, option("spp (a model's default), ghi (a raster's), kt, rsh or pv.", "V")]
Period = Annotated[Text, option("annual (default), jan to dec, or worst: the lowest month.", "P")]
Day = Annotated[Whole, option("One day of the year, 1 to 366.", "N")]
Resolution = Annotated[Number, option("Cell size for a model, in degrees (0.01).", "DEG")]
Bands = Annotated[Whole, option("Number of equal bands (8).", "N")]
Levels = Annotated[Text, option("Levels between the bands, in place of --bands.", "a,b,c")]
Interval = Annotated[Number, option("Round levels at multiples of this, in place of --bands.", "X")]
Threshold = Annotated[
    Number, option("Concentrated area: all at or above this, in the variable's unit.", "X")
]
TopPercent = Annotated[Number, option("Concentrated area: this best share of the selection.", "P")]
KeepWater = Annotated[bool, option("Include lakes.", None, "--keep-water")]
Error = Annotated[Number, option("The values' error, in their unit, for the area range.", "X")]
Tilt = Annotated[Number, option("Panel tilt (the latitude, at least 10).", "DEG")]
Azimuth = Annotated[Number, option("Panel bearing from north (towards the equator).", "DEG")]
Losses = Annotated[Number, option("Panel losses besides heat and reflection (10.7).", "PCT")]
Air = Annotated[Number, option("Annual mean air temperature (bundled for Uganda).", "C")]
Scheduler = Annotated[Text, option("Run the tiles on this dask.distributed cluster.", "ADDRESS")]
Lat = Annotated[Text, option("Latitude, north positive, as degrees or as 1°15'S.", "Y")]
Lon = Annotated[Text, option("Longitude, east positive.", "X")]
Column = Annotated[
    Texts, option("Name a table's column, as in ghi=Radiation. Repeatable.", "ROLE=HEADER")
]
Sheet = Annotated[Text, option("Worksheet of an .xlsx file.", "NAME")]
Encoding = Annotated[Text, option("Code page of a text table, such as cp1251.", "NAME")]
DateOrder = Annotated[Text, option("For dates such as 01/02/2024.", "dmy|mdy")]
Refresh = Annotated[bool, option("Download again even if it is cached.", None, "--refresh")]


def keywords(arguments: dict[str, Any], *without: str) -> dict[str, Any]:
    """A command's arguments as its job's keywords; those not given keep the job's defaults."""
    given = {k: v for k, v in arguments.items() if v is not None and k not in without}
    if "column" in given:
        if not all("=" in pair for pair in given["column"]):
            raise UgsolarError("Write --column as ROLE=HEADER, for example --column ghi=Radiation.")
        given["column"] = dict(pair.split("=", 1) for pair in given["column"])
    for axis, letters in (("lat", "NS"), ("lon", "EW")):
        if axis in given:
            given[axis] = _coordinate(given[axis], axis, letters)
    return given


def _coordinate(text: str, axis: str, letters: str) -> float:
    from ugsolar_gis.inputs.values import coordinate

    with suppress(ValueError):
        if not isnan(angle := coordinate(text, letters[0], letters[1])):
            return angle
    raise UgsolarError(f"--{axis} '{text}' is not an angle. Write it as 2.25 or 2°15'{letters[0]}.")
