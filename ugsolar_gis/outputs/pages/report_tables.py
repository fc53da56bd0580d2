"""The tables of a report."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import pandas as pd

from ugsolar_gis.outputs.wording import shorten_text

if TYPE_CHECKING:
    from ugsolar_gis.jobs.isodoses.result import IsodoseMap
    from ugsolar_gis.jobs.siting.site_plan import SitePlan


class Column(NamedTuple):
    """How a report shows one column of a result's table."""

    name: str
    heading: str
    decimals: int | None = None  # None for text

    @property
    def is_numeric(self) -> bool:
        """Whether it holds numbers rather than text."""
        return self.decimals is not None


class Cell(NamedTuple):
    """One cell of a report's table."""

    text: str
    sort_key: object  # the exact number, "" if that is blank, or None in a column of text


class Table(NamedTuple):
    """A table as ``macros.html`` draws it."""

    columns: list[Column]
    hidden_on_phones: list[int]  # columns, counted from 1 as in CSS
    rows: list[list[Cell]]


_LISTED_ZONES = 200
_DISTRICT = Column("district", "District")
_PLACE = [Column("rank", "Rank", 0), Column("lat", "Latitude", 4), Column("lon", "Longitude", 4)]
_SIZE = [
    Column("area_km2", "Area, km²", 1),
    Column("capacity_mw", "MW", 0),
    Column("energy_gwh", "GWh a year", 0),
    Column("energy_p90_gwh", "P90, GWh", 0),
]
_QUALITY = [Column("pv", "kWh/kWp a year", 0), Column("lcoe_usd_mwh", "USD/MWh", 1)]
_CONNECTION = [
    Column("connection", "Connects to"),
    Column("connection_kv", "kV", 0),
    Column("connection_km", "Spur, km", 1),
]


def cell_text(value: object, decimals: int | None) -> str:
    """Write a number with so many decimals, text as it is, and a dash for a blank."""
    if pd.isna(value):
        return "–"
    if decimals is None:
        return str(value)
    return f"{value:,.{decimals}f}"


def _make_cell(value: object, column: Column) -> Cell:
    text = cell_text(value, column.decimals)
    if not column.is_numeric:
        return Cell(text, sort_key=None)
    return Cell(text, sort_key="" if pd.isna(value) else value)


def _lay_out(table: pd.DataFrame, columns: list[Column], on_phones: list[str]) -> Table:
    """Lay out those of ``columns`` that have values.

    A phone shows only those named in ``on_phones``, until it is asked for all.
    """
    shown = [each for each in columns if each.name in table and table[each.name].notna().any()]
    names = [column.name for column in shown]
    hidden_on_phones = [i for i, name in enumerate(names, 1) if name not in on_phones]
    rows = []
    for values in table[names].itertuples(index=False):
        rows.append(
            [_make_cell(value, column) for value, column in zip(values, shown, strict=True)]
        )
    return Table(shown, hidden_on_phones, rows)


def km2_decimals(result: IsodoseMap) -> int:
    """Give the decimals for the areas of a map's parts, which are fewer on a large map."""
    return 0 if result.regions["area_km2"].sum() > 5000 else 2


def _value_columns(decimals: int) -> list[Column]:
    return [Column(name, name.title(), decimals) for name in ("min", "mean", "max")]


def _concentrated_columns(result: IsodoseMap) -> list[Column]:
    return [
        Column("concentrated_km2", "Concentrated, km²", km2_decimals(result)),
        Column("concentrated_pct", "%", 1),
    ]


def regions_table(result: IsodoseMap, decimals: int) -> Table:
    """Lay out the resource by region, with so many decimals in its values."""
    area_decimals = km2_decimals(result)
    columns = [
        Column("region", "Region"),
        Column("area_km2", "Area, km²", area_decimals),
        *_value_columns(decimals),
        Column("threshold", "Threshold", decimals),
        *_concentrated_columns(result),
        Column("concentrated_low_km2", "Range from, km²", area_decimals),
        Column("concentrated_high_km2", "to, km²", area_decimals),
    ]
    regions = result.regions.assign(region=result.regions["region"].map(result.area.region_label))
    return _lay_out(regions, columns, ["region", "mean", "concentrated_km2", "concentrated_pct"])


def districts_table(result: IsodoseMap, decimals: int) -> Table:
    """Lay out the resource by district, with so many decimals in its values."""
    if result.ranked_nationally:
        ranks = [Column("national_rank", "National rank", 0), Column("rank", "Rank here", 0)]
    else:
        ranks = [Column("rank", "Rank", 0)]
    columns = [
        *ranks,
        Column("district", result.area.zone_word.title()),
        Column("region", "Region"),
        Column("area_km2", "Area, km²", km2_decimals(result)),
        Column("coverage_pct", "With data, %", 0),
        *_value_columns(decimals),
        *_concentrated_columns(result),
    ]
    on_phones = [ranks[0].name, "district", "mean", "concentrated_km2"]
    return _lay_out(result.districts, columns, on_phones)


def _distance_columns(plan: SitePlan) -> list[Column]:
    return [
        Column(f"distance_{layer.column_key}_km", f"km to {shorten_text(layer.name, 14)}", 1)
        for layer in plan.criteria.near
        if not layer.is_grid
    ]


def plants_table(plan: SitePlan) -> Table:
    """Lay out the plants."""
    energy = [Column("energy_gwh", "P50, GWh", 1), Column("energy_p90_gwh", "P90", 1)]
    columns = [*_PLACE, _DISTRICT, *_CONNECTION, *energy, *_QUALITY, *_distance_columns(plan)]
    on_phones = ["rank", "district", "energy_gwh", "energy_p90_gwh", "lcoe_usd_mwh"]
    return _lay_out(plan.plants, columns, on_phones)


def zones_table(plan: SitePlan) -> Table:
    """Lay out the best of the zones."""
    ghi = Column("ghi", "GHI, kWh/m²/day", 2)
    columns = [*_PLACE, _DISTRICT, *_SIZE, ghi, *_QUALITY, *_CONNECTION, *_distance_columns(plan)]
    on_phones = ["rank", "district", "capacity_mw", "lcoe_usd_mwh"]
    return _lay_out(plan.zones.head(_LISTED_ZONES), columns, on_phones)


def totals_table(plan: SitePlan) -> Table:
    """Lay out the zones' totals by district."""
    columns = [_DISTRICT, *_SIZE, Column("zones", "Zones", 0), Column("best_rank", "Best rank", 0)]
    return _lay_out(plan.districts, columns, ["district", "area_km2", "capacity_mw", "energy_gwh"])


def exclusions_table(plan: SitePlan) -> Table:
    """Lay out how much land each criterion removes."""
    decimals = km2_decimals(plan.map)
    columns = [
        Column("criterion", "Criterion, in the order applied"),
        Column("excluded_km2", "Removes, km²", decimals),
        Column("alone_km2", "By itself, km²", decimals),
        Column("remaining_km2", "Left, km²", decimals),
    ]
    return _lay_out(plan.exclusions, columns, ["criterion", "excluded_km2", "remaining_km2"])
