"""Find the fields of a user's zones that hold their names, districts and regions."""

import re
from collections.abc import Iterable

import pandas as pd

from ugsolar_gis import bundle
from ugsolar_gis.errors import match_name
from ugsolar_gis.feedback import report_use, warn

# Patterns for whole headers, in any letter case, the best first.
_OWN_DISTRICT_FIELDS = (
    r"dist(rict)?(_?(name|n|\d+))?",  # District, DIST_NAME, dist2019
    r"d_?name_?\d*",  # DNAME_2016
)
_NAME_FIELDS = (
    *_OWN_DISTRICT_FIELDS,
    r"adm(in)?\d_?(en|name)",  # ADM3_EN, admin2Name
    r"name_\d",  # NAME_2
    "shapename",
    r"(sub_?county|county|parish|village|zone|site)(_?name)?",
    r"[csp]name_?\d*",  # CNAME2016, SNAME_2014, PNAME: county, sub-county and parish
    "name",
)
_DISTRICT_FIELDS = (*_OWN_DISTRICT_FIELDS, r"adm(in)?2_?(en|name)")
_REGION_FIELDS = (r"region(_?name)?", r"r_?name_?\d*", r"adm(in)?1_?(en|name)")


def tidy_text(column: pd.Series) -> pd.Series:
    """Convert values to text with single spaces. Whole numbers lose their ".0", and gaps are ""."""
    texts = []
    for value in column.tolist():
        text = f"{value:.15g}" if isinstance(value, float) else str(value)
        texts.append(" ".join(text.split()))
    return pd.Series(texts, dtype=object).mask(column.isna(), "")


def _matching_fields(fields: pd.DataFrame, patterns: Iterable[str]) -> list[str]:
    """List the filled fields that match: best pattern first, then the latest year or level."""
    headers = sorted(fields, key=str.lower, reverse=True)
    matches = []
    for pattern in patterns:
        matches += [header for header in headers if re.fullmatch(pattern, header, re.IGNORECASE)]
    return [header for header in matches if tidy_text(fields[header]).ne("").any()]


def district_fields(fields: pd.DataFrame) -> list[str]:
    """List the fields that may name each zone's district, the likeliest first."""
    return _matching_fields(fields, _DISTRICT_FIELDS)


def _likely_name_fields(fields: pd.DataFrame) -> list[str]:
    """List the fields that may name the zones, first the one that tells the most apart."""
    headers = _matching_fields(fields, _NAME_FIELDS)
    return sorted(headers, key=lambda header: tidy_text(fields[header]).nunique(), reverse=True)


def find_name_field(fields: pd.DataFrame, source: str, chosen: str | None) -> str | None:
    """Find the field that names the zones: the ``chosen`` one, a likely one, or any of text."""
    if chosen is not None:
        return match_name(chosen, fields.columns, f"field of {source}")
    likely = _likely_name_fields(fields)
    if likely:
        return likely[0]
    of_text = [header for header in fields if pd.api.types.infer_dtype(fields[header]) == "string"]
    if not of_text:
        return None
    most_varied = max(of_text, key=lambda header: fields[header].nunique())
    warn(
        f"{source}: zones are named by its field '{most_varied}'. For another, call that 'name' "
        "or, for a map, give `name_field`."
    )
    return most_varied


def unique_names(fields: pd.DataFrame, source: str, name_field: str | None) -> pd.Series:
    """Give each zone a name that no other has."""
    numbered = pd.Series([f"Zone {i + 1}" for i in range(len(fields))], dtype=object)
    if name_field is None:
        return numbered
    report_use(source, name_field, "their names")
    names = tidy_text(fields[name_field])
    names = names.mask(names == "", numbered)
    is_repeated = names.duplicated(keep=False)
    if not is_repeated.any():
        return names

    warn(f"{source}: {is_repeated.sum()} zones share names. They are kept apart by a suffix.")
    parent_fields = [header for header in _likely_name_fields(fields) if header != name_field]
    if parent_fields:  # as in 'Central (Gulu)'
        parents = tidy_text(fields[parent_fields[0]])
        parent_helps = is_repeated & (parents != "") & (parents != names)
        names = names.mask(parent_helps, names + " (" + parents + ")")
    while not names.is_unique:  # as in 'Central (2)'
        earlier_namesakes = names.groupby(names).cumcount()
        suffixes = earlier_namesakes.map(lambda count: f" ({count + 1})").astype(object)
        names = names.mask(names.duplicated(keep=False), names + suffixes)
    return names


def read_regions(fields: pd.DataFrame, source: str, chosen: str | None) -> pd.Series | None:
    """Read each zone's region from the ``chosen`` field or a likely one. None if there is none."""
    if chosen is not None:
        field = match_name(chosen, fields.columns, f"field of {source}")
    else:
        likely = _matching_fields(fields, _REGION_FIELDS)
        if not likely:
            return None
        field = likely[0]
    report_use(source, field, "their regions")
    return tidy_text(fields[field]).map(lambda name: bundle.region_name(name) or "Unassigned")
