"""Recognise the columns of an appliance list by the words of their headers."""

import pandas as pd

from ugsolar_gis.errors import UgsolarError, join_briefly
from ugsolar_gis.inputs.profiles.profile_sheet import words_of_header
from ugsolar_gis.inputs.tables.layout import Sheet

_NAME = {"appliance", "appliances", "item", "equipment", "device", "description", "name", "load"}
_QUANTITY = {
    *("quantity", "qty", "qnty", "count", "number", "no", "nos", "nr", "n"),
    *("units", "pcs", "pieces"),
    "ty",  # what is left of Q'ty
}
_POWER = {"w", "wattage", "kw", "power", "rating", "rated", "va", "kva", "hp"}
_ENERGY = {"wh", "kwh", "energy"}
_STARTING = {"surge", "starting", "startup", "inrush"}
_NOT_RUNNING = {"standby", "idle", "factor"}
_HOURS = {"hours", "hour", "hrs", "hr", "h", "duration", "runtime", "minutes", "mins"}
_DAYTIME = {"daytime", "daylight", "sun"}
_SWITCHING_ON = ({"on"}, {"time", "on"}, {"switch", "on"})  # each is a whole header
_ROW_NUMBER = {"no", "nr", "n", "s", "number", "item", "serial"}
_MAY_REPEAT = ("name", "energy", "surge")  # of several such columns, the first will do


def appliance_columns(sheet: Sheet) -> dict[str, str] | None:
    """Give each role's header, or None if the sheet is not a list of appliances."""
    found = _headers_by_role(sheet)
    total_watts = found.pop("total watts", None)
    if total_watts is not None and "watts" not in found:
        found["watts"] = total_watts
        found.pop("quantity", None)  # which the total already counts
    is_list = "name" in found or "quantity" in found or ("from" in found and "to" in found)
    has_amounts = "watts" in found or "quantity" in found
    if not is_list or not has_amounts:
        return None
    for role, headers in found.items():
        if len(headers) > 1 and role not in _MAY_REPEAT:
            raise UgsolarError(
                f"{sheet.name} has several columns for an appliance's {role}: "
                f"{join_briefly(headers)}. Keep one, and give an appliance a row for each time "
                "that it runs."
            )
    return {role: headers[0] for role, headers in found.items()}


def _headers_by_role(sheet: Sheet) -> dict[str, list[str]]:
    """Sort the headers by their roles, leaving out the columns that only number the rows."""
    found: dict[str, list[str]] = {}
    at_night = [header for header in sheet.cells if _role_of_header(header) == "night hours"]
    for header, cells in sheet.cells.items():
        role = _role_of_header(header)
        if role is None:
            continue
        if role == "name" and cells.str.match(r"\d+([.,]\d+)?$").mean() > 0.5:
            continue
        if role == "quantity" and _numbers_the_rows(header, cells):
            continue
        if role == "hours" and any(_is_twin_by_day(header, other) for other in at_night):
            role = "day hours"
        found.setdefault(role, []).append(header)
    return found


def _role_of_header(header: str) -> str | None:
    """Name the role that a header's words suggest. The more telling words are tried first."""
    words = words_of_header(header)
    if words & _STARTING:
        return "surge"
    if words & _NOT_RUNNING:
        return None
    if words & _ENERGY or (words & _POWER and words & _HOURS):
        return "energy"
    if words & _POWER:
        return "total watts" if "total" in words else "watts"
    if words & {"from", "start", "begin"} or words in _SWITCHING_ON:
        return "from"
    if words & {"to", "end", "until", "stop", "off"}:
        return "to"
    if "days" in words:
        return "days a week"
    if words & _HOURS:
        if words & {"night", "nighttime"}:
            return "night hours"
        return "day hours" if words & _DAYTIME else "hours"
    if "duty" in words:
        return "duty"
    if words & {"time", "times", "schedule", "when"} and not words & {"date", "stamp"}:
        return "times"
    if words & _QUANTITY:
        return "quantity"
    return "name" if words & _NAME else None


def _is_twin_by_day(header: str, night_header: str) -> bool:
    """Tell 'Day hours' beside 'Night hours' from 'Total hours', of which those are a part."""
    return words_of_header(header) ^ words_of_header(night_header) == {"day", "night"}


def _numbers_the_rows(header: str, cells: pd.Series) -> bool:
    """Tell 'No.' as a row's number from 'No.' as how many there are."""
    is_vague = words_of_header(header) <= _ROW_NUMBER
    filled = cells[cells != ""].str.rstrip(".").tolist()
    one_two_three = [str(number) for number in range(1, len(filled) + 1)]
    return is_vague and len(filled) > 1 and filled == one_two_three
