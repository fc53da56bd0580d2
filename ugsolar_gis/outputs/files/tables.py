"""Tables as CSV and as JSON rows."""

import re
from pathlib import Path

import pandas as pd

_FIGURES = re.compile(r"[-+](\d[\d .,°'′″\"]*[NSEW]?)?")  # a number, an angle or a phone number


def _inert(value: object) -> object:
    """Keep a spreadsheet from running text as a formula."""
    risky = isinstance(value, str) and value.lstrip(" ")[:1] in tuple("=+-@\t\r")
    return f"'{value}" if risky and not _FIGURES.fullmatch(str(value)) else value


def csv_text(table: pd.DataFrame) -> str:
    plain = pd.DataFrame(table).drop(columns="geometry", errors="ignore")
    text = {c: plain[c].map(_inert) for c in plain if not pd.api.types.is_numeric_dtype(plain[c])}
    return plain.assign(**text).to_csv(index=False, float_format="%.10g", lineterminator="\n")


def write_csv(table: pd.DataFrame, path: Path) -> None:
    path.write_text(csv_text(table), encoding="utf-8", newline="")


def records(table: pd.DataFrame) -> list[dict[str, object]]:
    """Rows as JSON-ready dictionaries, with None for gaps."""
    plain = pd.DataFrame(table).drop(columns="geometry", errors="ignore")
    return plain.astype(object).where(plain.notna(), None).to_dict("records")
