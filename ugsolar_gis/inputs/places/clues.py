"""The columns of a list that name each row's district, sub-county, parish, town or village."""

import re
from collections.abc import Mapping

import pandas as pd

from ugsolar_gis.errors import choose, listing, setting
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.inputs.places.names import bundled_district
from ugsolar_gis.inputs.places.naming import Clues
from ugsolar_gis.inputs.tables.layout import Sheet
from ugsolar_gis.inputs.tables.place_headers import place_role
from ugsolar_gis.inputs.values import is_missing

_HINTS_AT_DISTRICTS = re.compile(r"(?i)distr|local.?gov|\bd?lg\b|admin")
_FORMER = re.compile(r"(?i)(?<![a-z])(old|former|previous|mother|original)")
_IN_WORDS = {"subcounty": "sub-county"}


def place_headers(sheet: Sheet, chosen: Mapping[str, str]) -> dict[str, str]:
    """Find each role's header, unless the user has ``chosen`` it. Numbers are codes, not names."""
    ranked = sorted(
        (found[1], position, found[0], header)
        for position, header in enumerate(sheet.cells)
        if (found := place_role(header)) and sheet.cells[header].str.contains(r"[^\W\d]{2}").any()
    )
    headers: dict[str, str] = {}
    for _, _, role, header in ranked:
        headers.setdefault(role, header)
    if "district" not in {*headers, *chosen} and (header := _column_of_districts(sheet)):
        headers["district"] = header
    for role, header in chosen.items():
        headers[role] = choose(header, sheet.cells, f"column of {sheet.name}")
    return headers


def _column_of_districts(sheet: Sheet) -> str | None:
    """Find a column such as 'Home district', whose header suggests districts and cells agree."""
    headers = [h for h in sheet.cells if _HINTS_AT_DISTRICTS.search(h) and _has_districts(sheet, h)]
    if not headers:
        return None
    best, *others = sorted(headers, key=lambda header: bool(_FORMER.search(header)))
    if rivals := [f"'{h}'" for h in others if not sheet.cells[h].equals(sheet.cells[best])]:
        warn(
            f"{sheet.name}: '{best}' is taken as the district, and not {listing(rivals)}. Choose "
            f"with {setting('column', {'district': 'HEADER'})}."
        )
    return best


def _has_districts(sheet: Sheet, header: str) -> bool:
    names = [cell for cell in sheet.cells[header].unique() if not is_missing(cell)]
    known = sum(bundled_district(name) is not None for name in names)
    return bool(names) and 2 * known >= len(names)


def clues_of(
    places: pd.DataFrame, sheet: Sheet, headers: Mapping[str, str], name_header: str | None
) -> pd.DataFrame:
    """Tabulate the fields of ``Clues``, row for row with ``places``."""
    clues = places.reindex(columns=["name", "region"]).reindex(columns=Clues._fields)
    clues = clues.astype(object).fillna("")
    if name_header in headers.values():  # a list that has only districts is named by them too
        clues["name"] = ""
    for role, header in headers.items():
        cells = sheet.cells[header].iloc[places["position"]]
        tidy = {cell: "" if is_missing(cell) else str(cell) for cell in cells.unique()}
        clues[role] = cells.map(tidy).to_numpy(object)
    return clues


def report_clues(source: str, headers: Mapping[str, str], *, by_name: bool) -> None:
    """Say which columns were used. Where every row has coordinates, only the district is."""
    for role, header in headers.items():
        if by_name or role == "district":
            report_use(source, header, f"the {_IN_WORDS.get(role, role)}")
