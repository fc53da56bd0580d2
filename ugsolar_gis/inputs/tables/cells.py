"""Text files and workbooks as rows of text, whatever their encoding and separator."""

import codecs
import csv
import datetime
import io
import re
import unicodedata
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from ugsolar_gis import limits
from ugsolar_gis.errors import UgsolarError, choose
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.files import open_zip
from ugsolar_gis.inputs.tables.place_headers import name_rank

if TYPE_CHECKING:
    from openpyxl.worksheet._read_only import ReadOnlyWorksheet

Rows = list[tuple[int, list[str]]]  # line number and cells

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
TOO_LONG = "Split the table, or average it by day."


class Typed(str):
    """A workbook's cell as text, which remembers its ``value``."""

    value: object


def is_workbook(path: Path) -> bool:
    with path.open("rb") as stream:
        start = stream.read(4)
    if start == b"\xd0\xcf\x11\xe0":
        raise UgsolarError(f"{path.name} is an old or locked workbook. Save it as .xlsx or .csv.")
    return start == b"PK\x03\x04"


def read_text(path: Path, encoding: str | None) -> str:
    text = re.sub(r"\r\n?", "\n", decoded(path.read_bytes(), encoding, path.name)).replace("\0", "")
    limits.check_limit(text.count("\n"), limits.TABLE_ROWS, f"rows in {path.name}", TOO_LONG)
    return text


def decoded(data: bytes, encoding: str | None, name: str) -> str:
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    if marked is None and data[:200].count(0) > len(data[:200]) / 3:
        marked = "utf-16-le" if data[1] == 0 else "utf-16-be"
    if codec := encoding or marked:
        try:
            return data.decode(codec).lstrip("\ufeff")
        except (LookupError, UnicodeError):
            raise UgsolarError(f"{name} is not {codec} text. Give the right `encoding`.") from None
    text = data.decode("utf-8", "surrogateescape")
    text, strays = re.subn(
        "[\udc80-\udcff]", lambda m: bytes([ord(m[0]) - 0xDC00]).decode("cp1252", "replace"), text
    )
    if not strays:
        return text
    # Western text has its accents one or two at a time; other code pages turn into long runs.
    if re.search("[^\x00-\x7f]{3}|[\ufffd\x00-\x08]", text):
        raise UgsolarError(
            f"The encoding of {name} is not UTF-8, or it is not a text table. Save it as "
            "'CSV UTF-8', or give its code page, for example `encoding='cp1251'`."
        )
    warn(f"{name} is not UTF-8; read as Windows-1252. If names look wrong, give `encoding`.")
    return text


def rows_of(text: str, name: str) -> Rows:
    """The rows that are not empty."""
    text = re.sub(r"(?m)^```\w*$", "", text)
    if hint := re.match(r'"?sep=(.)"?.*', text):
        text, separator = text[hint.end() :], hint[1]
    else:
        separator = _separator(text[:100_000])
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=False)
    try:
        return _filled((reader.line_num, cells) for cells in reader)
    except csv.Error:
        raise UgsolarError(
            f"{name}, line {reader.line_num}: a quotation mark is not closed. Correct the file."
        ) from None


def _separator(sample: str) -> str:
    """The separator that splits the most lines alike. Commas lose ties: they may be decimal."""

    def score(separator: str) -> tuple[int, bool]:
        lines = csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True)
        widths = Counter(len(cells) for cells in lines if len(cells) > 1)
        return max(widths.values(), default=0), separator != ","

    best = max("\t;|,", key=score)
    if 4 * score(best)[0] > score(" ")[0] or _is_one_column(sample):
        return best
    return " "


def _is_one_column(sample: str) -> bool:
    """Tell names that have spaces in them from columns that spaces separate."""
    lines = [line.split() for line in sample.splitlines() if line.strip()]
    with_figures = [words for words in lines if any(re.match(r"[-+.]?\d", w) for w in words)]
    if not lines or 2 * len(with_figures) >= len(lines):
        return False
    if len({len(words) for words in lines}) > 1:
        return True
    header = " ".join(lines[0])
    return name_rank(header) is not None and not re.match(r"(?i)name (?!of )", header)


def _filled(rows: Iterable[tuple[int, list[str]]]) -> Rows:
    def tidied(cell: str) -> str:
        return cell if isinstance(cell, Typed) else unicodedata.normalize("NFC", cell).strip()

    tidy = ((line, [*map(tidied, cells)]) for line, cells in rows)
    return [(line, cells) for line, cells in tidy if any(cells)]


def workbook(path: Path, sheet: str | None) -> dict[str, Rows]:
    """The rows of the worksheet named, or of each visible one."""
    import openpyxl

    open_zip(path).close()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(
                io.BytesIO(path.read_bytes()), read_only=True, data_only=True
            )
            pages = {page.title: page for page in book.worksheets}
            visible = [title for title, page in pages.items() if page.sheet_state == "visible"]
            titles = visible if sheet is None else [choose(sheet, pages, f"sheet of {path.name}")]
            return {title: _filled(_sheet_rows(pages[title], path.name)) for title in titles}
    except (KeyError, OSError, SyntaxError, TypeError, zipfile.BadZipFile):
        raise UgsolarError(f"{path.name} is not an .xlsx workbook. Save it as one.") from None


def _sheet_rows(page: "ReadOnlyWorksheet", name: str) -> Iterator[tuple[int, list[str]]]:
    page.reset_dimensions()  # some programs state them wrongly
    for line, row in enumerate(page.iter_rows(), 1):
        limits.check_limit(line, limits.TABLE_ROWS, f"rows in {name}", TOO_LONG)
        yield line, [_typed(cell.value, cell.number_format) for cell in row]


def _typed(value: object, number_format: str | None) -> str:
    if type(value) is int and re.fullmatch("00+", number_format or ""):
        return str(value).zfill(len(number_format or ""))  # a code, shown with its zeros
    if value is None or isinstance(value, str):
        return cell_text(value)
    cell = Typed(cell_text(value))
    cell.value = value
    return cell


def cell_text(value: object) -> str:
    """A typed value as text that the parsers cannot misread."""
    if isinstance(value, datetime.timedelta):
        value = value.total_seconds() / 3600
    if isinstance(value, float):
        # Three decimals exactly could be taken for a thousands mark.
        return re.sub(r"(\.\d{3})$", r"\g<1>0", f"{value:.15g}")
    return "" if value is None else str(value)
