"""Whether a line or substation is in service, in the ways that people write it."""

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
_YES, _NO = {"yes", "y", "true", "1", "1.0"}, {"no", "n", "false", "0", "0.0"}
_MOST_WORDS = 4  # in a status that is known by its values alone


def is_in_service(text: str) -> bool | None:
    """Judge one status. None is for one that says neither, or both.

    >>> [is_in_service(s) for s in ("Operational", "Not in service", "Under Construction", "B")]
    [True, False, False, None]
    """
    words = words_of(text)
    against = any(word.startswith(_NOT_WORKING) and word != "plant" for word in words)
    working = any(word.startswith(_WORKING) and word != "operator" for word in words)
    if working and _NEGATIONS & set(words):
        return False
    return None if working == against else working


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


def reasons_out_of_service(fields: pd.DataFrame, source: str) -> pd.Series:
    """Give each feature the status that keeps it out of service, or "" if there is none."""
    reasons = _by_openstreetmap_tags(fields)
    for header, verdicts in status_fields(fields).items():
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
    """Read power=construction, and prefixes such as proposed:power, in an export of the tags."""
    reasons = pd.Series("", fields.index, object)
    if "power" in fields:
        reasons = reasons.mask(fields["power"].map(is_in_service).eq(False), fields["power"])
    has_no_power_tag = fields["power"].eq("") if "power" in fields else True
    for header in fields:
        prefix, *rest = words_of(header) or [""]
        if rest == ["power"] and is_in_service(prefix) is False:
            reasons = reasons.mask(fields[header].ne("") & has_no_power_tag, prefix)
    return reasons
