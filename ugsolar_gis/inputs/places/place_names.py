"""Compare names of places, whatever their spelling and their endings, such as 'Sub-County'."""

import re
import unicodedata
from functools import cache
from typing import NamedTuple

from ugsolar_gis import bundle

# The kinds of place.
REGION = "region"
SUBREGION = "sub-region"
DISTRICT = "district"
COUNTY = "county"
SUBCOUNTY = "sub-county"
PARISH = "parish"
VILLAGE = "village"
TOWN = "town"
ZONE = "zone"  # an area in a user's layer that is of no known kind
POINT = "point"  # typed coordinates

_KINDS_BY_ENDING = {
    "town": (TOWN, SUBCOUNTY),
    "town council": (TOWN, SUBCOUNTY),
    "town board": (TOWN, PARISH),
    "tc": (TOWN, SUBCOUNTY),
    "t c": (TOWN, SUBCOUNTY),
    "trading centre": (TOWN,),
    "city": (TOWN,),
    "city council": (TOWN,),
    "municipality": (TOWN,),
    "municipal council": (TOWN,),
    "mc": (TOWN,),
    "district": (DISTRICT,),
    "district local government": (DISTRICT,),
    "dist": (DISTRICT,),
    "dlg": (DISTRICT,),
    "sub region": (SUBREGION,),
    "subregion": (SUBREGION,),
    "region": (SUBREGION, REGION),
    "uganda": (REGION,),
    "county": (COUNTY,),
    "sub county": (SUBCOUNTY,),
    "subcounty": (SUBCOUNTY,),
    "s county": (SUBCOUNTY,),
    "sc": (SUBCOUNTY,),
    "s c": (SUBCOUNTY,),
    "division": (SUBCOUNTY,),
    "parish": (PARISH,),
    "ward": (PARISH,),
    "village": (VILLAGE,),
    "zone": (ZONE,),
}
_NAME_AND_DISTRICT = re.compile(
    r"(?P<name>.+?)\s*"
    r"(?:,(?P<after_comma>[^,]+)"  # Awach, Gulu
    r"|\((?P<in_brackets>[^()]+)\))"  # Awach (Gulu)
)
_SHORTEST_NAME = 3  # letters; the 'B' of 'Kisenyi (B)' is no name


class KeyAndKinds(NamedTuple):
    """A name's key without its ending, and the kinds of place that the ending allows."""

    key: str
    kinds: tuple[str, ...]  # empty if it has no such ending


def name_key(text: str) -> str:
    """Reduce a name to its letters and digits, in lower case."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


def split_kind(text: str) -> KeyAndKinds:
    """Split a name into its own key and the kinds of place that its longest ending allows.

    >>> split_kind("Awach Sub-County")
    KeyAndKinds(key='awach', kinds=('sub-county',))
    >>> split_kind("Fort Portal")
    KeyAndKinds(key='fortportal', kinds=())
    """
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold())
    for start in range(1, len(words)):
        ending = " ".join(words[start:])
        if ending in _KINDS_BY_ENDING:
            return KeyAndKinds("".join(words[:start]), _KINDS_BY_ENDING[ending])
    return KeyAndKinds("".join(words), ())


def without_country(text: str) -> str:
    """Drop ', Uganda' from the end of a name."""
    return re.sub(r"(?i),\s*uganda$", "", text.strip())


def split_district(text: str) -> tuple[str, str | None]:
    """Split a name from the district that follows it, after a comma or in brackets.

    >>> split_district("Awach (Gulu)"), split_district("Awach, Uganda")
    (('Awach', 'Gulu'), ('Awach', None))
    """
    text = without_country(text)
    match = _NAME_AND_DISTRICT.fullmatch(text)
    if match is None:
        return text, None
    district = match["after_comma"] or match["in_brackets"]
    return match["name"], district.strip()


def name_alternatives(name: str) -> list[str]:
    """List a name with the alternatives that it holds.

    >>> name_alternatives("Walukuba/Masese")
    ['Walukuba/Masese', 'Walukuba', 'Masese']
    """
    parts = [part.strip() for part in re.split(r"[/()]", name)]
    alternatives = [part for part in parts if len(part) >= _SHORTEST_NAME]
    return list(dict.fromkeys([name, *alternatives]))


@cache
def district_spellings() -> dict[str, str]:
    """Map the key of each known spelling of a district to the bundled spelling."""
    rows, _ = bundle.features("districts")
    names = {row["district"]: row["district"] for row in rows}
    return {name_key(text): name for text, name in (names | bundle.spellings()).items()}


def bundled_district(text: str) -> str | None:
    """Find the bundled district that a name stands for.

    >>> [bundled_district(text) for text in ("LUWEERO District", "Madi-Okollo", "Nairobi")]
    ['Luwero', 'Madi Okollo', None]
    """
    spellings = district_spellings()
    return spellings.get(name_key(text)) or spellings.get(split_kind(text).key)


def standard_district(name: str) -> str:
    """Respell a district's name as the bundled one, if there is one."""
    return bundled_district(name) or name
