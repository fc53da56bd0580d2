"""Recognise the headers that name a site, or the town or administrative unit it lies in."""

import re
import unicodedata
from enum import IntEnum
from typing import NamedTuple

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
_RANKS = {spelling: rank for rank, spelling in enumerate(_ROLES)}
_ADMINISTRATIVE_ROLES = ("parish", "subcounty", "district")  # as a site's name, the best first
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
_LONGEST_HEADER = 80  # characters; a longer text is a note


class PlaceHeader(NamedTuple):
    """The kind of place that a column names, and how good its header is: the lower the better."""

    role: str
    rank: int


class _Naming(IntEnum):
    """The ways in which a column can name the sites, from the best to the worst."""

    NAME_OF_SITE = 0  # 'School name'
    NAME_OR_SITE = 1  # 'Name', 'School'
    SETTLEMENT = 2  # 'Town'
    OTHER_NAME_OR_CODE = 3  # 'Scheme name', 'ID'
    ADMINISTRATIVE_UNIT = 4  # 'District'


class NameRank(NamedTuple):
    """How well a column names the sites. Of two ranks, the lower is the better."""

    naming: _Naming
    order: int  # among the headers that name them in that way


def _split_header(header: str) -> list[str]:
    """Split a header into lower-case words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", header)).lower()
    spaced = re.sub(r"(?<=[a-z]{2})name", " name", spaced)
    words = re.findall(r"[a-z]+|(?<!\d)\d(?!\d)", spaced)  # without years, as in DNAME_2010
    return [_SINGULARS.get(word, word) for word in words]


def place_role(header: str) -> PlaceHeader | None:
    """Tell which kind of place a column names, and how good its header is.

    >>> headers = "Name of District", "Sub-county/Division", "geo/parish"
    >>> [place_role(header).role for header in headers]
    ['district', 'subcounty', 'parish']
    >>> place_role("District code"), place_role("Distance to town")
    (None, None)
    """
    candidates = []
    for part in re.sub(r"(?i)\bs/c(ounty)?\b", "subcounty", header).split("/"):
        words = [word for word in _split_header(part) if word not in _FILLERS]
        if len(words) > 1 and words[0] in _SITES:
            words = words[1:]
        spelling = "".join(words)
        if spelling in _ROLES:
            candidates.append(PlaceHeader(_ROLES[spelling], _RANKS[spelling]))
    return min(candidates, key=lambda candidate: candidate.rank, default=None)


def name_rank(header: str) -> NameRank | None:
    """Rate a column as the sites' names: the lower the better. None if it cannot be that.

    >>> sorted(["District", "Town", "Facility", "Name of school", "ID"], key=name_rank)
    ['Name of school', 'Facility', 'Town', 'ID', 'District']
    """
    before_brackets = re.sub(r"[(\[].*", "", header)
    words = _split_header(before_brackets)
    if not words or len(header) > _LONGEST_HEADER:
        return None
    place = place_role(header)
    if place is not None:
        if place.role in _ADMINISTRATIVE_ROLES:
            return NameRank(_Naming.ADMINISTRATIVE_UNIT, _ADMINISTRATIVE_ROLES.index(place.role))
        return NameRank(_Naming.SETTLEMENT, place.rank)
    if _NOT_SITES & set(words):
        return None

    subject = [word for word in words if word not in _FILLERS]
    says_name = "name" in (words[0], words[-1])
    if says_name and not subject:
        return NameRank(_Naming.NAME_OR_SITE, 0)
    if says_name and subject[-1] in _SITES:
        return NameRank(_Naming.NAME_OF_SITE, _SITES.index(subject[-1]))
    if len(subject) == 1 and subject[0] in _SITES and words != ["unit"]:
        return NameRank(_Naming.NAME_OR_SITE, 1 + _SITES.index(subject[0]))
    if says_name and not set(words) & _ROLES.keys():
        return NameRank(_Naming.OTHER_NAME_OR_CODE, 0)
    spelling = "".join(words)
    if spelling in _CODES:
        return NameRank(_Naming.OTHER_NAME_OR_CODE, 1 + _CODES.index(spelling))
    return None
