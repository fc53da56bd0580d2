"""The headers that name a site, or the town or administrative unit that it lies in."""

import re
import unicodedata

# From the widest to the narrowest. A role's spellings go from the best to the worst.
_SPELLINGS = {
    "district": "district dist dname adm2 admin2",
    "subcounty": "subcounty scounty sname adm4 admin4 division",
    "parish": "parish pname ward",
    "town": "town city towncouncil municipality tradingcentre tradingcenter place location",
    "village": "village",
}
PLACE_ROLES = tuple(_SPELLINGS)
_ROLES = {word: role for role, words in _SPELLINGS.items() for word in words.split()}
_SITES = (
    *("station", "site", "facility", "school", "clinic", "hospital", "institution", "centre"),
    *("center", "hc", "hf", "unit", "project", "minigrid", "settlement", "camp", "borehole"),
)
_FILLERS = {"name", "names", "of", "the", "nearest", "en", "health"}
_NOT_SITES = {
    *("contact", "person", "respondent", "enumerator", "interviewer", "surveyor", "officer"),
    *("head", "teacher", "headteacher", "charge", "manager", "owner", "user", "first", "last"),
    *("your", "donor", "funder", "contractor", "supplier", "file", "country", "region", "county"),
}
_SINGULARS = {f"{word}s": word for word in ("district", "town", "village", "place", "location")}
_CODES = ("stationid", "siteid", "id")


def _words(header: str) -> list[str]:
    """Split a header into lower-case words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", header)).lower()
    spaced = re.sub(r"(?<=[a-z]{2})name", " name", spaced)
    words = re.findall(r"[a-z]+|(?<!\d)\d(?!\d)", spaced)  # without years, as in DNAME_2010
    return [_SINGULARS.get(word, word) for word in words]


def place_role(header: str) -> tuple[str, int] | None:
    """Tell which kind of place a column names, and how good its header is: the lower the better.

    >>> [place_role(h)[0] for h in ("Name of District", "Sub-county/Division", "geo/parish")]
    ['district', 'subcounty', 'parish']
    >>> place_role("District code"), place_role("Distance to town")
    (None, None)
    """
    spellings = list(_ROLES)
    found = []
    for part in re.sub(r"(?i)\bs/c(ounty)?\b", "subcounty", header).split("/"):
        words = [word for word in _words(part) if word not in _FILLERS]
        if len(words) > 1 and words[0] in _SITES:
            words = words[1:]
        if "".join(words) in _ROLES:
            found.append(spellings.index("".join(words)))
    return (_ROLES[spellings[min(found)]], min(found)) if found else None


def name_rank(header: str) -> tuple[int, int] | None:
    """Rate a column as the sites' names: the lower the better. None if it cannot be that.

    >>> sorted(["District", "Town", "Facility", "Name of school", "ID"], key=name_rank)
    ['Name of school', 'Facility', 'Town', 'ID', 'District']
    """
    words = _words(re.sub(r"[(\[].*", "", header))
    if not words or len(header) > 80:
        return None
    subject = [word for word in words if word not in _FILLERS]
    is_name = "name" in (words[0], words[-1])
    if place := place_role(header):
        role, rank = place
        return (4, -PLACE_ROLES.index(role)) if role in PLACE_ROLES[:3] else (2, rank)
    if _NOT_SITES & set(words):
        return None
    if is_name and subject and subject[-1] in _SITES:
        return 0, _SITES.index(subject[-1])
    if is_name and not subject:
        return 1, -1
    if len(subject) == 1 and subject[0] in _SITES and words != ["unit"]:
        return 1, _SITES.index(subject[0])
    if is_name and not set(words) & _ROLES.keys():
        return 3, 0
    if "".join(words) in _CODES:
        return 3, 1 + _CODES.index("".join(words))
    return None
