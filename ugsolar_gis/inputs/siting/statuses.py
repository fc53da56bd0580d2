"""Whether a line or substation is in service, in the ways that people write it."""

import re

import pandas as pd

from ugsolar_gis.errors import listing
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.inputs.siting.words import has_any, words_of

_HEADER_WORDS = {"status", "situation", "lifecycle", "stage", "state", "condition"}
_YES_NO_HEADER_WORDS = {"operational", "service", "inservice", "active", "energised", "existing"}
# Each is the start of a word.
_WORKING = (
    *("operat", "service", "inservice", "exist", "activ", "energi", "commissioned", "live"),
    *("built", "constructed", "complete", "functional", "working", "use", "online", "running"),
)
_NOT_WORKING = (
    *("plan", "propos", "future", "construction", "underconstruction", "committed", "ongoing"),
    *("design", "feasib", "procure", "tender", "approved", "candidate", "projected", "pending"),
    *("decommis", "abandon", "disuse", "retire", "dismantl", "remov", "demolish", "destroy"),
    *("razed", "inactiv", "inoperat", "cancel", "closed", "mothball", "offline", "vandali"),
    *("nonoperat", "nonfunction", "deenergi", "unused", "suspend", "commissioning"),
)
_NEGATIONS = {"not", "non", "no", "out", "de", "un", "being", "be", "never", "partly"}
_NO_STATUS = {"plant", "plants", "plantation", "operator"}
_DUE = re.compile(r"(?i)\b(by|expected|due)\W+(in\W+)?(\w+\W+)?20\d\d")
# Only these speak for themselves in a name or a description.
_UNBUILT_IN_TEXT = r"(?<![a-z])(planned|proposed|future|under.?construction|decommissioned|disused)"
_WORKING_IN_TEXT = r"(?<![a-z])(?:existing|operational|in.service)"
_TEXT_HEADER_WORDS = {"name", "description", "layer", "folder"}
_YES, _NO = {"yes", "y", "true", "1", "1.0"}, {"no", "n", "false", "0", "0.0"}
_MOST_WORDS = 4  # in a status that is known by its values alone


def is_in_service(text: str) -> bool | None:
    """Judge one status. None is for one that says neither, or both.

    >>> [is_in_service(s) for s in ("Operational", "Not in service", "Under Construction", "B")]
    [True, False, False, None]
    """
    words = words_of(text)
    against = any(word.startswith(_NOT_WORKING) and word not in _NO_STATUS for word in words)
    working = [i for i, w in enumerate(words) if w.startswith(_WORKING) and w not in _NO_STATUS]
    if working and (_NEGATIONS & {*words[: working[0]], words[-1]} or _DUE.search(text)):
        return False
    return None if bool(working) == against else bool(working)


def _judged(header: str, cells: pd.Series) -> pd.Series | None:
    """Judge each cell of a field; or return None, if the field is not a status."""
    values = set(cells) - {""}
    if has_any(header, _YES_NO_HEADER_WORDS) and {v.lower() for v in values} <= _YES | _NO:
        return cells.map({value: value.lower() in _YES for value in values})
    is_named = has_any(header, _HEADER_WORDS)
    if not is_named and any(len(words_of(value)) > _MOST_WORDS for value in values):
        return None
    verdicts = {value: is_in_service(value) for value in values}
    known = [verdict is not None for verdict in verdicts.values()]
    is_status = (is_named and any(known)) or has_any(header, {"status"})
    if is_status or (known and all(known) and not has_any(header, {"name"})):
        return cells.map(verdicts)
    return None


def status_fields(fields: pd.DataFrame) -> dict[str, pd.Series]:
    """Find the fields that say whether a feature is in service, and judge their cells."""
    judged = {str(header): _judged(str(header), cells) for header, cells in fields.items()}
    return {header: verdicts for header, verdicts in judged.items() if verdicts is not None}


def text_fields_with_status(fields: pd.DataFrame) -> dict[str, pd.Series]:
    """Find the names, descriptions and layers that call a feature unbuilt, with their words."""
    found = {}
    for header in fields:
        if has_any(header, _TEXT_HEADER_WORDS):
            text = fields[header].str.lower()
            words = text.str.extract(_UNBUILT_IN_TEXT, expand=False).fillna("")
            words = words.mask(text.str.contains(_WORKING_IN_TEXT), "")
            if words.ne("").any():
                found[str(header)] = words
    return found


def reasons_out_of_service(fields: pd.DataFrame, source: str) -> pd.Series:
    """Give each feature the status that keeps it out of service, or "" if there is none.

    A status outranks a name, which may date from before the line was built.
    """
    reasons = pd.Series("", fields.index, object)
    for header, words in text_fields_with_status(fields).items():
        report_use(source, header, "the status, where it names one")
        reasons = reasons.mask(words.ne(""), words)
    statuses = status_fields(fields)
    for verdicts in statuses.values():
        reasons = reasons.mask(verdicts.eq(True), "")
    by_tags = _by_openstreetmap_tags(fields)
    reasons = reasons.mask(by_tags.ne(""), by_tags)
    for header, verdicts in statuses.items():
        report_use(source, header, "the status")
        cells = fields[header]
        reasons = reasons.mask(verdicts.eq(False), cells)
        if unclear := sorted(set(cells[verdicts.isna()]) - {""}):
            warn(
                f"{source}: features whose '{header}' is {listing(unclear, 5)} are taken to be in "
                f"service. If they are not, add |where={header}<>'{unclear[0]}' to the file's name."
            )
    return reasons


def _by_openstreetmap_tags(fields: pd.DataFrame) -> pd.Series:
    """Read power=construction, disused=yes and prefixes such as proposed:power."""
    reasons = pd.Series("", fields.index, object)
    if "power" in fields:
        reasons = reasons.mask(fields["power"].map(is_in_service).eq(False), fields["power"])
    has_no_power_tag = fields["power"].eq("") if "power" in fields else True
    for header in fields:
        prefix, *rest = words_of(header) or [""]
        if is_in_service(prefix) is not False:
            continue
        if rest == ["power"]:
            reasons = reasons.mask(fields[header].ne("") & has_no_power_tag, prefix)
        elif not rest:
            reasons = reasons.mask(fields[header].str.lower().isin({"yes", "y", "true"}), prefix)
    return reasons
