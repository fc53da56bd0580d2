"""Whether a line or substation is in service, in the ways that people write it."""

import re

import pandas as pd

from ugsolar_gis.errors import join_briefly
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.inputs.siting.words import has_any_word, words_of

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
# Words that only happen to start as a status does.
_NO_STATUS = {"plant", "plants", "plantation", "operator"}
# Matches 'by 2027', 'expected in 2026' and 'due June 2025'.
_DUE = re.compile(r"(?i)\b(by|expected|due)\W+(in\W+)?(\w+\W+)?20\d\d")
# Only these speak for themselves in a name or a description.
_UNBUILT_IN_TEXT = r"(?<![a-z])(planned|proposed|future|under.?construction|decommissioned|disused)"
_WORKING_IN_TEXT = r"(?<![a-z])(?:existing|operational|in.service)"
_TEXT_HEADER_WORDS = {"name", "description", "layer", "folder"}
_YES = {"yes", "y", "true", "1", "1.0"}
_NO = {"no", "n", "false", "0", "0.0"}
_MOST_WORDS = 4  # in a status that is known by its values alone


def is_in_service(text: str) -> bool | None:
    """Judge one status. None is for one that says neither, or both.

    >>> [is_in_service(s) for s in ("Operational", "Not in service", "Under Construction", "B")]
    [True, False, False, None]
    """
    words = words_of(text)
    says_not_working = any(_is_status_word(word, _NOT_WORKING) for word in words)
    working_at = [i for i, word in enumerate(words) if _is_status_word(word, _WORKING)]
    if not working_at:
        return False if says_not_working else None
    words_before = words[: working_at[0]]
    is_negated = bool(_NEGATIONS & {*words_before, words[-1]})  # 'Not in service', 'Active: no'
    if is_negated or _DUE.search(text):
        return False
    return None if says_not_working else True


def _is_status_word(word: str, starts: tuple[str, ...]) -> bool:
    """Tell whether a word is a status that begins with one of ``starts``."""
    return word.startswith(starts) and word not in _NO_STATUS


def _judge_field(header: str, cells: pd.Series) -> pd.Series | None:
    """Judge each cell of a field; or return None, if the field is not a status."""
    values = set(cells) - {""}
    is_yes_or_no = all(value.lower() in _YES or value.lower() in _NO for value in values)
    if is_yes_or_no and has_any_word(header, _YES_NO_HEADER_WORDS):
        return cells.map({value: value.lower() in _YES for value in values})
    header_suggests_status = has_any_word(header, _HEADER_WORDS)
    if not header_suggests_status and any(len(words_of(value)) > _MOST_WORDS for value in values):
        return None
    verdicts = {value: is_in_service(value) for value in values}
    understood = [value for value, verdict in verdicts.items() if verdict is not None]
    if has_any_word(header, {"status"}):
        is_status = True
    elif header_suggests_status:
        is_status = len(understood) > 0
    else:
        are_all_understood = len(values) > 0 and len(understood) == len(values)
        is_status = are_all_understood and not has_any_word(header, {"name"})
    return cells.map(verdicts) if is_status else None


def status_fields(fields: pd.DataFrame) -> dict[str, pd.Series]:
    """Find the fields that say whether a feature is in service, and judge their cells."""
    verdicts_by_header = {}
    for header, cells in fields.items():
        verdicts = _judge_field(str(header), cells)
        if verdicts is not None:
            verdicts_by_header[str(header)] = verdicts
    return verdicts_by_header


def text_fields_with_status(fields: pd.DataFrame) -> dict[str, pd.Series]:
    """Find the names, descriptions and layers that call a feature unbuilt, with their words."""
    words_by_header = {}
    for header in fields:
        if has_any_word(header, _TEXT_HEADER_WORDS):
            text = fields[header].str.lower()
            words = text.str.extract(_UNBUILT_IN_TEXT, expand=False).fillna("")
            words = words.mask(text.str.contains(_WORKING_IN_TEXT), "")
            if words.ne("").any():
                words_by_header[str(header)] = words
    return words_by_header


def reasons_out_of_service(fields: pd.DataFrame, source: str) -> pd.Series:
    """Give each feature the status that keeps it out of service, or "" if there is none.

    Without a status, a word such as 'proposed' counts in the feature's name or description, or in
    the name of its layer, which may be a KML's folder or one of a ZIP's files. A status outranks
    those, as a name may date from before the line was built.
    """
    # Each step overwrites the last, so the strongest evidence comes at the end.
    reasons = pd.Series("", index=fields.index, dtype=object)
    for header, words in text_fields_with_status(fields).items():
        report_use(source, header, "the status, where it names one")
        reasons = reasons.mask(words.ne(""), words)
    statuses = status_fields(fields)
    for verdicts in statuses.values():
        reasons = reasons.mask(verdicts.eq(True), "")
    by_tags = _reasons_in_openstreetmap_tags(fields)
    reasons = reasons.mask(by_tags.ne(""), by_tags)
    for header, verdicts in statuses.items():
        report_use(source, header, "the status")
        cells = fields[header]
        reasons = reasons.mask(verdicts.eq(False), cells)
        unclear = sorted(set(cells[verdicts.isna()]) - {""})
        if unclear:
            warn(
                f"{source}: features whose '{header}' is {join_briefly(unclear, 5)} are taken to "
                f"be in service. If they are not, add |where={header}<>'{unclear[0]}' to the "
                "file's name."
            )
    return reasons


def _reasons_in_openstreetmap_tags(fields: pd.DataFrame) -> pd.Series:
    """Read power=construction, disused=yes and prefixes such as proposed:power."""
    reasons = pd.Series("", index=fields.index, dtype=object)
    has_power_tag = pd.Series(False, index=fields.index)
    if "power" in fields:
        power = fields["power"]
        reasons = reasons.mask(power.map(is_in_service).eq(False), power)
        has_power_tag = power.ne("")
    for header in fields:
        words = words_of(header)
        if not words or is_in_service(words[0]) is not False:
            continue
        status, *other_words = words
        if other_words == ["power"]:
            reasons = reasons.mask(fields[header].ne("") & ~has_power_tag, status)
        elif not other_words:
            reasons = reasons.mask(fields[header].str.lower().isin({"yes", "y", "true"}), status)
    return reasons
