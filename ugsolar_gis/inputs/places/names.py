"""A place's name apart from its spelling, and from the words that say what kind of place it is."""

import re
import unicodedata
from functools import cache

from ugsolar_gis import bundle

TOWN, DISTRICT, SUBREGION, REGION, POINT = "town", "district", "sub-region", "region", "point"
COUNTY, SUBCOUNTY, PARISH, VILLAGE, ZONE = "county", "sub-county", "parish", "village", "zone"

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


def name_key(text: str) -> str:
    """Reduce a name to its letters and digits, in lower case."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


def split_kind(text: str) -> tuple[str, tuple[str, ...]]:
    """Split a name into its own key and the kinds of place that its longest ending allows.

    >>> split_kind("Awach Sub-County"), split_kind("Fort Portal")
    (('awach', ('sub-county',)), ('fortportal', ()))
    """
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold())
    for start in range(1, len(words)):
        if kinds := _KINDS_BY_ENDING.get(" ".join(words[start:])):
            return "".join(words[:start]), kinds
    return "".join(words), ()


def split_district(text: str) -> tuple[str, str | None]:
    """Split a name from the district that follows it, after a comma or in brackets.

    >>> split_district("Awach (Gulu)"), split_district("Awach, Uganda")
    (('Awach', 'Gulu'), ('Awach', None))
    """
    text = re.sub(r"(?i),\s*uganda$", "", text.strip())
    if match := re.fullmatch(r"(.+?)\s*(?:,([^,]+)|\(([^()]+)\))", text):
        return match[1], (match[2] or match[3]).strip()
    return text, None


def other_names(name: str) -> list[str]:
    """List a name with the alternatives that it holds.

    >>> other_names("Walukuba/Masese")
    ['Walukuba/Masese', 'Walukuba', 'Masese']
    """
    parts = [part.strip() for part in re.split(r"[/()]", name)]
    return [*dict.fromkeys([name, *(part for part in parts if len(part) > 2)])]


@cache
def district_spellings() -> dict[str, str]:
    """Map the key of each known spelling of a district to the bundled spelling."""
    names = {row["district"]: row["district"] for row in bundle.features("districts")[0]}
    return {name_key(text): name for text, name in (names | bundle.spellings()).items()}


def bundled_district(text: str) -> str | None:
    """Find the bundled district that a name stands for.

    >>> [bundled_district(text) for text in ("LUWEERO District", "Madi-Okollo", "Nairobi")]
    ['Luwero', 'Madi Okollo', None]
    """
    spellings = district_spellings()
    return spellings.get(name_key(text)) or spellings.get(split_kind(text)[0])


def standard_district(name: str) -> str:
    """Respell a district's name as the bundled one, if there is one."""
    return bundled_district(name) or name
