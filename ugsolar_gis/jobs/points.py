"""Values at points."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ugsolar_gis.api.models import load_model
from ugsolar_gis.errors import UgsolarError, check_exclusive, check_range, listing
from ugsolar_gis.feedback import recording, warn
from ugsolar_gis.jobs.observations import row_places, with_sun
from ugsolar_gis.models.chain import Model, daily_yields, extrapolated, period_yield, sky_values
from ugsolar_gis.options.groups import Panel
from ugsolar_gis.resources import regions as where
from ugsolar_gis.solar import units
from ugsolar_gis.solar.exceedance import p90_note, p90_share
from ugsolar_gis.solar.periods import ANNUAL, MONTHS, WORST, Period, parse_period
from ugsolar_gis.solar.pv import describe

_VALUES = ["rsh", "sunshine_h", "kt", "spp", "ghi", "pv"]
_POINT_LAYERS = (".shp", ".gpkg", ".geojson", ".kml", ".kmz", ".zip")


def point(
    lat: float | None = None,
    lon: float | None = None,
    *,
    sites: Any = None,
    model: Any = None,
    raster: Any = None,
    period: str | None = None,
    day: int | None = None,
    monthly: bool = False,
    rsh: float | None = None,
    tilt: float | None = None,
    azimuth: float | None = None,
    losses: float | None = None,
    air_temperature: float | None = None,
    unit: str | None = None,
    band: str | None = None,
    crs: Any = None,
    column: dict[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
) -> pd.DataFrame:
    """Sunshine, clearness, SPP, GHI and PV yield at one place, or at ``sites``.

    The keywords are the flags of ``ugsolar point``; ``sites`` may also be a DataFrame. There is
    one row per place, followed by its twelve months if ``monthly``. ``attrs["notes"]`` says how
    to read the numbers.
    """
    when, panel = (
        parse_period(period, day),
        Panel(tilt=tilt, azimuth=azimuth, losses=losses, air_temperature=air_temperature),
    )
    check_exclusive(model=model, raster=raster)
    with recording():
        chosen = load_model(model)
        if sites is None:
            table = _one_place(lat, lon)
        elif lat is not None or lon is not None:
            raise UgsolarError("Give either `lat` and `lon`, or `sites`, not both.")
        else:
            reading = {"column": column, "sheet": sheet, "encoding": encoding}
            table = _read_sites(sites, chosen, when, crs, reading | {"date_order": date_order})
        if rsh is not None:
            check_range(rsh, 0, 1, "`rsh`")
            if "rsh" not in chosen.takes:
                raise UgsolarError("`rsh` needs a model that takes sunshine, like `model='fao'`.")
            table["rsh"] = rsh
        district, region = where.districts_at(table["lat"].to_numpy(), table["lon"].to_numpy())
        table = table.assign(
            district=district, region=np.where(region == "", table.get("region", ""), region)
        )
        _check_swapped(table, refuse=raster is None and chosen.domain is not None)

        periods = [when, *MONTHS] if monthly else [when]
        if raster is None:
            frames = [_values(chosen, table, each, panel) for each in periods]
        else:
            reading = {"unit": unit, "band": band, "crs": crs}
            chosen, frames = _raster_values(raster, reading, table, periods, panel)
        _report(chosen, table, frames[0], from_raster=raster is not None)

    place = table[[name for name in ("name", "lat", "lon", "district", "region") if name in table]]
    result = pd.concat([place.join(frame) for frame in frames]).sort_index(kind="stable")
    result = result.drop(columns="impossible").assign(model=chosen.name).reset_index(drop=True)
    own_error = 0.0 if raster is not None else chosen.error or np.nan
    years = result["period"] == ANNUAL.name
    result["pv_p90"] = (result["pv"] * p90_share(own_error / result["ghi"])).where(years)
    p90 = [p90_note(own_error / result["ghi"][years].mean())] if years.any() else []
    added = [name for name in ("pv_p90", "pv_worst_month") if name in result]
    result = result[[*result.columns.drop(added), *added]]
    result.attrs = {"notes": [*chosen.notes, units.SPP_NOTE, describe(panel), *p90, chosen.source]}
    return result


def _one_place(lat: float | None, lon: float | None) -> pd.DataFrame:
    if lat is None or lon is None:
        raise UgsolarError("Give `lat` and `lon`, or `sites`.")
    check_range(lat, -90, 90, "`lat`")
    check_range(lon, -180, 180, "`lon`")
    return pd.DataFrame({"lat": [float(lat)], "lon": [float(lon)]})


def _read_sites(sites: Any, model: Model, period: Period, crs: Any, reading: dict) -> pd.DataFrame:
    from ugsolar_gis.inputs.tables.checks import require, without_gaps
    from ugsolar_gis.inputs.tables.table import read_table

    in_file = isinstance(sites, str | Path) and Path(sites).suffix.lower() in _POINT_LAYERS
    if in_file or hasattr(sites, "crs"):
        from ugsolar_gis.inputs.vectors.layers import read_points

        sites = read_points(sites, crs)
    pairs = {"rsh": ("rsh", "sunshine_h"), "kt": ("kt", "ghi")}
    wanted = tuple(role for name in model.takes for role in pairs.get(name, (name,)))
    table = read_table(sites, measures=wanted, **reading)
    require(table, "lat", "lon")
    table = without_gaps(table, ["lat", "lon"]).reset_index(drop=True)
    return with_sun(table, period) if wanted else table


def _describe(table: pd.DataFrame, rows: Any) -> str:
    chosen = table[rows]
    places = (f"{lat:g}, {lon:g}" for lat, lon in zip(chosen["lat"], chosen["lon"], strict=True))
    if "line" not in table:
        return f"The point {next(places)}"
    return listing((f"line {n} ({p})" for n, p in zip(chosen["line"], places, strict=True)), 3)


def _check_swapped(table: pd.DataFrame, *, refuse: bool) -> None:
    if (swapped := where.looks_swapped(table["lat"], table["lon"])).any():
        message = (
            f"{_describe(table, swapped)}: latitude and longitude look swapped, as exchanging "
            "them gives a place in Uganda."
        )
        if refuse:
            raise UgsolarError(f"{message} Correct them; for places elsewhere use `raster`.")
        warn(message)


def _values(model: Model, table: pd.DataFrame, default: Period, panel: Panel) -> pd.DataFrame:
    frames = []
    for places, rows in row_places(model, table, default):
        values = sky_values(model.sky, places) | {"extrapolated": extrapolated(model, places)}
        try:
            daily = daily_yields(model.sky, places, where.air_temperature(panel), panel)
        except UgsolarError as error:  # the year's equation is sound, but a month's is not
            warn(f"No PV yield, which needs every month. {error}")
            daily = [np.full(len(rows), np.nan) for _ in places.period.parts]
        values["pv"] = period_yield(daily, places.period)
        if not np.isnan(values["pv"]).all():
            where.warn_of_fallback_air(places, panel)
        frame = pd.DataFrame({name: values[name] for name in _VALUES}, index=table.index[rows])
        frame["pv_unit"], frame["period"] = units.unit_of("pv", places.period), places.period.name
        if default == WORST:
            names = {month.month: month.name for month in MONTHS}
            frame["worst_month"] = [
                names.get(number, "") for number in values.get("month", rows * 0)
            ]
            known = ~np.isnan(values["pv"]) & (places.period == WORST)
            lowest = np.array([month.name for month in MONTHS])[np.argmin(daily, axis=0)]
            frame["pv_worst_month"] = np.where(known, lowest, "")
        seasonal = model.seasonal_error * (len(places.period.days) < 365 or places.period == WORST)
        frame["ghi_error"] = np.hypot(model.error or np.nan, seasonal * values["ghi"])
        frames.append(
            frame.assign(**{flag: values[flag] for flag in ("extrapolated", "impossible")})
        )
    return pd.concat(frames).sort_index()


def _raster_values(
    source: Any, reading: dict, table: pd.DataFrame, periods: list[Period], panel: Panel
) -> tuple[Model, list[pd.DataFrame]]:
    """The values of the cells that hold the points, read tile by tile."""
    from ugsolar_gis.inputs.rasters.raster import read_raster
    from ugsolar_gis.resources.sources import Source, raster_model

    lat, lon = table["lat"].to_numpy(), table["lon"].to_numpy()
    raster = read_raster(
        source, (lon.min() - 1e-6, lat.min() - 1e-6, lon.max() + 1e-6, lat.max() + 1e-6), **reading
    )
    if raster.stored_unit is None:
        raise UgsolarError(f"{raster.grid.name} is not known to be irradiation. Give its `unit`.")
    raster.check_period(periods[0])
    if len(periods) > 1 and not raster.monthly:
        warn(f"{raster.grid.name} does not have twelve months, so none are listed.")
        periods = periods[:1]
    model = Source(raster_model(raster), panel, raster).at_points()
    return model, [_values(model, table, period, panel) for period in periods]


def _report(model: Model, table: pd.DataFrame, values: pd.DataFrame, *, from_raster: bool) -> None:
    impossible, blank = values["impossible"], values["kt"].isna() & ~values["impossible"]
    if blank.all() and from_raster:
        raise UgsolarError(f"{_describe(table, blank)}: {model.name} has no data there.")
    if blank.all():
        raise where.outside_error(model, _describe(table, blank))
    if blank.any():
        warn(f"{model.name} has no value for {_describe(table, blank)}; left blank.")
    if impossible.any():
        warn(f"{_describe(table, impossible)}: {model.name} gives impossible values; left blank.")
    if (beyond := values["extrapolated"]).any():
        warn(f"{_describe(table, beyond)}: outside the box that {model.name} was fitted in.")
