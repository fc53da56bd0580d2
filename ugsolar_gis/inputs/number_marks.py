"""Tell a column's thousands mark from its decimal mark.

By itself, 1,052 could be either. The column's other cells often settle it.
"""

import re

import pandas as pd

# Such as 1,052 or 12.500: up to three digits, a mark, and exactly three more.
THOUSANDS_OR_DECIMALS = re.compile(r"([1-9]\d{0,2})(?P<mark>[.,])\d{3}(?![\d.,])")
# Such as 170.7, ,5 or 1.234,56.
_GROUPED_DIGITS = r"\d{1,3}(?:[.,' ]\d{3})+(?![.,]\d{3}\b)"
_WITH_DECIMALS = re.compile(rf"(?:\d*|{_GROUPED_DIGITS})(?P<mark>[.,])\d+(?![\d.,])")
_HUNDREDS = re.compile(r"[1-9]\d\d")
_FEWEST_HUNDREDS = 3  # one or two could be codes for a gap


def find_decimal_mark(cells: pd.Series) -> str | None:
    """Find the decimal mark that a column's cells show beyond doubt, if they agree on one."""
    marks = set()
    for cell in cells.unique():
        match = _WITH_DECIMALS.match(cell)
        if match and not THOUSANDS_OR_DECIMALS.match(cell):
            marks.add(match["mark"])
    return marks.pop() if len(marks) == 1 else None


def find_thousands_mark(cells: pd.Series) -> str | None:
    """Find the mark that sets thousands apart in a column, if its cells tell.

    >>> columns = ["170.7", "1,052"], ["424", "675", "910", "1.052"], ["4,987", "999"]
    >>> [find_thousands_mark(pd.Series(column)) for column in columns]
    [',', '.', None]
    """
    decimal_mark = find_decimal_mark(cells)
    if decimal_mark is not None:
        return "," if decimal_mark == "." else "."
    # Beside whole numbers in the hundreds, 1.052 is a little over a thousand.
    texts = cells.unique()
    marks = {match["mark"] for match in map(THOUSANDS_OR_DECIMALS.match, texts) if match}
    hundreds = [text for text in texts if _HUNDREDS.fullmatch(text)]
    if len(marks) == 1 and len(hundreds) >= _FEWEST_HUNDREDS:
        return marks.pop()
    return None
