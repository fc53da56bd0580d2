"""The columns of a list that name each row's district, sub-county, parish, town or village."""

import re
from collections.abc import Mapping

import pandas as pd

from ugsolar_gis.errors import join_briefly, match_name, option_with_value
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.inputs.places.place_names import bundled_district
from ugsolar_gis.inputs.places.placing_by_name import Clues
from ugsolar_gis.inputs.tables.layout import Sheet
from ugsolar_gis.inputs.tables.place_headers import place_role
from ugsolar_gis.inputs.values import is_missing

# Matches 'Home district', 'Local government', 'LG', 'DLG' and 'Admin unit'.
_HINTS_AT_DISTRICTS = re.compile(r"(?i)distr|local.?gov|\bd?lg\b|admin")
# Matches 'Old district' and 'mother_district', but not 'Household district'.
_FORMER = re.compile(r"(?i)(?<![a-z])(old|former|previous|mother|original)")
_TWO_LETTERS = r"[^\W\d]{2}"
_ROLES_IN_WORDS = {"subcounty": "sub-county"}


def find_place_headers(sheet: Sheet, chosen: Mapping[str, str]) -> dict[str, str]:
    """Find the header for each role, such as "district", unless the user has ``chosen`` it.

    A column of numbers holds codes, not names, and is passed over.
    """
    candidates = []
    for position, header in enumerate(sheet.cells):
        role_and_rank = place_role(header)
        if role_and_rank and sheet.cells[header].str.contains(_TWO_LETTERS).any():
            role, rank = role_and_rank
            candidates.append((rank, position, role, header))

    headers: dict[str, str] = {}
    for _rank, _position, role, header in sorted(candidates):
        headers.setdefault(role, header)
    if "district" not in headers and "district" not in chosen:
        district_header = _column_of_districts(sheet)
        if district_header:
            headers["district"] = district_header
    for role, header in chosen.items():
        headers[role] = match_name(header, sheet.cells, f"column of {sheet.name}")
    return headers


def _column_of_districts(sheet: Sheet) -> str | None:
    """Find a column such as 'Home district', whose header suggests districts and cells agree."""
    headers = [
        header
        for header in sheet.cells
        if _HINTS_AT_DISTRICTS.search(header) and _holds_districts(sheet.cells[header])
    ]
    if not headers:
        return None
    headers.sort(key=lambda header: bool(_FORMER.search(header)))  # former districts come last
    best, *others = headers
    rivals = [f"'{other}'" for other in others if not sheet.cells[other].equals(sheet.cells[best])]
    if rivals:
        warn(
            f"{sheet.name}: '{best}' is taken as the district, and not {join_briefly(rivals)}. "
            f"Choose with {option_with_value('column', {'district': 'HEADER'})}."
        )
    return best


def _holds_districts(cells: pd.Series) -> bool:
    """Tell whether at least half of a column's different names are those of districts."""
    names = [cell for cell in cells.unique() if not is_missing(cell)]
    districts = [name for name in names if bundled_district(name) is not None]
    return bool(names) and 2 * len(districts) >= len(names)


def tabulate_clues(
    places: pd.DataFrame, sheet: Sheet, headers: Mapping[str, str], name_header: str | None
) -> pd.DataFrame:
    """Make a table with a column for each field of ``Clues``, row for row with ``places``."""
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
            report_use(source, header, f"the {_ROLES_IN_WORDS.get(role, role)}")
